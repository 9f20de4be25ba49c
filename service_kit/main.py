"""A service as a process: its command line, signals and exit."""

import argparse
import os
import signal
import sys
import threading
from typing import NoReturn

import structlog

from service_kit.addresses import Address
from service_kit.lifeline import exit_when_input_closes
from service_kit.monitoring.logs import configure_logs
from service_kit.server.lifecycle import serve
from service_kit.service import Service
from service_kit.settings import ServerSettings, SettingsError, add_flags


def run(service: Service) -> NoReturn:
    """Run the service as its flags say. Exit with 0 after a drain, 2 on bad settings, and otherwise 1."""
    parser = _parser(service)
    flags = parser.parse_args()
    # A thread that comes back from a kernel or the network waits so long for a busy one. Python says 5 ms.
    sys.setswitchinterval(0.001)
    if flags.supervised:
        exit_when_input_closes()
    try:
        configure_logs(service.name, flags.log_level)
        if flags.warm_up:
            service.warm_up()
        else:
            ready = _announce if flags.supervised else lambda _: None
            serve(service, vars(flags), _stop_signal(), ready, _reload_signal())
    except (SettingsError, OSError) as error:
        print(f"{parser.prog}: error: {error}", file=sys.stderr)
        _exit(2)
    except Exception as error:
        # No request has a part in this, so the text is safe to log.
        structlog.get_logger().exception("failed", error=str(error))
        _exit(1)
    _exit(0)


def _parser(service: Service) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=f"python -m {service.name}",
        description=f"Serve {service.descriptor.full_name}, by default on 127.0.0.1:{service.port}.",
        epilog="FAIRROTA_SOME_NAME stands in for --some-name, and FAIRROTA_TOKEN for a token file.",
        allow_abbrev=False,
    )
    add_flags(parser, ServerSettings)
    for settings in service.settings:
        add_flags(parser, settings)
    parser.add_argument("--warm-up", action="store_true", help="compile and cache the kernels, then exit")
    parser.add_argument(
        "--supervised",
        action="store_true",
        help="print the address once serving, and exit as soon as standard input closes",
    )
    return parser


def _stop_signal() -> threading.Event:
    """An event that SIGTERM or Ctrl-C sets. A second Ctrl-C exits at once; a second SIGTERM does nothing."""
    stop = threading.Event()

    def handle(number: int, _frame: object) -> None:
        if number == signal.SIGINT and stop.is_set():
            os._exit(1)
        # A handler runs on the main thread, which may be holding the event's lock just then.
        threading.Thread(target=stop.set).start()

    signal.signal(signal.SIGTERM, handle)
    signal.signal(signal.SIGINT, handle)
    return stop


def _reload_signal() -> threading.Event:
    reload = threading.Event()
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, lambda *_: threading.Thread(target=reload.set).start())
    return reload


def _announce(address: Address) -> None:
    print(address, flush=True)


def _exit(status: int) -> NoReturn:
    """Leave without joining threads: one that is compiling, or a solver past the drain, would hold us."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
