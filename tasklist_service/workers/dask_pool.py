"""Workers on a Dask cluster, with the local threads behind them.

A batch is pure, so whatever goes wrong with it on the cluster has one remedy: run it here.
"""

import asyncio
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from distributed import Security
from prometheus_client import Counter

from service_kit.quotas import NO_QUOTAS, Quotas
from tasklist_service.workers.cluster import Cluster, RemoteWorker, result_of
from tasklist_service.workers.pool import Batch, Lease, Pool, Result, Shared, Unfinished
from tasklist_service.workers.remote import run_batch
from tasklist_service.workers.sharing import Cores, Share, Turn

# The last resort against a task that is stuck although its worker and the scheduler answer.
_PATIENCE_SECONDS = 120.0

BATCHES = Counter("fairrota_cluster_batches", "Batches meant for the cluster, by where they ran.", ["ran"])


class DaskWorkers:
    """Follows the scheduler from a thread of its own, so that no request ever waits for a connection."""

    def __init__(
        self, scheduler: str, security: Security | None, fallback: Pool, quotas: Quotas = NO_QUOTAS
    ) -> None:
        self._cluster = Cluster(scheduler, security)
        self._fallback = fallback
        self._cores = Cores(lambda: self._cluster.threads or 1, overbooking=2, quotas=quotas)
        self._loop = asyncio.new_event_loop()
        self._following = self._loop.create_task(self._cluster.follow())
        self._thread = threading.Thread(
            target=self._loop.run_until_complete,
            args=[asyncio.wait([self._following])],
            name="dask",
            daemon=True,
        )
        self._thread.start()

    @contextmanager
    def lease(self, caller: str = "") -> Iterator[Lease]:
        with self._fallback.lease(caller) as local, Unfinished() as unfinished:
            yield _ClusterLease(self._cluster, self._cores, Share(caller), self._loop, local, unfinished)

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._following.cancel)
        self._thread.join(timeout=2)


class _Shipment:
    """A shared object on the cluster: uploaded once, and unpickled once on each worker.

    Left to Dask, batches would queue at the first worker that holds it until others steal them, and
    its memory manager would keep dropping the others' copies. Dask frees it all with this object.
    """

    def __init__(self, shared: object) -> None:
        self._shared = shared
        self._source: RemoteWorker | None = None
        self._upload: Any = None
        self._copies: dict[RemoteWorker, Any] = {}

    def on(self, worker: RemoteWorker) -> tuple[Any, RemoteWorker]:
        """This worker's copy as a Dask future, and the worker that the copy still depends on."""
        if self._source is None or self._source.gone.done():
            self._source = worker
            self._upload = worker.start(bytes, pickle.dumps(self._shared))
            self._copies = {holder: copy for holder, copy in self._copies.items() if copy.done()}
        if worker not in self._copies:
            self._copies[worker] = worker.start(pickle.loads, self._upload)
        copy = self._copies[worker]
        return copy, worker if copy.done() else self._source


class _ClusterLease:
    def __init__(
        self,
        cluster: Cluster,
        cores: Cores,
        share: Share,
        loop: asyncio.AbstractEventLoop,
        local: Lease,
        unfinished: Unfinished,
    ) -> None:
        self._cluster = cluster
        self._cores = cores
        self._share = share
        self._loop = loop
        self._local = local
        self._unfinished = unfinished
        self._shipments: dict[int, _Shipment] = {}

    @property
    def slots(self) -> int:
        return self._cores.most_for(self._share) if self._cluster.threads else self._local.slots

    @property
    def waited(self) -> float:
        return self._cores.waited(self._share) + self._local.waited

    def turn(self, check: Callable[[], object]) -> AbstractContextManager[Turn]:
        return self._local.turn(check)

    def submit(self, work: Callable[[Shared, Batch], Result], shared: Shared, batch: Batch) -> Future[Result]:
        return self._unfinished.add(
            asyncio.run_coroutine_threadsafe(self._run(work, shared, batch), self._loop)
        )

    async def _run(self, work: Callable[[Shared, Batch], Result], shared: Shared, batch: Batch) -> Result:
        claim = self._cores.claim(self._share)
        try:
            await asyncio.wrap_future(claim)
            worker = self._cluster.least_busy()
            answer = await self._ask(worker, shared, pickle.dumps((work, batch))) if worker else None
        finally:
            self._cores.release(self._share, claim)
        BATCHES.labels("cluster" if answer else "locally").inc()
        if not answer:
            return await asyncio.wrap_future(self._local.submit(work, shared, batch))
        result: Result = pickle.loads(answer)
        return result

    async def _ask(self, worker: RemoteWorker, shared: object, call: bytes) -> bytes | None:
        """The pickled result of the call on this worker, or None if anything went wrong."""
        shipment = self._shipments.setdefault(id(shared), _Shipment(shared))
        worker.batches += 1
        try:
            copy, source = shipment.on(worker)
            task = worker.start(run_batch, copy, call)
            try:
                answer: bytes | None = await result_of(task, {worker, source}, _PATIENCE_SECONDS)
                return answer
            finally:
                task.release()  # This drops the task if it has not started.
        except Exception:
            return None
        finally:
            worker.batches -= 1
