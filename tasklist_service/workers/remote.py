"""What runs on a Dask worker.

Batches and results travel as bytes that we pickle ourselves. Dask would take their tuples apart, and
hand back read-only arrays for which numba compiles every kernel again.
"""

import asyncio
import pickle
from concurrent.futures import Executor

from distributed import get_worker

from tasklist_service.workers.fingerprint import Fingerprint, fingerprint


def warm_up_worker() -> Fingerprint:
    """Load the kernels, and say what code this worker runs. Every release has this function, right here."""
    # Imported here because the scheduler also loads this module, and has no use for the kernels.
    from tasklist_service.warm_up import warm_up

    loaded = fingerprint()
    warm_up()
    return loaded


class Holder:
    """A Dask actor that keeps one search's shared object on a worker, and runs batches on it.

    A call to an actor is no task, so the scheduler has nothing to plan, record or release for a batch.
    """

    def __init__(self, shared: bytes) -> None:
        self._shared = pickle.loads(shared)
        self._threads: Executor = get_worker().executor

    async def run(self, call: bytes) -> bytes | None:
        """The batch's pickled result, or None if it failed: Dask would log an error with the request's data.

        Dask gives all of a worker's actors one thread, so the batch goes to those that it has for tasks.
        """
        return await asyncio.wrap_future(self._threads.submit(self._run, call))

    def _run(self, call: bytes) -> bytes | None:
        try:
            work, batch = pickle.loads(call)
            return pickle.dumps(work(self._shared, batch))
        except Exception:
            return None
