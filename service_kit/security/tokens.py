"""Bearer tokens, and the refusal to serve strangers by accident."""

import hashlib
import hmac
import os
from pathlib import Path

from service_kit.addresses import Address
from service_kit.errors import Unauthenticated
from service_kit.settings import ServerSettings, SettingsError


class Tokens:
    """The accepted bearer tokens. With none, every call passes."""

    def __init__(self, token_file: Path | None) -> None:
        self._file = token_file
        self._digests: list[bytes] = []
        self.reload()

    def reload(self) -> None:
        # There is no flag for the token itself, since any user can read a command line.
        try:
            text = self._file.read_text("utf-8-sig") if self._file else os.environ.get("FAIRROTA_TOKEN", "")
        except UnicodeDecodeError:
            raise SettingsError(f"{self._file} is not UTF-8 text") from None
        tokens = [line.strip() for line in text.splitlines() if line.strip()]
        if (self._file or text) and not tokens:
            raise SettingsError(f"{self._file or 'FAIRROTA_TOKEN'} holds no token")
        if "\0" in text:
            raise SettingsError(f"{self._file} is not UTF-8 text")
        self._digests = [_digest(token) for token in tokens]

    @property
    def required(self) -> bool:
        return bool(self._digests)

    def check(self, authorization: str) -> None:
        """Raise Unauthenticated unless the header has an accepted token, or none is required."""
        scheme, _, token = authorization.partition(" ")
        offered = _digest(token.strip())
        known = any(hmac.compare_digest(offered, digest) for digest in self._digests)
        if self.required and not (known and scheme.lower() == "bearer"):
            raise Unauthenticated


def _digest(token: str) -> bytes:
    """Digests are all of one length, so comparing them gives away nothing of a token's."""
    return hashlib.sha256(token.encode(errors="replace")).digest()


def require_authentication(address: Address, settings: ServerSettings, tokens: Tokens) -> None:
    """Refuse to start where other machines could call unchecked, unless the settings allow just that."""
    checks_callers = tokens.required or settings.tls_client_ca
    if not (address.is_loopback or checks_callers or settings.allow_unauthenticated):
        raise SettingsError(
            f"anyone who can reach {address} could use this service: "
            "give --token-file or --tls-client-ca, or else --allow-unauthenticated"
        )
