"""A private service on loopback that lives no longer than the program that started it."""

import json
import logging
import os
import secrets
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import grpc

# These variables are meant for a deployed server, or for the client, and would break a private one.
_NOT_INHERITED = (
    "FAIRROTA_TLS",
    "FAIRROTA_TOKEN",
    "FAIRROTA_HEALTH_LISTEN",
    "FAIRROTA_METRICS_LISTEN",
    "FAIRROTA_PATTERN_",
    "FAIRROTA_TRACE_",
)
_SERVICES = ("pattern_service", "tasklist_service")
_NOT_INSTALLED = (
    "only the client is installed, so it cannot start the {name}. Name a running one with {flag} HOST:PORT, "
    "or install the services: `pip uninstall fairrota-client`, then `pip install .` in fairrota's repository"
)


class ServiceStartError(RuntimeError):
    """A local service ended before it was ready."""


class LocalService:
    """A service in a child process, which `local_service` starts and stops."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._name = module.replace("tasklist", "task-list").replace("_", " ")
        self._last_lines: deque[str] = deque(maxlen=30)
        self._token = secrets.token_urlsafe()  # loopback is open to the machine's other users
        self._channel: grpc.Channel | None = None
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)}
        self._process = subprocess.Popen(
            # -P keeps files in the working directory from standing in for modules.
            [sys.executable, "-P", "-m", module, "--listen", "127.0.0.1:0", "--supervised"],
            stdin=subprocess.PIPE,  # the service exits when this closes, however we end
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=inherited | {"FAIRROTA_TOKEN": self._token},
            # Ctrl-C is for us: we may still want the best result so far. Each system ignores the other's way.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._log_reader = threading.Thread(target=self._read_log, name=f"{module} log", daemon=True)
        self._log_reader.start()

    def channel(self) -> "grpc.Channel":
        """Wait until the service is ready. Its first start compiles kernels, and tells how far it is."""
        from fairrota_client.rpc.transport.channels import open_channel
        from fairrota_client.rpc.transport.security import Security

        if self._channel is None:
            assert self._process.stdout is not None
            address = self._process.stdout.readline().decode().strip()
            if not address:
                raise ServiceStartError(self._why_it_ended())
            self._channel = open_channel(address, Security(token=self._token))
        return self._channel

    def _read_log(self) -> None:
        assert self._process.stderr is not None
        for line in self._process.stderr:
            self._last_lines.append(line.decode(errors="replace"))
            with suppress(ValueError, LookupError, TypeError):  # libraries write plain text there too
                if (entry := json.loads(line))["event"] == "compiling":
                    words = "First start: the %s has compiled %d of its %d functions."
                    logging.getLogger("fairrota").warning(words, self._name, entry["done"], entry["total"])

    def _why_it_ended(self) -> str:
        self._log_reader.join()
        last_words = "".join(self._last_lines)[-2000:].strip()
        if last_words.endswith(f"No module named {self._module}") and self._module in _SERVICES:
            return _NOT_INSTALLED.format(name=self._name, flag=f"--{self._module.replace('_', '-')}")
        return f"{self._module} did not start:\n{last_words}"

    def _stop(self) -> None:
        if self._channel is not None:
            self._channel.close()
        with self._process:
            self._process.kill()  # it keeps nothing, and its only caller has finished
            self._log_reader.join()


_started_early: dict[str, LocalService] = {}


@contextmanager
def head_start(modules: Iterable[str]) -> Iterator[None]:
    """Start services for `local_service` to take over, and afterwards stop those that it has not."""
    try:
        for module in modules:
            _started_early[module] = LocalService(module)
        yield
    finally:
        while _started_early:
            _started_early.popitem()[1]._stop()


@contextmanager
def local_service(module: str) -> Iterator[LocalService]:
    """Start `pattern_service` or `tasklist_service` without waiting for it, and stop it afterwards."""
    service = _started_early.pop(module, None) or LocalService(module)
    try:
        yield service
    finally:
        service._stop()
