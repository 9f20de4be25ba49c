"""Choosing the workers from the service's settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from service_kit.settings import setting
from tasklist_service.workers.pool import LocalWorkers, Workers


@dataclass(frozen=True)
class WorkerSettings:
    threads: int | None = setting(None, "local search threads; by default one for each usable core", least=1)


@contextmanager
def open_workers(settings: WorkerSettings) -> Iterator[Workers]:
    yield LocalWorkers(settings.threads)
