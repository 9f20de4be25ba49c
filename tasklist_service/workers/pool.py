"""What the search asks of its workers, and the pool of local threads that serves by default."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, Protocol, Self, TypeVar

from service_kit.quotas import NO_QUOTAS, Quotas
from tasklist_service.workers.sharing import Claim, Cores, Share, Turn

Shared = TypeVar("Shared")
Batch = TypeVar("Batch")
Result = TypeVar("Result")
# It begins `work(shared, batch)` somewhere, for a batch that has been granted a core.
Begin = Callable[[Callable[[Any, Any], Any], Any, Any], Future[Any]]


class Lease(Protocol):
    """One request's use of the workers."""

    @property
    def slots(self) -> int:
        """How many batches can run at once now; at least 1."""

    @property
    def waited(self) -> float:
        """The seconds lost to other leases so far: without them, about the time that it would take alone."""

    def turn(self, check: Callable[[], object]) -> AbstractContextManager[Turn]:
        """Hold a core for work on the calling thread. `check` is called during the wait, and may raise.

        The core may be the only one, so the block must not wait for a batch, another turn or the caller.
        """

    def submit(self, work: Callable[[Shared, Batch], Result], shared: Shared, batch: Batch) -> Future[Result]:
        """Run `work(shared, batch)`.

        `work` is a module-level function that changes nothing and takes a fraction of a second, so it may run
        twice or anywhere. `shared` is large and the same object for many batches; `batch` is small.
        The future can be cancelled until the batch has a core.
        """


class Workers(Protocol):
    def lease(self) -> AbstractContextManager[Lease]:
        """Use the workers for one request. Leaving the block drops the batches that have not started."""


class Pool(Protocol):
    """Workers that tell their callers apart."""

    def lease(self, caller: str = "") -> AbstractContextManager[Lease]:
        """Use the workers for one request, out of the named caller's fair share of them."""


@dataclass(frozen=True)
class CallersWorkers:
    """A pool as one caller has it, so that a search need not know whose it is."""

    pool: Pool
    caller: str

    def lease(self) -> AbstractContextManager[Lease]:
        return self.pool.lease(self.caller)


class LocalWorkers:
    """Threads that all callers share fairly. The kernels release the GIL, so threads are enough."""

    def __init__(self, threads: int | None = None, quotas: Quotas = NO_QUOTAS) -> None:
        self._threads = threads or usable_cores()
        self._executor = ThreadPoolExecutor(self._threads, thread_name_prefix="search")
        self._cores = Cores(lambda: self._threads, quotas=quotas)

    @contextmanager
    def lease(self, caller: str = "") -> Iterator[Lease]:
        with Unfinished() as unfinished:
            yield FairLease(self._executor.submit, self._cores, Share(caller), unfinished)


class Unfinished:
    """Futures that are cancelled on leaving the block, if they have not finished by then."""

    def __init__(self) -> None:
        self._futures: set[Future[Any]] = set()

    def add(self, future: Future[Result]) -> Future[Result]:
        self._futures.add(future)
        future.add_done_callback(self._futures.discard)
        return future

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for future in self._futures.copy():
            future.cancel()


class FairLease:
    """A lease whose batches each wait for one of the cores, and hold it until they end."""

    def __init__(self, begin: Begin, cores: Cores, share: Share, unfinished: Unfinished) -> None:
        self._begin = begin
        self._cores = cores
        self._share = share
        self._unfinished = unfinished

    @property
    def slots(self) -> int:
        return self._cores.most_for(self._share)

    @property
    def waited(self) -> float:
        return self._cores.waited(self._share)

    def submit(self, work: Callable[[Shared, Batch], Result], shared: Shared, batch: Batch) -> Future[Result]:
        future: Future[Result] = Future()

        def begin(_: Claim) -> None:
            if future.set_running_or_notify_cancel():
                self._begin(work, shared, batch).add_done_callback(end)

        def end(begun: Future[Result]) -> None:
            try:
                future.set_result(begun.result())
            except BaseException as error:
                future.set_exception(error)

        claim = self._cores.claim(self._share)
        future.add_done_callback(lambda _: self._cores.release(self._share, claim))
        claim.add_done_callback(begin)
        return self._unfinished.add(future)

    def turn(self, check: Callable[[], object]) -> Turn:
        return Turn(self._cores, self._share, check)


def usable_cores() -> int:
    """The number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
