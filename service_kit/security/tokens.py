"""Bearer tokens and whose they are, and the refusal to serve strangers by accident."""

import hashlib
import hmac
import os
import re
from pathlib import Path
from typing import NamedTuple

from service_kit.addresses import Address
from service_kit.errors import Unauthenticated
from service_kit.settings import ServerSettings, SettingsError

_NAMED = re.compile(r"(?P<name>\w[\w.@-]{0,63}):(\s+(?P<token>.+))?", re.ASCII)


class Token(NamedTuple):
    """A `line` of a token file, which is the `secret` alone or `name: secret`."""

    line: str
    secret: str
    name: str = ""


def read_tokens(file: Path | None, variable: str) -> list[Token]:
    """The file's tokens, or without a file the variable's. No flag takes one: others can read a command."""
    source = file or variable
    try:
        text = file.read_text("utf-8-sig") if file else os.environ.get(variable, "")
    except UnicodeDecodeError:
        raise SettingsError(f"{source} is not UTF-8 text") from None
    if "\0" in text:
        raise SettingsError(f"{source} is not UTF-8 text")
    tokens = []
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if not line or (file and line.startswith("#")):
            continue
        named = _NAMED.fullmatch(line)
        if named and (named["token"] or "#").startswith("#"):
            raise SettingsError(f"line {number} of {source} has a name but no token")
        tokens.append(Token(line, named["token"], named["name"]) if named else Token(line, line))
    if (file or text) and not tokens:
        raise SettingsError(f"{source} holds no token")
    return tokens


class Tokens:
    """The accepted bearer tokens. With none, every call passes."""

    def __init__(self, token_file: Path | None) -> None:
        self._file = token_file
        self._names: dict[bytes, str] = {}
        self.reload()

    def reload(self) -> None:
        names: dict[bytes, str] = {}
        for token in read_tokens(self._file, "FAIRROTA_TOKEN"):
            if names.setdefault(_digest(token.secret), token.name) != token.name:
                raise SettingsError(f"{self._file or 'FAIRROTA_TOKEN'} gives one token to two callers")
            # A client sends its token file as it is, with the name if it has one.
            names[_digest(token.line)] = token.name
        self._names = names

    @property
    def required(self) -> bool:
        return bool(self._names)

    @property
    def name_several_callers(self) -> bool:
        """Whether there are two callers to tell apart. The tokens without a name are one caller's."""
        return len(set(self._names.values())) > 1

    def check(self, authorization: str) -> str:
        """The name of the header's token, which may be empty. Raises Unauthenticated if it is not let in."""
        if not self.required:
            return ""
        scheme, _, token = authorization.partition(" ")
        offered = _digest(token.strip())
        known = [name for digest, name in self._names.items() if hmac.compare_digest(offered, digest)]
        if not (known and scheme.lower() == "bearer"):
            raise Unauthenticated
        return known[0]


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
