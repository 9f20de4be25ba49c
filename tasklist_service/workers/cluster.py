"""The link to a Dask scheduler, and which of its workers can be trusted with a batch just now."""

import asyncio
import time
from collections.abc import Awaitable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import structlog
from distributed import Client, Security
from prometheus_client import Gauge

from service_kit.settings import SettingsError
from tasklist_service.workers.fingerprint import Fingerprint, differences, fingerprint
from tasklist_service.workers.remote import warm_up_worker

_SURVEY_SECONDS = 0.5
_RETRY_SECONDS = 30.0
# Dask itself takes five minutes to give up on a machine that hangs instead of dying.
_SILENCE_SECONDS = 8.0
_REACH_SECONDS = 8.0

READY_THREADS = Gauge("fairrota_cluster_threads", "Threads of the Dask workers that are ready for batches.")
REFUSED = Gauge("fairrota_cluster_refused_workers", "Dask workers whose code differs from the service's.")

log = structlog.get_logger()


def mutual_tls(ca: Path, cert: Path, key: Path) -> Security:
    security = Security(
        tls_ca_file=str(ca), tls_client_cert=str(cert), tls_client_key=str(key), require_encryption=True
    )
    try:  # Bad files should stop the start, not look like a scheduler that is down.
        security.get_connection_args("client")
    except OSError as error:
        raise SettingsError(f"cannot use --dask-ca, --dask-cert and --dask-key: {error}") from None
    return security


@dataclass(eq=False)
class RemoteWorker:
    """A worker, from when it is first seen until it leaves or falls silent."""

    address: str
    threads: int
    client: Any
    gone: asyncio.Future[None] = field(default_factory=asyncio.Future)
    ready: bool = False
    refused: bool = False
    batches: int = 0

    def start(self, function: Any, *arguments: Any, actor: bool = False) -> Any:
        """Submit a task to this worker and no other, and give its Dask future."""
        return self.client.submit(function, *arguments, workers=[self.address], pure=False, actor=actor)


async def result_of(task: Awaitable[Any], needs: set[RemoteWorker], patience: float | None = None) -> Any:
    """The task's result. Raises if it fails or is overdue, or if a worker that it needs goes first."""
    result = asyncio.ensure_future(task)
    try:
        endings = [result, *(worker.gone for worker in needs)]
        await asyncio.wait(endings, timeout=patience, return_when=asyncio.FIRST_COMPLETED)
        if result.cancelled() or not result.done():
            raise ConnectionError("the cluster gave no answer")
        return result.result()
    finally:
        result.cancel()


class Cluster:
    """The scheduler's workers, followed on one event loop. Only `threads` may be read from elsewhere."""

    def __init__(self, scheduler: str, security: Security | None) -> None:
        self.threads = 0
        self._scheduler = scheduler
        self._security = security
        self._fingerprint = fingerprint()
        self._workers: dict[str, RemoteWorker] = {}
        self._heartbeats: dict[str, tuple[float, float]] = {}
        self._admissions: set[asyncio.Task[None]] = set()

    def free_worker(self) -> RemoteWorker | None:
        """The least busy of the ready workers that have a thread to spare."""
        free = (each for each in self._workers.values() if each.ready and each.batches < each.threads)
        return min(free, key=lambda worker: worker.batches / worker.threads, default=None)

    async def follow(self) -> None:
        """Keep up with the scheduler until cancelled, connecting again whenever it is lost."""
        reported = False
        while True:
            client = Client(
                self._scheduler,
                security=self._security,
                asynchronous=True,
                set_as_default=False,
                direct_to_workers=True,
                timeout=_SILENCE_SECONDS,
            )
            try:
                await asyncio.wait_for(client, _SILENCE_SECONDS)
                log.info("scheduler connected", scheduler=self._scheduler)
                reported = False
                await self._survey(client)
            except Exception as error:
                if not reported:
                    log.warning(
                        "no scheduler: searching locally", scheduler=self._scheduler, error=repr(error)
                    )
                reported = True
            finally:
                self._update(client, {})
                with suppress(Exception):
                    await asyncio.wait_for(client.close(), 1)
            await asyncio.sleep(_SURVEY_SECONDS)

    async def _survey(self, client: Any) -> None:
        while True:
            identity = await asyncio.wait_for(client.scheduler.identity(n_workers=-1), _SILENCE_SECONDS)
            self._update(client, self._alive(identity["workers"]))
            await asyncio.sleep(_SURVEY_SECONDS)

    def _alive(self, workers: dict[str, Any]) -> dict[str, int]:
        """The threads of each running worker whose heartbeat still moves, timed by our own clock."""
        now = time.monotonic()
        earlier = self._heartbeats
        self._heartbeats = {}
        for address, report in workers.items():
            beat, since = earlier.get(address, (None, now))
            if beat != report["last_seen"]:
                since = now
            self._heartbeats[address] = (report["last_seen"], since)
        return {
            address: workers[address]["nthreads"]
            for address, (_, since) in self._heartbeats.items()
            if now - since < _SILENCE_SECONDS and workers[address]["status"] == "running"
        }

    def _update(self, client: Any, alive: dict[str, int]) -> None:
        for address in self._workers.keys() - alive.keys():
            self._workers.pop(address).gone.set_result(None)
            log.info("worker gone", worker=address)
        for address in alive.keys() - self._workers.keys():
            self._workers[address] = RemoteWorker(address, alive[address], client)
            admission = asyncio.create_task(self._admit(self._workers[address]))
            self._admissions.add(admission)
            admission.add_done_callback(self._admissions.discard)
        self._count_threads()

    async def _admit(self, worker: RemoteWorker) -> None:
        """Warm up a new worker. It gets no batch until its kernels are loaded, so it delays nobody."""
        await self._choose_route(worker)
        while not (worker.ready or worker.refused or worker.gone.done()):
            try:
                theirs = await result_of(worker.start(warm_up_worker), {worker})
            except Exception as error:
                log.warning("worker could not warm up", worker=worker.address, error=repr(error))
                await asyncio.wait([worker.gone], timeout=_RETRY_SECONDS)
            else:
                self._judge(worker, theirs)

    async def _choose_route(self, worker: RemoteWorker) -> None:
        """Batches go straight to the workers, unless one of those can only be reached by the scheduler."""
        try:
            await result_of(worker.client.rpc(worker.address).identity(), {worker}, _REACH_SECONDS)
        except Exception:
            if not worker.gone.done():
                worker.client.direct_to_workers = False
                log.warning("worker out of reach: batches go through the scheduler", worker=worker.address)

    def _judge(self, worker: RemoteWorker, theirs: Fingerprint | None) -> None:
        """Refuse a worker whose code differs, which might misread a batch or quietly make another roster."""
        if differing := differences(self._fingerprint, theirs):
            worker.refused = True
            log.warning("worker refused: its code differs", worker=worker.address, differences=differing)
        else:
            worker.ready = True
            log.info("worker ready", worker=worker.address, threads=worker.threads)
        self._count_threads()

    def _count_threads(self) -> None:
        self.threads = sum(worker.threads for worker in self._workers.values() if worker.ready)
        READY_THREADS.set(self.threads)
        REFUSED.set(sum(worker.refused for worker in self._workers.values()))
