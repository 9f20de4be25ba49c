"""Importing a service is most of the time that it takes to start. This module imports nothing slow."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType


@contextmanager
def loading() -> Iterator[None]:
    """Speed up the imports in the block, which must be the first in a service's `__main__`."""
    # The services share out the cores themselves, and BLAS's threads spin as they start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # structlog would load rich for coloured logs, which no service writes.
    stand_ins = {"rich": None, "pandas": _pandas_in_name_only()}
    unloaded = {name: module for name, module in stand_ins.items() if name not in sys.modules}
    sys.modules.update(unloaded)  # type: ignore[arg-type]
    # What imports make is there to stay, so no collection need walk it, now or later.
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
        for name in unloaded:
            del sys.modules[name]


def _pandas_in_name_only() -> ModuleType:
    """CP-SAT would spend a quarter of the start on pandas, to accept two classes that we never give it."""
    module = ModuleType("pandas")
    vars(module).update({name: type(name, (), {}) for name in ("Index", "Series")})
    return module
