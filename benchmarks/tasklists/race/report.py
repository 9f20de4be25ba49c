"""How much sooner the search has what the best of its rivals ends with.

All methods get the same days off and list lengths, the same cores, and the search's own greedy start. Rosters
are ranked as the search ranks its runs. For rotating lists that is by breaches, and then by one cost of
hours and all the aims. For fixed lists it is by breaches, lists, floating entries, borrowed entries and
deviation; there the general solvers choose the lists, and their floating days are filled off the clock.

For each seed the *mark* is the best rival's last roster, and its time is when that rival first had it. The
search paces itself to its limit, so it is called with ever longer limits until it is at least as good. Its
time is the caller's, through gRPC to a warm service.
"""

import math
import time
from collections.abc import Callable
from statistics import median

from benchmarks.markdown import header, row
from benchmarks.tasklists.cases import OWN_ROTATIONS, ROOT, load, search
from benchmarks.tasklists.race import cp_sat, timefold
from benchmarks.tasklists.race.arena import Arena, Point
from benchmarks.tasklists.race.plot import OURS, Traces, plot
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client
from tasklist_service.search.strategy import Score

CASES = [
    ("chapter", "fixed", 30),
    ("lynchburg", "rotating", 30),
    ("spring-creek", "rotating", 30),
    ("oslo", "rotating", 30),
    ("brooklyn", "rotating", 60),
]
FIRST_LIMIT, STEP, PLOTTED_STEP = 0.1, 2**0.5, 3
PLOT = ROOT / "out/race.png"

Rival = Callable[[Arena, float, int], list[Point]]


def report(client: Client, seeds: range) -> None:
    rivals: dict[str, Rival] = {"CP-SAT": cp_sat.solve, "Timefold": timefold.solve}
    if reason := timefold.why_not():
        print(f"\nTimefold did not run: {reason}")
        del rivals["Timefold"]
    header("Table", "Limit", *rivals, OURS, "Best rival has its last at, s", "We do at, s", "Times sooner")
    plotted = {}
    for name, style, seconds in CASES:
        if problem := load(client, name):
            arena = Arena(problem if name in OWN_ROTATIONS else _planned(client, problem), style)
            plotted[name] = arena, _race(client, name, arena, rivals, seconds, seeds)
    for name, (arena, traces) in plotted.items():
        if "plain GRASP" in traces:
            print(f"\n{name}, plain GRASP: {arena.words(traces['plain GRASP'][-1].rank)}")
    print(f"\n{plot(plotted, PLOT)}")


def _planned(client: Client, problem: pb.TaskListProblem) -> pb.TaskListProblem:
    """On the days off and list lengths of a short `plan`."""
    return client.plan(problem.duties, None, pb.LIST_STYLE_ROTATING, pb.SearchOptions(work=16)).problem


def _race(
    client: Client, name: str, arena: Arena, rivals: dict[str, Rival], seconds: float, seeds: range
) -> Traces:
    """Prints the table's row, and gives the first seed's traces."""
    runs = [{rival: solve(arena, seconds, seed) for rival, solve in rivals.items()} for seed in seeds]
    marks = [min((trace[-1] for trace in run.values()), key=lambda point: point[::-1]) for run in runs]
    times = []
    for seed, run, mark in zip(seeds, runs, marks, strict=True):
        run[OURS] = _ever_longer(client, arena, seconds, seed, mark.rank, plotted=seed == seeds[0])
        times.append(next((point.seconds for point in run[OURS] if point.rank <= mark.rank), math.inf))
    if arena.fixed:
        plain = _call(client, arena, seconds, seeds[0], method=pb.SEARCH_METHOD_PLAIN_GRASP)
        runs[0]["plain GRASP"] = [plain]
    ratios = sorted(mark.seconds / ours for mark, ours in zip(marks, times, strict=True))
    lasts = (sorted(run[method][-1].rank for run in runs)[len(runs) // 2] for method in (*rivals, OURS))
    row(
        *(name, f"{seconds} s", *map(arena.words, lasts)),
        *(f"{median(mark.seconds for mark in marks):.1f}", f"{median(times):.2f}"),
        f"{median(ratios):.1f} ({ratios[0]:.1f} to {ratios[-1]:.1f})",
    )
    return runs[0]


def _ever_longer(
    client: Client, arena: Arena, seconds: float, seed: int, mark: Score, plotted: bool
) -> list[Point]:
    """Up to the mark, and last the rivals' whole limit. A plotted trace also has some points between."""
    points, limit = [], FIRST_LIMIT
    while limit < seconds / STEP:
        points.append(_call(client, arena, limit, seed))
        if min(point.rank for point in points) > mark:
            limit = max(limit, 0.8 * points[-1].seconds) * STEP
        else:
            limit = limit * PLOTTED_STEP if plotted else seconds
    return [*points, _call(client, arena, seconds, seed)]


def _call(client: Client, arena: Arena, limit: float, seed: int, **more: int) -> Point:
    started = time.monotonic()
    plan = search(client, arena.problem, arena.style, limit, seed, **more)
    return Point(time.monotonic() - started, arena.rank_plan(plan))
