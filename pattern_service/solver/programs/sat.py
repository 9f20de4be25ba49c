"""Runs CP-SAT on many small models, so that its answers repeat and a watch can stop it."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from pattern_service.network.graph import Integers
from pattern_service.solver.parameters import ProgramParameters
from pattern_service.solver.watch import WORK_PER_SECOND, Watch

_POLL_SECONDS = 0.05
_WORK_PER_EFFORT = 2 * WORK_PER_SECOND


class SatResult(NamedTuple):
    """What CP-SAT found. It is `complete` if it proved the optimum, or that there is no solution."""

    solution: Integers | None  # every variable's value
    complete: bool
    bound: float  # on the objective


def solve(
    model: cp_model.CpModel, watch: Watch, effort: float, parameters: ProgramParameters, hard: bool = False
) -> SatResult:
    """Solve within `effort`, in CP-SAT's deterministic seconds, which are the same on every run.

    Most of these models are settled sooner without cutting planes, so those come only on a second try.
    A `hard` model, which some other search has failed on already, gets them at once.
    """
    if hard:
        return _solve(model, watch, effort, cuts=True)
    first = _solve(model, watch, min(effort / 2, parameters.effort_without_cuts), cuts=False)
    if first.complete or watch.work_left < 0:
        return first
    second = _solve(model, watch, effort, cuts=True)
    if second.solution is None and first.solution is not None:
        return first
    return second


def _solve(model: cp_model.CpModel, watch: Watch, effort: float, cuts: bool) -> SatResult:
    watch.check()
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = 1
    settings.catch_sigint_signal = False
    settings.max_deterministic_time = min(effort, (watch.work_left + 1) / _WORK_PER_EFFORT)
    # These models are small and have tight relaxations: presolve and probing cost more than they save.
    settings.linearization_level = 2
    settings.cut_level = int(cuts)
    settings.add_lp_constraints_lazily = False
    settings.cp_model_presolve = False
    settings.cp_model_probing_level = 0
    settings.symmetry_level = 0
    with _GUARD.over(solver, watch):
        status = solver.solve(model)
    watch.check()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(model.validate())
    watch.work += (
        1_000 + 20 * len(model.proto.variables) + round(_WORK_PER_EFFORT * solver.deterministic_time)
    )
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    solution = np.array(list(solver.response_proto.solution), np.int64) if found else None
    return SatResult(solution, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), solver.best_objective_bound)


def dot(variables: Sequence[cp_model.IntVar], weights: Integers) -> cp_model.LinearExpr:
    """Give the weighted sum of the variables, leaving out those whose weight is 0."""
    used = np.flatnonzero(weights)
    return cp_model.LinearExpr.weighted_sum([variables[at] for at in used.tolist()], weights[used].tolist())


class _Guard:
    """One thread that stops each running solver whose watch says so, and ends when there is none.

    It asks again and again, because a stop that comes before the solve has begun is lost.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: dict[cp_model.CpSolver, Watch] = {}
        self._awake = False

    @contextmanager
    def over(self, solver: cp_model.CpSolver, watch: Watch) -> Iterator[None]:
        with self._lock:
            self._running[solver] = watch
            if not self._awake:
                threading.Thread(target=self._patrol, name="sat-guard", daemon=True).start()
                self._awake = True
        try:
            yield
        finally:
            with self._lock:
                del self._running[solver]

    def _patrol(self) -> None:
        while True:
            time.sleep(_POLL_SECONDS)
            with self._lock:
                if not self._running:
                    self._awake = False
                    return
                for solver, watch in self._running.items():
                    if watch.stopped():
                        solver.stop_search()


_GUARD = _Guard()
