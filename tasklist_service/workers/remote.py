"""What runs on a Dask worker.

Batches and results travel as bytes that we pickle ourselves. Dask would take their tuples apart, and
hand back read-only arrays for which numba compiles every kernel again.
"""

import pickle

from tasklist_service.workers.fingerprint import Fingerprint, fingerprint


def warm_up_worker() -> Fingerprint:
    """Load the kernels, and say what code this worker runs. Every release has this function, right here."""
    # Imported here because the scheduler also loads this module, and has no use for the kernels.
    from tasklist_service.warm_up import warm_up

    loaded = fingerprint()
    warm_up()
    return loaded


def run_batch(shared: object, call: bytes) -> bytes | None:
    """The batch's pickled result, or None if it failed: Dask would log an error with the request's data."""
    try:
        work, batch = pickle.loads(call)
        return pickle.dumps(work(shared, batch))
    except Exception:
        return None
