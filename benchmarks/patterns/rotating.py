"""The service beside a flow of whole blocks, on generated problems of one long cycle.

The baseline, `../shared/block_flow.py`, runs in this process and stops at any rotation. The service is
called over loopback, and also seeks the best value, checks its rotation, and explains where there is
none. They take turns on each problem, and both are charged their processor time: for the service, that
of its process and of the call. A baseline that reaches BASELINE_SECONDS is stopped and charged just those,
which flatters it. Every rotation must pass the independent `../shared/check_rotation.py`.

The searches' constants were chosen on seeds below 11,000.
"""

import statistics
import time
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple
from unittest.mock import patch

import psutil
from ortools.sat.python import cp_model

from benchmarks.markdown import header, row
from benchmarks.patterns.generated import Table, is_wide, rotating_problem
from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from tests.outside import SHARED, checker
from tests.patterns.problems import events, from_table, weeks_of

SEEDS = range(20_000, 20_200)
BASELINE_SECONDS = 10


class Run(NamedTuple):
    seconds: float
    feasible: bool | None  # None: no answer in time
    value_proved: bool = False


class _OutOfTime(Exception):
    pass


def baseline(table: Table) -> Run:
    start, solve = time.process_time(), cp_model.CpSolver.solve

    def limited(solver: cp_model.CpSolver, model: cp_model.CpModel) -> cp_model.CpSolverStatus:
        """The baseline would take a solve that was cut short for a proof, so it must not see one."""
        while (left := start + BASELINE_SECONDS - time.process_time()) > 0:
            # CP-SAT's limit is on the wall clock, which runs ahead on a busy machine.
            solver.parameters.max_time_in_seconds = 3 * left
            if (status := solve(solver, model)) in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
                return status
        raise _OutOfTime

    with patch.object(cp_model.CpSolver, "solve", limited):
        try:
            feasible = checker("block_flow").solve(table) is not None
        except _OutOfTime:
            return Run(BASELINE_SECONDS, None)
    seconds = time.process_time() - start
    return Run(seconds, feasible) if seconds < BASELINE_SECONDS else Run(BASELINE_SECONDS, None)


@cache
def _children() -> list[psutil.Process]:
    """Finding them takes milliseconds, which must not be charged to a call."""
    return psutil.Process().children(recursive=True)


def service_time() -> float:
    """The processor time of this process, and of the service that it started."""
    return time.process_time() + sum(sum(child.cpu_times()[:2]) for child in _children())


def service(stub: PatternServiceStub, table: Table) -> Run:
    problem, start = from_table(table), service_time()
    last = events(stub, problem, 1)[-1]
    seconds = service_time() - start
    if last.HasField("end"):
        return Run(seconds, False if last.end.outcome == pb.SEARCH_OUTCOME_INFEASIBLE else None)
    check = checker("check_rotation")
    subcycles = [check.Subcycle(s.drivers_per_week, weeks_of(s)) for s in last.candidate.rotation.subcycles]
    if faults := check.check(table, subcycles)["faults"]:
        raise SystemExit(f"the service's rotation is not valid: {faults}")
    return Run(seconds, True, last.candidate.best_value_proved)


def compare(stub: PatternServiceStub, seeds: Iterable[int] = SEEDS) -> None:
    if missing := [name for name in ("block_flow.py", "check_rotation.py") if not (SHARED / name).exists()]:
        print(f"\nOne long cycle: not run, as ../shared/{missing[0]} is not beside the checkout.")
        return
    runs: dict[int, tuple[Run, Run]] = {}
    for seed in seeds:
        ours, theirs = runs[seed] = service(stub, table := rotating_problem(seed)), baseline(table)
        if {ours.feasible, theirs.feasible} == {True, False}:
            raise SystemExit(f"the service and the baseline disagree on seed {seed}")
    feasible = {seed for seed, pair in runs.items() if any(run.feasible for run in pair)}
    groups = {
        "with a rotation": feasible,
        "of those, wide": set(filter(is_wide, feasible)),
        "with none": runs.keys() - feasible,
    }
    header("Problems", "Solver", "No answer", "Total, s", "Median, s", "Slowest, s", "Best value proved")
    for name, group in groups.items():
        for solver, own in zip(
            ("service", "baseline"), zip(*map(runs.get, group), strict=True), strict=False
        ):
            seconds = [run.seconds for run in own]
            times = (f"{figure(seconds):.2f}" for figure in (sum, statistics.median, max))
            unanswered, proved = (
                sum(run.feasible is None for run in own),
                sum(run.value_proved for run in own),
            )
            row(f"{len(group)} {name}", solver, unanswered, *times, proved or "")
