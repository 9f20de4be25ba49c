"""How both services compile their kernels, and keep them between starts."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime.nrt import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

# All that may have to be compiled, each with its full name; and those of them that have a cache.
FUNCTIONS: dict[object, str] = {}
CACHED: set[object] = set()


class _Cache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """numba's own first imports its whole compiler and SciPy's BLAS, which loading has no use for."""
        rtsys.initialize(target_context)
        with suppress(OSError):
            return self._load_overload(sig, target_context)  # type: ignore[no-untyped-call]


def compiled(function: Function, **options: object) -> Function:
    """Compiled when first called, with numba's options."""
    FUNCTIONS[function] = f"{function.__module__}.{function.__name__}"
    return cast(Function, cast(Any, numba).njit(**options)(function))


def cached(function: Function, **options: object) -> Function:
    """Compiled once for all starts, and run without the GIL. With nowhere to write, nothing is cached."""
    dispatcher: Any = compiled(function, nogil=True, **options)
    with suppress(RuntimeError):
        dispatcher._cache = _Cache(function)  # type: ignore[no-untyped-call]
        CACHED.add(function)
    return cast(Function, dispatcher)
