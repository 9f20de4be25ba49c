"""Real servers on loopback, each a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
from functools import cached_property
from pathlib import Path

from fairrota_client.rpc.transport import open_channel

ROOT = Path(__file__).resolve().parent.parent


def clean_environment(extra=None):
    """Give this process's environment without fairrota's settings, and with `extra`.

    Bytecode is always cached, as it is in an installed copy. Compiling it takes a third of each start.
    """
    unwanted = ("FAIRROTA_", "PYTHONDONTWRITEBYTECODE")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(unwanted)}
    return kept | (extra or {})


class Server:
    """`python -m MODULE FLAGS` on a free port. Entering waits until it serves; it dies with the tests."""

    def __init__(self, module, *flags, env=None):
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name) / "log"
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", module, "--listen", "127.0.0.1:0", "--supervised", *map(str, flags)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=clean_environment(env),
                cwd=ROOT,
            )
        self.pid = self.process.pid

    def __enter__(self):
        self.address = self.process.stdout.readline().decode().strip()
        if not self.address:
            log = self.log_text()
            self.__exit__()
            raise RuntimeError(f"the server did not start:\n{log}")
        return self

    def __exit__(self, *_):
        if "channel" in vars(self):
            self.channel.close()
        with self.process:
            self.kill()
        self._folder.cleanup()

    @cached_property
    def channel(self):
        """A channel with no TLS and no token."""
        return open_channel(self.address)

    def log_text(self):
        return self._log.read_text()

    def logs(self, event=None):
        """The log's complete JSON lines so far; with `event`, only those."""
        lines = [json.loads(line) for line in self.log_text().split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if event in (None, line["event"])]

    def kill(self):
        self.process.kill()
        self.process.wait()

    def terminate(self, timeout=60):
        """Send SIGTERM and give the exit status."""
        self.process.terminate()
        return self.process.wait(timeout)
