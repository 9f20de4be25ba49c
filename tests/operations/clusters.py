"""A Dask cluster of real processes. Each gets an explicit host, or Dask would look for an outside one."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.operations.probes import wait_until
from tests.servers import ROOT, clean_environment

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# As in deploy/Dockerfile.
QUIET = {
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "500ms",
}


class DaskCluster:
    def __init__(self, *flags):
        self._flags = [*LOOPBACK, *map(str, flags)]
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name) / "log"
        self._processes = []

    def __enter__(self):
        try:
            self.start_scheduler(port=0)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for process in self._processes:
            process.kill()
            process.wait()
        self._folder.cleanup()

    def start_scheduler(self, port):
        file = Path(self._folder.name) / f"scheduler-{len(self._processes)}.json"
        self.scheduler = self._start("scheduler", "--port", str(port), "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, root=ROOT):
        """It runs the packages that it finds in `root`."""
        flags = ("--nthreads", "1", "--no-nanny", "--death-timeout", "60")
        return self._start("worker", self.address, *flags, root=root)

    def log_text(self):
        return self._log.read_text()

    def _start(self, *command, root=ROOT):
        environment = clean_environment(QUIET | {"DASK_TEMPORARY_DIRECTORY": self._folder.name})
        with self._log.open("ab") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *command, *self._flags],
                stdout=log,
                stderr=log,
                env=environment,
                cwd=root,
            )
        self._processes.append(process)
        return process
