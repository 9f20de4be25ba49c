"""Workers on a Dask cluster and the service's own threads, as one pool of cores.

A batch changes nothing, so whatever goes wrong with it on the cluster has one remedy: run it here.
"""

import asyncio
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from distributed import Security
from prometheus_client import Counter

from service_kit.quotas import NO_QUOTAS, Quotas
from tasklist_service.workers.cluster import Cluster, RemoteWorker, result_of
from tasklist_service.workers.pool import Batch, FairLease, Lease, Result, Shared, Unfinished
from tasklist_service.workers.remote import Holder
from tasklist_service.workers.sharing import Cores, Share

# The last resort against a batch that is stuck although its worker and the scheduler answer.
_PATIENCE_SECONDS = 120.0

BATCHES = Counter(
    "fairrota_cluster_batches",
    "Batches by where they ran: on the `cluster`, `beside` a busy one, or `locally` as it failed or is gone.",
    ["ran"],
)


class DaskWorkers:
    """Follows the scheduler from a thread of its own, so that no request ever waits for a connection."""

    def __init__(
        self, scheduler: str, security: Security | None, threads: int, quotas: Quotas = NO_QUOTAS
    ) -> None:
        self._cluster = Cluster(scheduler, security)
        self._executor = ThreadPoolExecutor(threads, thread_name_prefix="search")
        self._cores = Cores(lambda: threads + self._cluster.threads, quotas)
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
        placement = _Placement(self._cluster, self._executor, self._loop)
        with Unfinished() as unfinished:
            yield FairLease(placement.begin, self._cores, Share(caller), unfinished)

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._following.cancel)
        self._thread.join(timeout=2)


class _Shipment:
    """A shared object on the cluster: uploaded once, and unpickled once on each worker.

    Dask frees it all with this object.
    """

    def __init__(self, shared: object) -> None:
        self._shared = shared
        self._source: RemoteWorker | None = None
        self._upload: Any = None
        self._tasks: dict[RemoteWorker, Any] = {}
        self._holders: dict[RemoteWorker, Any] = {}

    async def holder_on(self, worker: RemoteWorker) -> Any:
        """The `Holder` that has the object on this worker. Raises if it cannot be made."""
        if worker not in self._holders:
            if self._source is None or self._source.gone.done():
                self._source = worker
                self._upload = worker.start(bytes, pickle.dumps(self._shared))
                self._tasks = {holder: task for holder, task in self._tasks.items() if task.done()}
            if worker not in self._tasks:
                self._tasks[worker] = worker.start(Holder, self._upload, actor=True)
            with worker.client.as_current():  # An actor's handle takes the client that is current.
                made = result_of(self._tasks[worker], {worker, self._source}, _PATIENCE_SECONDS)
                self._holders[worker] = await made
        return self._holders[worker]


class _Placement:
    """Where one lease's batches run. The cluster comes first, as the service has other work too."""

    def __init__(
        self, cluster: Cluster, executor: ThreadPoolExecutor, loop: asyncio.AbstractEventLoop
    ) -> None:
        self._cluster = cluster
        self._executor = executor
        self._loop = loop
        self._shipments: dict[int, _Shipment] = {}

    def begin(self, work: Callable[[Shared, Batch], Result], shared: Shared, batch: Batch) -> Future[Result]:
        return asyncio.run_coroutine_threadsafe(self._run(work, shared, batch), self._loop)

    async def _run(self, work: Callable[[Shared, Batch], Result], shared: Shared, batch: Batch) -> Result:
        worker = self._cluster.free_worker()
        if worker and (answer := await self._ask(worker, shared, pickle.dumps((work, batch)))):
            BATCHES.labels("cluster").inc()
            result: Result = pickle.loads(answer)
            return result
        BATCHES.labels("beside" if self._cluster.threads and not worker else "locally").inc()
        return await asyncio.wrap_future(self._executor.submit(work, shared, batch))

    async def _ask(self, worker: RemoteWorker, shared: object, call: bytes) -> bytes | None:
        """The pickled result of the call on this worker, or None if anything went wrong."""
        shipment = self._shipments.setdefault(id(shared), _Shipment(shared))
        worker.batches += 1
        try:
            holder = await shipment.holder_on(worker)
            answer: bytes | None = await result_of(holder.run(call), {worker}, _PATIENCE_SECONDS)
            return answer
        except Exception:
            return None
        finally:
            worker.batches -= 1
