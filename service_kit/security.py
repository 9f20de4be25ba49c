"""Who may call: TLS, mutual TLS and bearer tokens."""

import hashlib
import hmac
import os
import ssl
from pathlib import Path

import grpc

from service_kit.addresses import Address
from service_kit.errors import Unauthenticated
from service_kit.settings import ServerSettings, SettingsError


class Tokens:
    """The accepted bearer tokens. With none, every call passes."""

    def __init__(self, token_file: Path | None) -> None:
        # There is no flag for the token itself, since any user can read a command line.
        text = token_file.read_text("utf-8-sig") if token_file else os.environ.get("FAIRROTA_TOKEN", "")
        self._digests = [_digest(line.strip()) for line in text.splitlines() if line.strip()]
        if (token_file or text) and not self._digests:
            raise SettingsError(f"{token_file or 'FAIRROTA_TOKEN'} holds no token")

    @property
    def required(self) -> bool:
        return bool(self._digests)

    def check(self, authorization: str) -> None:
        scheme, _, token = authorization.partition(" ")
        offered = _digest(token.strip())
        known = any(hmac.compare_digest(offered, digest) for digest in self._digests)
        if self.required and not (known and scheme.lower() == "bearer"):
            raise Unauthenticated


def _digest(token: str) -> bytes:
    """Digests are all of one length, so comparing them gives away nothing of a token's."""
    return hashlib.sha256(token.encode(errors="replace")).digest()


def require_authentication(address: Address, settings: ServerSettings, tokens: Tokens) -> None:
    if not (
        address.is_loopback or tokens.required or settings.tls_client_ca or settings.allow_unauthenticated
    ):
        raise SettingsError(
            f"anyone who can reach {address} could use this service: "
            "give --token-file or --tls-client-ca, or else --allow-unauthenticated"
        )


def server_credentials(settings: ServerSettings) -> grpc.ServerCredentials | None:
    cert, key, client_ca = settings.tls_cert, settings.tls_key, settings.tls_client_ca
    if not (cert or key or client_ca):
        return None
    if not (cert and key):
        raise SettingsError("TLS needs both --tls-cert and --tls-key")
    pair = (key.read_bytes(), cert.read_bytes())
    authority = client_ca.read_bytes() if client_ca else None
    try:  # gRPC would only say that it failed to bind.
        ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=client_ca).load_cert_chain(cert, key, "")
    except ssl.SSLError as error:
        raise SettingsError(
            f"the TLS files are not a PEM certificate, its key and an authority: {error}"
        ) from None
    return grpc.ssl_server_credentials([pair], authority, require_client_auth=authority is not None)
