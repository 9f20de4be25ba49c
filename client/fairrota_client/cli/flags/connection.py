"""The options by which every command reaches the services."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import typer

from fairrota_client.cli.flags.common import Flags
from fairrota_client.errors import BadInput
from fairrota_client.rpc.client import Client
from fairrota_client.rpc.transport import Security
from fairrota_client.tables.formats.text import decode, read_bytes


def _option(flag: str, words: str, metavar: str | None = None) -> Any:
    """A flag with an environment variable, named apart from the services' own in case of a shared shell."""
    name = flag.upper().replace("-", "_")
    variable = f"FAIRROTA_{name}" if flag.endswith("-service") else f"FAIRROTA_CLIENT_{name}"
    return typer.Option(
        f"--{flag}",
        help=words,
        metavar=metavar,
        envvar=variable,
        show_envvar=False,
    )


@dataclass(frozen=True)
class Connection:
    pattern_service: str | None = None
    tasklist_service: str | None = None
    tls: bool = False
    tls_ca: Path | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_server_name: str | None = None
    token_file: Path | None = None
    plaintext_token: bool = False
    retry_seconds: float = 10.0

    def open(self) -> Client:
        if not self.retry_seconds >= 0:
            raise BadInput("--retry-seconds must be 0 or more")
        is_remote = self.pattern_service or self.tasklist_service
        security = self._security() if is_remote else None
        return Client(
            self.pattern_service, self.tasklist_service, security=security, retry_seconds=self.retry_seconds
        )

    def _security(self) -> Security:
        token = os.environ.get("FAIRROTA_TOKEN", "")
        if self.token_file and not (token := decode(read_bytes(self.token_file), self.token_file).strip()):
            raise BadInput(f"{self.token_file}: holds no token")
        try:
            return Security(
                tls=self.tls,
                ca=self.tls_ca,
                cert=self.tls_cert,
                key=self.tls_key,
                server_name=self.tls_server_name,
                token=token.strip() or None,
                plaintext_token=self.plaintext_token,
            )
        except ValueError as error:
            raise BadInput(str(error)) from None


CONNECTION_FLAGS = Flags(
    pattern_service=_option(
        "pattern-service", "A running pattern service; else one is started.", "HOST:PORT"
    ),
    tasklist_service=_option(
        "tasklist-service", "A running task-list service; else one is started.", "HOST:PORT"
    ),
    tls=_option("tls", "Use TLS, trusting the system's authorities."),
    tls_ca=_option("tls-ca", "Use TLS, trusting this authority.", "PEM"),
    tls_cert=_option("tls-cert", "Your certificate, for mutual TLS.", "PEM"),
    tls_key=_option("tls-key", "Its private key.", "PEM"),
    tls_server_name=_option("tls-server-name", "The name in the servers' certificate.", "NAME"),
    token_file=_option("token-file", "Holds the bearer token; else FAIRROTA_TOKEN does.", "FILE"),
    plaintext_token=_option("plaintext-token", "Allow the token to travel without TLS."),
    retry_seconds=_option("retry-seconds", "How long to retry a service that is down or busy.", "SECONDS"),
)
