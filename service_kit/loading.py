"""Importing a service is most of the time that it takes to start. This module imports nothing slow."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading() -> Iterator[None]:
    """Speed up the imports in the block, which must be the first in a service's `__main__`."""
    # The services share out the cores themselves, and BLAS's threads spin as they start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # structlog would load rich for coloured logs, which no service writes.
    sys.modules.setdefault("rich", None)  # type: ignore[arg-type]
    # What imports make is there to stay, so no collection need walk it, now or later.
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
        if sys.modules["rich"] is None:
            del sys.modules["rich"]
