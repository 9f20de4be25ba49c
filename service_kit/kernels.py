"""How both services compile their kernels, and keep them between starts."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime.nrt import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

# Every function that may have to be compiled, with its full name.
FUNCTIONS: dict[object, str] = {}
# Those of them that have a cache.
CACHED: set[object] = set()


class _Cache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Load a kernel. numba's own method first imports its compiler and SciPy's BLAS, to no purpose."""
        rtsys.initialize(target_context)
        with suppress(OSError):
            return self._load_overload(sig, target_context)  # type: ignore[no-untyped-call]


def compiled(function: Function, **options: object) -> Function:
    """Make a kernel that is compiled, with these options of numba's, when it is first called."""
    FUNCTIONS[function] = f"{function.__module__}.{function.__name__}"
    return cast(Function, cast(Any, numba).njit(**options)(function))


def cached(function: Function, **options: object) -> Function:
    """Make a kernel that runs without the GIL and, if the cache can be written, is compiled only once."""
    dispatcher: Any = compiled(function, nogil=True, **options)
    with suppress(RuntimeError):
        dispatcher._cache = _Cache(function)  # type: ignore[no-untyped-call]
        CACHED.add(function)
    return cast(Function, dispatcher)
