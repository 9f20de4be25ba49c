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
class Member:
    """A worker, from when it is first seen until it leaves or falls silent."""

    address: str
    threads: int
    client: Any
    gone: asyncio.Future[None] = field(default_factory=asyncio.Future)
    ready: bool = False
    refused: bool = False
    batches: int = 0

    def start(self, function: Any, *arguments: Any) -> Any:
        """Submit a task to this worker and no other, and give its Dask future."""
        return self.client.submit(function, *arguments, workers=[self.address], pure=False)


async def outcome(task: Awaitable[Any], needs: set[Member], patience: float | None = None) -> Any:
    """The task's result. Raises if it fails or is overdue, or if a worker that it needs goes first."""
    result = asyncio.ensure_future(task)
    try:
        endings = [result, *(member.gone for member in needs)]
        await asyncio.wait(endings, timeout=patience, return_when=asyncio.FIRST_COMPLETED)
        if result.cancelled() or not result.done():
            raise ConnectionError("the cluster gave no answer")
        return result.result()
    finally:
        result.cancel()


class Cluster:
    """Lives on one event loop. Only `threads` may be read from elsewhere."""

    def __init__(self, scheduler: str, security: Security | None) -> None:
        self.threads = 0
        self._scheduler = scheduler
        self._security = security
        self._fingerprint = fingerprint()
        self._members: dict[str, Member] = {}
        self._heartbeats: dict[str, tuple[float, float]] = {}
        self._admissions: set[asyncio.Task[None]] = set()

    def least_busy(self) -> Member | None:
        ready = (member for member in self._members.values() if member.ready)
        return min(ready, key=lambda member: (member.batches + 1) / member.threads, default=None)

    async def follow(self) -> None:
        """Keep up with the scheduler until cancelled, connecting again whenever it is lost."""
        reported = False
        while True:
            client = Client(
                self._scheduler,
                security=self._security,
                asynchronous=True,
                set_as_default=False,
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
        now, earlier = time.monotonic(), self._heartbeats
        self._heartbeats = {}
        for address, worker in workers.items():
            beat, since = earlier.get(address, (None, now))
            self._heartbeats[address] = (worker["last_seen"], since if beat == worker["last_seen"] else now)
        return {
            address: workers[address]["nthreads"]
            for address, (_, since) in self._heartbeats.items()
            if now - since < _SILENCE_SECONDS and workers[address]["status"] == "running"
        }

    def _update(self, client: Any, alive: dict[str, int]) -> None:
        for address in self._members.keys() - alive.keys():
            self._members.pop(address).gone.set_result(None)
            log.info("worker gone", worker=address)
        for address in alive.keys() - self._members.keys():
            self._members[address] = Member(address, alive[address], client)
            admission = asyncio.create_task(self._admit(self._members[address]))
            self._admissions.add(admission)
            admission.add_done_callback(self._admissions.discard)
        self._count()

    async def _admit(self, member: Member) -> None:
        """A worker gets no batch until its kernels are loaded, so one that joins delays nobody."""
        while not (member.ready or member.refused or member.gone.done()):
            try:
                theirs = await outcome(member.start(warm_up_worker), {member})
            except Exception as error:
                log.warning("worker could not warm up", worker=member.address, error=repr(error))
                await asyncio.wait([member.gone], timeout=_RETRY_SECONDS)
            else:
                self._judge(member, theirs)

    def _judge(self, member: Member, theirs: Fingerprint | None) -> None:
        """Other code might misread a batch, or quietly make another roster of it."""
        if differing := differences(self._fingerprint, theirs):
            member.refused = True
            log.warning("worker refused: its code differs", worker=member.address, differences=differing)
        else:
            member.ready = True
            log.info("worker ready", worker=member.address, threads=member.threads)
        self._count()

    def _count(self) -> None:
        self.threads = sum(member.threads for member in self._members.values() if member.ready)
        READY_THREADS.set(self.threads)
        REFUSED.set(sum(member.refused for member in self._members.values()))
