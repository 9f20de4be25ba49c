"""One server's life: listen, warm up, serve, drain."""

import math
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import grpc
import prometheus_client
import structlog

from service_kit.addresses import Address
from service_kit.calls import Calls
from service_kit.calls.shares import Shares
from service_kit.security.certificates import Certificates
from service_kit.security.reloading import Secret, reloading
from service_kit.security.tokens import Tokens, require_authentication
from service_kit.server import health
from service_kit.server.describing import describe
from service_kit.server.gate import MIB, Gate
from service_kit.service import Host, Service
from service_kit.settings import ServerSettings, SettingsError, pick

if TYPE_CHECKING:
    from service_kit.monitoring.tracing import Tracing

# Threads beyond max_streams, so that refusals and health checks never wait for a running call.
_SPARE_THREADS = 16

# Without this, a second server on the same port would silently take half of the calls.
_OWN_PORT = ("grpc.so_reuseport", 0)

_LARGEST_OPTION = 2**31 - 1

log = structlog.get_logger()


def serve(
    service: Service,
    values: Mapping[str, Any],
    stop: threading.Event,
    ready: Callable[[Address], None],
    reload: threading.Event | None = None,
) -> None:
    """Serve until `stop` is set, then drain. Setting `reload` reads the tokens and certificates again."""
    settings = pick(ServerSettings, values)
    address = Address.parse(settings.listen or f"127.0.0.1:{service.port}")
    tokens = Tokens(settings.token_file)
    certificates = Certificates(settings)
    credentials = certificates.credentials
    secrets = [
        Secret("tokens", [settings.token_file], tokens.reload),
        Secret("certificates", certificates.files, certificates.reload),
    ]
    require_authentication(address, settings, tokens)
    if tokens.required and not (credentials or address.is_loopback):
        log.warning("tokens travel unencrypted unless a proxy adds TLS")

    calls = Calls(settings, Shares(lambda: tokens.name_several_callers or bool(settings.tls_client_ca)))
    tracing = _tracing(service, settings.trace_collector) if settings.trace_collector else None
    status = health.Health(service.descriptor.full_name)
    server = _server(settings, Gate(settings, tokens, calls, tracing))
    address = _bind(server, address, credentials)
    status.attach(server)
    describe(server, service, settings, calls)

    with ExitStack() as resources:
        if tracing:
            resources.callback(tracing.close)
        addresses = {"address": str(address), **_open_side_ports(settings, status, resources)}
        resources.enter_context(reloading(secrets, reload or threading.Event(), certificates.warn_of_expiry))
        service.attach(Host(server, calls, resources, values))
        server.start()
        log.info("warming up", **addresses)
        if _finishes(service.warm_up, unless=stop):
            status.report(serving=True)
            log.info("serving", **addresses, tls=credentials is not None)
            ready(address)
        # Any thread may receive a signal, but only this one runs its handler, and only when it wakes.
        while not stop.wait(0.1):
            pass
        status.report(serving=False)
        _drain(server, calls, settings.drain_seconds)
    log.info("stopped")


def _tracing(service: Service, collector: str) -> "Tracing":
    if not collector.startswith(("http://", "https://")):
        raise SettingsError("--trace-collector is https://HOST:PORT, or http://HOST:PORT for no TLS")
    try:
        from service_kit.monitoring.tracing import Tracing
    except ImportError as error:
        raise SettingsError(f"--trace-collector needs fairrota's `tracing` extra: {error}") from None
    return Tracing(service.name, collector)


def _server(settings: ServerSettings, gate: Gate) -> grpc.Server:
    options = [
        _OWN_PORT,
        # The gate names the limit in its refusal; far past it, gRPC refuses on seeing the length.
        ("grpc.max_receive_message_length", min(2 * settings.max_message_mib * MIB, _LARGEST_OPTION)),
        ("grpc.keepalive_time_ms", 60_000),
        ("grpc.keepalive_permit_without_calls", 1),
        ("grpc.http2.min_ping_interval_without_data_ms", 10_000),
    ]
    if settings.connection_age_seconds:
        # Clients look for new replicas only when a connection ends. Running calls are not cut.
        milliseconds = math.ceil(1000 * settings.connection_age_seconds)
        options.append(("grpc.max_connection_age_ms", min(milliseconds, _LARGEST_OPTION)))
    threads = ThreadPoolExecutor(settings.max_streams + _SPARE_THREADS, thread_name_prefix="call")
    return grpc.server(threads, interceptors=[gate], options=options)


def _bind(
    server: grpc.Server, address: Address, credentials: grpc.ServerCredentials | None = None
) -> Address:
    try:
        if credentials:
            return replace(address, port=server.add_secure_port(str(address), credentials))
        return replace(address, port=server.add_insecure_port(str(address)))
    except RuntimeError:
        raise SettingsError(f"cannot listen on {address}: it is in use, or not this machine's") from None


def _open_side_ports(settings: ServerSettings, status: health.Health, resources: ExitStack) -> dict[str, str]:
    opened = {}
    if settings.health_listen:
        server = grpc.server(ThreadPoolExecutor(_SPARE_THREADS), options=[_OWN_PORT])
        status.attach(server)
        opened["health_address"] = str(_bind(server, Address.parse(settings.health_listen)))
        server.start()
        resources.callback(server.stop, None)
    if settings.metrics_listen:
        address = Address.parse(settings.metrics_listen)
        try:
            http, _ = prometheus_client.start_http_server(address.port, address.host)
        except OSError as error:
            raise SettingsError(f"cannot serve metrics on {address}: {error.strerror}") from None
        opened["metrics_address"] = str(replace(address, port=http.server_port))
    return opened


def _finishes(work: Callable[[], object], unless: threading.Event) -> bool:
    """Do the work, and say whether it ended before the event. Compiling cannot be stopped, only left."""
    working = ThreadPoolExecutor(1, thread_name_prefix="warm-up").submit(work)
    while not wait([working], timeout=0.1).done:
        if unless.is_set():
            return False
    working.result()
    return True


def _drain(server: grpc.Server, calls: Calls, seconds: float) -> None:
    """Take no new call, and let the running ones finish. Health watchers never end, and are not awaited."""
    log.info("draining", seconds=seconds)
    calls.drain(seconds)
    stopped = server.stop(seconds)
    while calls.open_count and not stopped.wait(0.05):
        pass
    # One more second lets the last statuses leave.
    server.stop(1).wait()
