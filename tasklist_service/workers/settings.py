"""Choosing the workers from the service's settings."""
# ruff: noqa: RUF009 (`setting` makes a dataclass field)

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from service_kit.addresses import Address
from service_kit.quotas import NO_QUOTAS, Quotas
from service_kit.settings import SettingsError, setting
from tasklist_service.workers.pool import LocalWorkers, Pool, usable_cores


@dataclass(frozen=True)
class WorkerSettings:
    threads: int | None = setting(None, "local search threads; by default one for each usable core", least=1)
    dask_scheduler: str | None = setting(None, "HOST:PORT of a Dask scheduler whose workers join the search")
    dask_ca: Path | None = setting(None, "the authority (PEM) of the cluster's mutual TLS")
    dask_cert: Path | None = setting(None, "this service's certificate (PEM) for the cluster")
    dask_key: Path | None = setting(None, "the private key (PEM) of --dask-cert")
    caller_cores: Quotas | None = setting(None, "the most cores for a caller's searches, as payroll=2,4")


@contextmanager
def open_workers(settings: WorkerSettings) -> Iterator[Pool]:
    quotas = settings.caller_cores or NO_QUOTAS
    threads = settings.threads or usable_cores()
    if settings.dask_scheduler is None:
        yield LocalWorkers(threads, quotas)
        return
    scheduler = _scheduler_url(settings.dask_scheduler, settings)
    try:  # Dask is an extra, and slow to import.
        from tasklist_service.workers.cluster import mutual_tls
        from tasklist_service.workers.dask_pool import DaskWorkers
    except ImportError as error:
        raise SettingsError(f"--dask-scheduler needs fairrota's `cluster` extra: {error}") from None
    ca, cert, key = settings.dask_ca, settings.dask_cert, settings.dask_key
    security = mutual_tls(ca, cert, key) if ca and cert and key else None
    with closing(DaskWorkers(scheduler, security, threads, quotas)) as workers:
        yield workers


def _scheduler_url(scheduler: str, settings: WorkerSettings) -> str:
    files = (settings.dask_ca, settings.dask_cert, settings.dask_key)
    if any(files) and not all(files):
        raise SettingsError("mutual TLS to Dask needs all of --dask-ca, --dask-cert and --dask-key")
    given, _, address = scheduler.rpartition("://")
    scheme = "tls" if all(files) else "tcp"
    if given not in ("", scheme):
        raise SettingsError(
            "--dask-scheduler is tls:// with --dask-ca, --dask-cert and --dask-key, else tcp://"
        )
    return f"{scheme}://{Address.parse(address)}"
