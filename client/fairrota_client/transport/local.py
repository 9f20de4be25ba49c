"""A private service on loopback that lives no longer than the program that started it."""

import os
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import grpc

from fairrota_client.transport.channels import open_channel
from fairrota_client.transport.security import Security

# These variables are meant for a deployed server, or for the client, and would break a private one.
_NOT_INHERITED = ("FAIRROTA_TLS", "FAIRROTA_TOKEN", "FAIRROTA_HEALTH_LISTEN", "FAIRROTA_METRICS_LISTEN")


class ServiceStartError(RuntimeError):
    """A local service ended before it was ready."""


class LocalService:
    """Made by `local_service`."""

    def __init__(self, module: str, log: IO[bytes]) -> None:
        self._module = module
        self._log = log
        self._token = secrets.token_urlsafe()  # loopback is open to the machine's other users
        self._channel: grpc.Channel | None = None
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)}
        self._process = subprocess.Popen(
            # -P keeps files in the working directory from standing in for modules.
            [sys.executable, "-P", "-m", module, "--listen", "127.0.0.1:0", "--supervised"],
            stdin=subprocess.PIPE,  # the service exits when this closes, however we end
            stdout=subprocess.PIPE,
            stderr=log,
            env=inherited | {"FAIRROTA_TOKEN": self._token},
            start_new_session=True,  # Ctrl-C is for us: we may still want the best result so far
        )

    def channel(self) -> grpc.Channel:
        """Wait until the service is ready. Its first start compiles kernels and may take a minute."""
        if self._channel is None:
            assert self._process.stdout is not None
            address = self._process.stdout.readline().decode().strip()
            if not address:
                self._log.seek(0)
                last_words = self._log.read()[-2000:].decode(errors="replace").strip()
                raise ServiceStartError(f"{self._module} did not start:\n{last_words}")
            self._channel = open_channel(address, Security(token=self._token))
        return self._channel

    def _stop(self) -> None:
        if self._channel is not None:
            self._channel.close()
        with self._process:
            self._process.kill()  # it keeps nothing, and its only caller has finished


@contextmanager
def local_service(module: str) -> Iterator[LocalService]:
    """Start `pattern_service` or `tasklist_service` without waiting for it, and stop it afterwards."""
    with tempfile.TemporaryFile() as log:
        service = LocalService(module, log)
        try:
            yield service
        finally:
            service._stop()
