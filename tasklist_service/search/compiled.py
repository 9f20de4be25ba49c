"""How kernels are compiled, and the random numbers that they draw.

numba's cache watches only the file in which a kernel stands. After changing a step that a kernel in
another file calls, delete the `__pycache__` folders here.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Records = NDArray[Any]
Record = Any
Random = NDArray[np.uint64]

_njit: Any = numba.njit


def kernel(function: Function) -> Function:
    """Called from Python; runs without the GIL, so that threads use every core."""
    return cast(Function, _njit(cache=True, nogil=True, error_model="numpy")(function))


def step(function: Function) -> Function:
    """Called from kernels only. It may not allocate, which spares it all reference counting."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, _njit(forceinline=True, error_model="numpy", **options)(function))


def seed_from(generator: np.random.Generator) -> Random:
    return generator.integers(1 << 63, size=1, dtype=np.uint64)


@step
def below(random: Random, count: int) -> int:
    """Uniform in range(count), by SplitMix64: several times quicker than numpy's generators in a kernel."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(((bits >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@step
def near(random: Random, place: int, first: int, stop: int) -> int:
    """A place in range(first, stop), at a distance from `place` that is about log-uniform."""
    scale = below(random, 5)
    reach = 4 << (2 * scale + 5 * (scale & 4))
    first, stop = max(first, place - reach), min(stop, place + reach + 1)
    return first + below(random, stop - first)


@step
def accepts(random: Random, delta: float, temperature: float) -> bool:
    """Metropolis: a rise of `delta` passes with probability exp(-delta / temperature)."""
    if delta <= 0:
        return True
    return delta < 16 * temperature and below(random, 1 << 30) < math.exp(-delta / temperature) * (1 << 30)


def between(start: float, end: float, progress: float) -> float:
    """The geometric schedule from `start` at progress 0 to `end` at progress 1."""
    return float(start * (end / start) ** min(1.0, max(0.0, progress)))
