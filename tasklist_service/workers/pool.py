"""What the search asks of its workers, and the pool of local threads that serves by default."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol, TypeVar

Shared = TypeVar("Shared")
Batch = TypeVar("Batch")
Result = TypeVar("Result")


class Lease(Protocol):
    """One request's use of the workers."""

    @property
    def slots(self) -> int:
        """How many batches can run at once now; at least 1."""

    def submit(self, work: Callable[[Shared, Batch], Result], shared: Shared, batch: Batch) -> Future[Result]:
        """Run `work(shared, batch)`.

        `work` is a pure module-level function that takes a fraction of a second, so it may run twice or
        anywhere. `shared` is large and the same object for many batches; `batch` is small.
        """


class Workers(Protocol):
    def lease(self) -> AbstractContextManager[Lease]:
        """Leaving the block drops the batches that have not started."""


class LocalWorkers:
    """Threads are enough, because the kernels release the GIL. All requests share them."""

    def __init__(self, threads: int | None = None) -> None:
        self._threads = threads or usable_cores()
        self._executor = ThreadPoolExecutor(self._threads, thread_name_prefix="search")

    @contextmanager
    def lease(self) -> Iterator[Lease]:
        lease = _LocalLease(self._executor, self._threads)
        try:
            yield lease
        finally:
            lease.cancel()


class _LocalLease:
    def __init__(self, executor: ThreadPoolExecutor, slots: int) -> None:
        self.slots = slots
        self._executor = executor
        self._cancels: set[Callable[[], bool]] = set()

    def submit(self, work: Callable[[Shared, Batch], Result], shared: Shared, batch: Batch) -> Future[Result]:
        future = self._executor.submit(work, shared, batch)
        self._cancels.add(future.cancel)
        future.add_done_callback(lambda done: self._cancels.discard(done.cancel))
        return future

    def cancel(self) -> None:
        for cancel in self._cancels.copy():
            cancel()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
