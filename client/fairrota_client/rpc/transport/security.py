"""How a client proves who it is, and checks whom it talks to."""

from collections import namedtuple
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import grpc

from fairrota_client.rpc.transport.authorities import system_authorities


@dataclass(frozen=True, kw_only=True)
class Security:
    """The TLS files and the token of a connection. The default has neither, and suits loopback only."""

    tls: bool = False
    """Use TLS with the system's authorities. Giving `ca` or `cert` turns TLS on as well."""
    ca: Path | None = None
    """The authority (PEM) that signed the server's certificate."""
    cert: Path | None = None
    """The client's certificate (PEM), for mutual TLS."""
    key: Path | None = None
    """The private key (PEM) of `cert`."""
    server_name: str | None = None
    """The name in the server's certificate, where it is not the (first) address's host."""
    token: str | None = field(default=None, repr=False)
    """A bearer token, sent with every call."""
    plaintext_token: bool = False
    """Send the token without TLS even beyond loopback, as where a service mesh encrypts."""

    def __post_init__(self) -> None:
        if (self.cert is None) != (self.key is None):
            raise ValueError("mutual TLS needs both the client's certificate and its key")
        if self.token and not (self.token.isascii() and self.token.isprintable()):
            raise ValueError("a token is one line of printable ASCII")

    @property
    def uses_tls(self) -> bool:
        return bool(self.tls or self.ca or self.cert)


def channel_credentials(security: Security) -> grpc.ChannelCredentials | None:
    if not security.uses_tls:
        return None
    ca, key, cert = (
        _read_pem(Path(file)) if file else None for file in (security.ca, security.key, security.cert)
    )
    return grpc.ssl_channel_credentials(ca or system_authorities(), key, cert)


def _read_pem(file: Path) -> bytes:
    content = file.read_bytes()
    if b"-----BEGIN " not in content:
        raise ValueError(f"{file} is not a PEM file")
    return content


class _CallDetails(
    namedtuple("_CallDetails", "method timeout metadata credentials wait_for_ready compression"),
    grpc.ClientCallDetails,
):
    pass


class BearerToken(
    grpc.UnaryUnaryClientInterceptor, grpc.UnaryStreamClientInterceptor, grpc.StreamStreamClientInterceptor
):
    """Adds a token to every call. gRPC's own call credentials work only over TLS, and loopback has none."""

    def __init__(self, token: str) -> None:
        self._header = ("authorization", f"Bearer {token}")

    def _intercept(self, continuation: Callable[[Any, Any], Any], details: Any, request: Any) -> Any:
        values = {name: getattr(details, name) for name in _CallDetails._fields}
        values["metadata"] = (*(details.metadata or ()), self._header)
        return continuation(_CallDetails(**values), request)

    intercept_unary_unary = intercept_unary_stream = intercept_stream_stream = _intercept  # type: ignore[assignment]
