"""How both services compile their kernels, and keep them between starts."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from service_kit.kernel_cache import give_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Every function that may have to be compiled, with its full name.
FUNCTIONS: dict[object, str] = {}
# Those of them that have a cache.
CACHED: set[object] = set()


def compiled(function: Function, **options: object) -> Function:
    """Make a kernel that is compiled, with these options of numba's, when it is first called."""
    FUNCTIONS[function] = f"{function.__module__}.{function.__name__}"
    return cast(Function, cast(Any, numba).njit(**options)(function))


def cached(function: Function, **options: object) -> Function:
    """Make a kernel that runs without the GIL and, if the cache can be written, is compiled only once."""
    dispatcher: Any = compiled(function, nogil=True, **options)
    with suppress(RuntimeError):
        give_cache(dispatcher, function)
        CACHED.add(function)
    return cast(Function, dispatcher)
