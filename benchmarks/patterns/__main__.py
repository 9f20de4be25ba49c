"""`python -m benchmarks.patterns [PART...]`: the pattern service's speed, as Markdown tables.

The parts `rotating` and `hard` have their methods in their own modules.

In `cases` and `operators`, each time is the median wall-clock time of five calls to one warm service on
loopback, from sending the problem to receiving the last candidate asked for. The service keeps no
answer between calls. The plain model (see `plain.py`) runs in this process, in turn with the service,
and the two must agree on every decomposition and value. The Musliu instances are other people's data,
and are left out where `../shared` is absent.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.markdown import header, row
from benchmarks.patterns import hard, plain, rotating
from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from fairrota_client.rpc.transport import local_service
from tests.outside import SHARED
from tests.patterns.problems import candidates, example, first, from_file, operator, values

REPEATS = 5
DEMANDS = {
    "Lynchburg": (28, 19, 18),
    "Spring Creek": (166, 79, 38),
    "Brooklyn": (2043, 1516, 1225),
    "Brooklyn × 10": (20430, 15160, 12250),
}
ORDERS = {"fewest subcycles": pb.CANDIDATE_ORDER_FEWEST_SUBCYCLES, "balanced": pb.CANDIDATE_ORDER_BALANCED}


def timed(*works: Callable[[], Any]) -> list[tuple[float, Any]]:
    """For each, its median seconds and its last result. They take turns, so they meet the same noise."""
    runs: list[list[tuple[float, Any]]] = [[] for _ in works]
    for _ in range(REPEATS):
        for work, own in zip(works, runs, strict=True):
            start = time.perf_counter()
            result = work()
            own.append((time.perf_counter() - start, result))
    return [(statistics.median(seconds for seconds, _ in own), own[-1][1]) for own in runs]


def cases(stub: PatternServiceStub) -> None:
    header("Problem", "Asked for", "Seconds", "Result")
    page = pb.ListRotationsRequest(problem=example("one-shift"), page_size=1000)
    (streamed, found), (paged, on_page), (theirs, expected) = timed(
        lambda: values(candidates(stub, example("one-shift"))),
        lambda: values(stub.ListRotations(page).candidates),
        lambda: dict(plain.candidates([25] * 5 + [21, 18], 33, max_weeks=7, max_subcycles=3, min_patterns=5)),
    )
    if not found == on_page == expected:
        raise SystemExit("the service and the plain model disagree on one-shift")
    row("one-shift, plain CP-SAT", "all", f"{theirs:.3f}", f"{len(expected)} candidates")
    for how, ours in ("all, streamed", streamed), ("all, as one page", paged):
        row("one-shift", how, f"{ours:.3f}", f"the same, {theirs / ours:.1f} times faster")
    for name in "one-shift-six-days", "post-office":
        ((seconds, found),) = timed(partial(candidates, stub, example(name)))
        row(name, "all", f"{seconds:.3f}", f"{len(found)} candidates")
    for name in "one-shift", "three-shifts":
        ((seconds, found),) = timed(partial(first, stub, example(name)))
        row(name, "first", f"{seconds:.3f}", f"`{found.figures.decomposition}`, value {found.figures.value}")
    if instances := [from_file(path) for path in sorted((SHARED / "cases" / "musliu").glob("*.toml"))]:
        ((seconds, found),) = timed(lambda: [first(stub, instance) for instance in instances])
        proved = sum(candidate.best_value_proved for candidate in found)
        row(
            f"{len(found)} Musliu instances",
            "first",
            f"{seconds:.3f} in all",
            f"{proved} of proved best value",
        )


def operators(stub: PatternServiceStub) -> None:
    header(
        "Demand", "Order", "Seconds to the first", "Drivers", "Subcycles", "Value", "Weekend gap", "Horizon"
    )
    for name, demand in DEMANDS.items():
        for label, order in ORDERS.items():
            ((seconds, found),) = timed(partial(first, stub, operator(*demand), order=order))
            figures = found.figures
            crew = figures.drivers, len(figures.subcycles), figures.value
            row(name, label, f"{seconds:.3f}", *crew, f"{figures.weekend_gap:.2f}", figures.horizon_weeks)


PARTS = {"cases": cases, "operators": operators, "rotating": rotating.compare, "hard": hard.first_candidates}


def main() -> None:
    if unknown := set(sys.argv[1:]) - PARTS.keys():
        raise SystemExit(f"no such part: {min(unknown)}. The parts are {', '.join(PARTS)}")
    with local_service("pattern_service") as service:
        for name in sys.argv[1:] or PARTS:
            PARTS[name](PatternServiceStub(service.channel()))


if __name__ == "__main__":
    main()
