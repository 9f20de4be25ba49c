"""One server's life: listen, warm up, serve, drain."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import grpc
import prometheus_client
import structlog
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from service_kit.addresses import Address
from service_kit.calls import Calls
from service_kit.gate import MIB, Gate
from service_kit.security import Tokens, require_authentication, server_credentials
from service_kit.service import Host, Service
from service_kit.settings import ServerSettings, SettingsError, pick

# Threads beyond max_streams, so that refusals and health checks never wait for a running call.
_SPARE_THREADS = 16

log = structlog.get_logger()


def serve(
    service: Service, values: Mapping[str, Any], stop: threading.Event, ready: Callable[[Address], None]
) -> None:
    """Serve until `stop` is set, then drain."""
    settings = pick(ServerSettings, values)
    address = Address.parse(settings.listen or f"127.0.0.1:{service.port}")
    tokens, credentials, calls = Tokens(settings.token_file), server_credentials(settings), Calls(settings)
    require_authentication(address, settings, tokens)
    if tokens.required and not (credentials or address.is_loopback):
        log.warning("tokens travel unencrypted unless a proxy adds TLS")

    with ExitStack() as resources:
        threads = ThreadPoolExecutor(settings.max_streams + _SPARE_THREADS, thread_name_prefix="call")
        server = grpc.server(
            threads, interceptors=[Gate(settings, tokens, calls)], options=_options(settings)
        )
        address = _bind(server, address, credentials)
        status = _Health(service.descriptor.full_name)
        health_pb2_grpc.add_HealthServicer_to_server(status.servicer, server)
        reflection.enable_server_reflection(
            [status.name, health.SERVICE_NAME, reflection.SERVICE_NAME], server
        )
        side_ports = _open_side_ports(settings, status.servicer, resources)
        service.attach(Host(server, calls, resources, values))

        server.start()
        resources.callback(server.stop, None)
        log.info("warming up", address=str(address), **side_ports)
        if _finishes(service.warm_up, unless=stop):
            status.set(health_pb2.HealthCheckResponse.SERVING)
            log.info("serving", address=str(address), tls=credentials is not None, **side_ports)
            ready(address)
        stop.wait()

        log.info("draining", seconds=settings.drain_seconds)
        status.servicer.enter_graceful_shutdown()
        calls.draining.set()
        server.stop(settings.drain_seconds).wait()
    log.info("stopped")


class _Health:
    def __init__(self, name: str) -> None:
        self.name = name
        self.servicer = health.HealthServicer()
        self.set(health_pb2.HealthCheckResponse.NOT_SERVING)

    def set(self, status: Any) -> None:
        for name in ("", self.name):
            self.servicer.set(name, status)


def _options(settings: ServerSettings) -> list[tuple[str, int]]:
    return [
        # Otherwise a second server on the same port would silently take half of the calls.
        ("grpc.so_reuseport", 0),
        # The gate names the limit in its refusal; far past it, gRPC refuses on seeing the length.
        ("grpc.max_receive_message_length", min(2 * settings.max_message_mib * MIB, 2**31 - 1)),
        ("grpc.keepalive_time_ms", 60_000),
        ("grpc.keepalive_permit_without_calls", 1),
        ("grpc.http2.min_ping_interval_without_data_ms", 10_000),
        # Clients look for new replicas only when a connection ends. Running calls are not cut.
        ("grpc.max_connection_age_ms", 300_000),
    ]


def _bind(
    server: grpc.Server, address: Address, credentials: grpc.ServerCredentials | None = None
) -> Address:
    try:
        target = str(address)
        port = (
            server.add_secure_port(target, credentials) if credentials else server.add_insecure_port(target)
        )
    except RuntimeError:
        raise SettingsError(f"cannot listen on {address}: it is in use, or not this machine's") from None
    return replace(address, port=port)


def _open_side_ports(settings: ServerSettings, status: Any, resources: ExitStack) -> dict[str, str]:
    opened = {}
    if settings.health_listen:
        server = grpc.server(ThreadPoolExecutor(_SPARE_THREADS), options=[("grpc.so_reuseport", 0)])
        health_pb2_grpc.add_HealthServicer_to_server(status, server)
        opened["health_address"] = str(_bind(server, Address.parse(settings.health_listen)))
        server.start()
        resources.callback(server.stop, None)
    if settings.metrics_listen:
        address = Address.parse(settings.metrics_listen)
        http, _ = prometheus_client.start_http_server(address.port, address.host)
        opened["metrics_address"] = str(replace(address, port=http.server_port))
    return opened


def _finishes(work: Callable[[], object], unless: threading.Event) -> bool:
    """Compiling cannot be interrupted, so it runs on a thread that a stop can leave behind."""
    done = ThreadPoolExecutor(1, thread_name_prefix="warm-up").submit(work)
    while not unless.is_set():
        try:
            done.result(timeout=0.1)
        except TimeoutError:
            continue
        return True
    return False
