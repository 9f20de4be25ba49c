"""How much sooner the search reaches what the best of its rivals has after 60 s.

The rivals are the chapter's plain GRASP, a direct CP-SAT model and Timefold's local search. All get the same
rotation and the same priorities, and the general solvers start from the search's own greedy construction.
In the fixed style they choose the lists, and their floating days are filled for them, off the clock.

Every roster is ranked by the search's own order of priorities: for fixed lists by broken rules, lists,
floating entries, borrowed entries and deviation; for rotating lists by broken rules and then one cost, of
deviation, changes of duty and days away. The mark is the best roster of any rival on any seed. The search is
run through a warm service with ever longer limits until it is at least as good, both in that order and in
deviation alone; its time is the caller's.
"""

import time
from collections.abc import Callable
from functools import partial
from statistics import median

from benchmarks.markdown import header, row
from benchmarks.tasklists import rival_cp_sat, rival_timefold
from benchmarks.tasklists.arena import Arena, Rank
from benchmarks.tasklists.cases import load, search, span
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client

SECONDS = 60
LIMITS = (0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 5, 10, 20, 60)
CASES = [("chapter", "fixed"), ("lynchburg", "rotating"), ("spring-creek", "rotating")]


def report(client: Client, seeds: range) -> None:
    header("Table", "Style", "Method", "Time, s", "Best of the seeds", "Worst", "Sooner, median (least)")
    for name, style in CASES:
        if problem := load(client, name):
            _race(client, problem, style, seeds, partial(row, name, style))


def _race(client: Client, problem: pb.TaskListProblem, style: str, seeds: range, show: Callable) -> None:
    arena = Arena(problem, style)

    def plain(arena: Arena, seconds: float, seed: int) -> Rank:
        return arena.rank_plan(
            search(client, problem, style, seconds, seed, method=pb.SEARCH_METHOD_PLAIN_GRASP)
        )

    rivals = {"plain GRASP": plain} if style == "fixed" else {}
    rivals["CP-SAT"] = rival_cp_sat.solve
    if reason := rival_timefold.why_not():
        show("Timefold", "", f"did not run: {reason}", "", "")
    else:
        rivals["Timefold"] = rival_timefold.solve
    marks = []
    for rival, solve in rivals.items():
        ranks = sorted(solve(arena, SECONDS, seed) for seed in seeds)
        marks.append(ranks[0])
        show(rival, SECONDS, arena.words(ranks[0]), arena.words(ranks[-1]), "")
    times, ranks = zip(*(_catch_up(client, arena, min(marks), seed) for seed in seeds), strict=True)
    sooner = f"{SECONDS / median(times):.0f}× ({SECONDS / max(times):.0f}×)"
    show("this search", span(times, 2), arena.words(min(ranks)), arena.words(max(ranks)), sooner)


def _catch_up(client: Client, arena: Arena, mark: Rank, seed: int) -> tuple[float, Rank]:
    for limit in LIMITS:
        started = time.monotonic()
        plan = search(client, arena.problem, arena.style, limit, seed)
        seconds, rank = time.monotonic() - started, arena.rank_plan(plan)
        if rank <= mark and rank[-1] <= mark[-1]:
            return seconds, rank
    return float("inf"), rank
