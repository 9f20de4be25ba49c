"""CP-SAT in a large-neighbourhood search: a few lines are freed at a time, and solved exactly.

Each core solves its own neighbourhoods of the one shared roster. A kind of neighbourhood grows while it is
solved in time, and shrinks when it is not. Kinds are drawn by what they have lately gained for their time.
"""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.tasklists.race.arena import Arena, Point, Snapshot
from benchmarks.tasklists.race.cp_sat_fixed import FixedIncumbent
from benchmarks.tasklists.race.cp_sat_rotating import RotatingIncumbent
from tasklist_service.engine.compiled import Ints
from tasklist_service.workers.pool import usable_cores

PART_SECONDS = 0.05
GROWTH = 1.1
LEAST_SHARE = 0.15
SNAPSHOTS = 120


class Incumbent(Protocol):
    kinds: Sequence[str]

    def improve(
        self, kind: str, size: int, progress: float, solver: cp_model.CpSolver, generator: np.random.Generator
    ) -> tuple[float, bool]:
        """The gain, and whether the neighbourhood was solved to the end."""

    def held(self) -> Ints: ...


@dataclass
class _Kind:
    name: str
    size: float = 4.0
    gain_a_second: float = 1.0


def solve(arena: Arena, seconds: float, seed: int) -> list[Point]:
    incumbent: Incumbent = (FixedIncumbent if arena.fixed else RotatingIncumbent)(arena, seed)
    kinds, started = [_Kind(name) for name in incumbent.kinds], time.monotonic()
    snapshots: list[Snapshot] = [(0.0, incumbent.held())]

    def search(core: int) -> None:
        generator = np.random.default_rng([seed, core])
        while (began := time.monotonic() - started) < seconds:
            rates = np.array([kind.gain_a_second for kind in kinds]) + 1e-9
            shares = LEAST_SHARE + rates / rates.sum()
            kind = kinds[generator.choice(len(kinds), p=shares / shares.sum())]
            solver = _solver(int(generator.integers(2**31)))
            gain, solved = incumbent.improve(kind.name, round(kind.size), began / seconds, solver, generator)
            now = time.monotonic() - started
            in_time = solved and now - began < PART_SECONDS
            kind.size = float(np.clip(kind.size * GROWTH ** (1 if in_time else -2), 2, 200))
            kind.gain_a_second += (gain / (now - began) - kind.gain_a_second) / 20
            if gain and now - snapshots[-1][0] > min(now / 4, seconds / SNAPSHOTS):
                snapshots.append((now, incumbent.held()))

    with ThreadPoolExecutor(cores := usable_cores()) as threads:
        list(threads.map(search, range(cores)))
    return arena.trace([*snapshots, (time.monotonic() - started, incumbent.held())])


def _solver(seed: int) -> cp_model.CpSolver:
    """On such small models, probing and the search for symmetry cost more than they save."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds, parameters.num_workers, parameters.random_seed = PART_SECONDS, 1, seed
    parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.max_presolve_iterations, parameters.linearization_level = 1, 2
    return solver
