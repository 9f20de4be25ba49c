"""Channels to one service, balanced over its replicas."""

import json
import socket
from ipaddress import ip_address

import grpc

from fairrota_client.rpc.transport.security import BearerToken, Security, channel_credentials

_OPTIONS: list[tuple[str, int | str]] = [
    ("grpc.service_config", json.dumps({"loadBalancingConfig": [{"round_robin": {}}]})),
    ("grpc.max_receive_message_length", -1),
    # Pings find a replica that has vanished without closing its connections.
    ("grpc.keepalive_time_ms", 20_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.ping_timeout_ms", 20_000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 2_000),
    # A replica that has moved must be found before the client's patience ends. By default gRPC looks a name
    # up again only after 30 s, and waits 20 s for an address that no longer answers.
    ("grpc.dns_min_time_between_resolutions_ms", 1_000),
    ("grpc.min_reconnect_backoff_ms", 5_000),
    ("grpc.use_local_subchannel_pool", 1),
]


def open_channel(addresses: str, security: Security | None = None) -> grpc.Channel:
    """A channel to `HOST:PORT`, or to several joined by commas.

    Calls go in turn to every replica that is up: each one listed, or each address of a single name.
    Raises ValueError for a bad address or an unsafe `security`, and OSError for an unreadable file.
    """
    security = security or Security()
    replicas = _replicas(addresses)
    loopback = all(_is_loopback(host) for host, _ in replicas)
    credentials = channel_credentials(security)
    if security.token and not (credentials or loopback or security.plaintext_token):
        raise ValueError(
            f"the token would travel to {addresses} unencrypted: use TLS, or allow a plaintext token"
        )

    options = [*_OPTIONS, ("grpc.enable_http_proxy", int(not loopback))]
    if security.server_name or len(replicas) > 1:
        options.append(("grpc.default_authority", security.server_name or _join(*replicas[0])))
    target = _target(replicas)
    channel = (
        grpc.secure_channel(target, credentials, options)
        if credentials
        else grpc.insecure_channel(target, options)
    )
    return grpc.intercept_channel(channel, BearerToken(security.token)) if security.token else channel


def whereabouts(addresses: str) -> frozenset[str]:
    """The addresses that a list of names now has. An open channel follows a move only of a single name."""
    return frozenset(_target(_replicas(addresses)).partition(":")[2].split(","))


def _replicas(addresses: str) -> list[tuple[str, int]]:
    return [_split(address.strip()) for address in addresses.split(",")]


def _split(address: str) -> tuple[str, int]:
    host, _, port = address.rpartition(":")
    if not (host and port.isdecimal() and 0 < int(port) < 2**16):
        raise ValueError(f"{address!r} is not HOST:PORT")
    return host.strip("[]"), int(port)


def _join(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _target(replicas: list[tuple[str, int]]) -> str:
    """gRPC resolves one name by itself, but takes a list only as numeric addresses of one family."""
    if len(replicas) == 1:
        return f"dns:///{_join(*replicas[0])}"
    found = {
        scheme: [_resolve(host, port, family) for host, port in replicas]
        for scheme, family in (("ipv4", socket.AF_INET), ("ipv6", socket.AF_INET6))
    }
    scheme = max(found, key=lambda scheme: sum(map(bool, found[scheme])))
    if not any(found[scheme]):
        raise ValueError(f"none of these hosts is known: {', '.join(host for host, _ in replicas)}")
    return f"{scheme}:{','.join(address for addresses in found[scheme] for address in addresses)}"


def _resolve(host: str, port: int, family: socket.AddressFamily) -> list[str]:
    """A host's numeric addresses. A name that is unknown just now has none, like a replica that is down."""
    try:
        return [
            _join(str(info[4][0]), port)
            for info in socket.getaddrinfo(host, port, family, socket.SOCK_STREAM)
        ]
    except socket.gaierror:
        return []
