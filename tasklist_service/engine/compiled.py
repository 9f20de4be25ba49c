"""How kernels are compiled, and the random numbers that they draw."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from service_kit.kernels import cached, compiled

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Records = NDArray[Any]
Record = Any
Random = NDArray[np.uint64]

# The kernels' loops run a few times each. Vectorised, they are slower to compile and to run.
_numba: Any = numba
_numba.config.LOOP_VECTORIZE = False
_EXPONENTIAL = -np.log((np.arange(4096) + 0.5) / 4096)
_INTERNAL = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL, and may not allocate.

    numba's cache watches only the file in which a kernel stands, and names its entry for the kernel. So the
    name gets a digest of all the source that the kernel can reach.
    """
    function.__qualname__ += f"_{source_digest(Path(function.__code__.co_filename))}"
    return cached(function, _nrt=False, no_cfunc_wrapper=True, error_model="numpy")


def step(function: Function) -> Function:
    """Compile a function that is inlined in kernels. It may not allocate, which spares reference counting."""
    return cast(Function, _for_any_integers(compiled(function, forceinline=True, **_INTERNAL)))


def routine(function: Function) -> Function:
    """Compile a step that is too large to be copied into each of its callers."""
    return cast(Function, _for_any_integers(compiled(function, **_INTERNAL)))


def _for_any_integers(dispatcher: Any) -> Any:
    """Left alone, numba compiles a step again for each width of integer, and for each constant."""
    template = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) else _numba.types.unliteral(kind)

    dispatcher.get_call_template = lambda kinds, named: template(tuple(map(widened, kinds)), named)
    return dispatcher


@cache
def source_digest(module: Path, root: Path = Path(__file__).parents[2]) -> str:
    """A digest of a module, and of every module of this service that it imports, however indirectly."""
    sources, waiting = {}, [module]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources[path] = path.read_bytes()
            names = re.findall(rb"^from (tasklist_service[\w.]*) import", sources[path], re.MULTILINE)
            waiting += [root.joinpath(*name.decode().split(".")).with_suffix(".py") for name in names]
    return hashlib.sha256(b"".join(sorted(sources.values()))).hexdigest()[:16]


def seed_from(generator: np.random.Generator) -> Random:
    return generator.integers(1 << 63, size=1, dtype=np.uint64)


@step
def below(random: Random, count: int) -> int:
    """A uniform draw from range(count), by SplitMix64, which is much quicker here than numpy's generators."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(((bits >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@step
def near(random: Random, place: int, first: int, stop: int) -> int:
    """A place in range(first, stop), at a distance from `place` that is about log-uniform."""
    scale = below(random, 5)
    distance = 4 << (2 * scale + 5 * (scale & 4))  # 4, 16, 64, 256, or any
    first, stop = max(first, place - distance), min(stop, place + distance + 1)
    return first + below(random, stop - first)


@step
def accepted_rise(random: Random, temperature: float) -> float:
    """Metropolis: the rise that a move may bring, so that `delta` passes with exp(-delta / temperature)."""
    return float(temperature * _EXPONENTIAL[below(random, len(_EXPONENTIAL))])


@step
def accepts(random: Random, delta: float, temperature: float) -> bool:
    return delta <= 0 or delta <= accepted_rise(random, temperature)


def between(start: float, end: float, progress: float) -> float:
    """The geometric schedule from `start` at progress 0 to `end` at progress 1."""
    return float(start * (end / start) ** min(1.0, max(0.0, progress)))
