"""The one entry point of the search: a problem and an order in, progress and then a result out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from tasklist_service.limits import LIMITS
from tasklist_service.model.options import Order
from tasklist_service.model.problem import Problem
from tasklist_service.rules.book import Rulebook
from tasklist_service.saved import Saved, Tree, expect
from tasklist_service.search.budget import closing_seconds, with_a_budget
from tasklist_service.search.parameters import BALANCED, Parameters
from tasklist_service.search.result.conclude import CrewResult, conclude
from tasklist_service.search.result.open_duties import open_breaches
from tasklist_service.search.result.outcome import Outcome, SearchReport
from tasklist_service.search.runs.checkpoints import read_days_off, restore_runs, write_days_off, write_runs
from tasklist_service.search.runs.loop import Checkpoint, Progress, SearchLoop
from tasklist_service.search.runs.stop import Caller, StopReason, TimeShare, Watch
from tasklist_service.search.setup.crews import CrewSearch, set_up, strategy_for
from tasklist_service.workers.pool import Lease, Workers

Event = Progress | Checkpoint | Outcome
_NOBODY, _NOTHING = Caller(), Saved(None)


def solve(
    problem: Problem,
    book: Rulebook,
    order: Order,
    workers: Workers,
    caller: Caller = _NOBODY,
    saved: Saved = _NOTHING,
    parameters: Parameters = BALANCED,
    share: TimeShare | None = None,
) -> Iterator[Event]:
    """Yield progress and any checkpoints, and last the outcome. Raise Cancelled once the caller has gone.

    It goes on from `saved`, a Checkpoint's state. From an outcome's own state it gives that outcome again.
    With a `share`, it has only that part of the order's time limit.
    """
    style = strategy_for(order)
    order = replace(order, search=with_a_budget(order.search, problem.rotation, parameters))
    spent = saved["elapsed"].real(0, 1e3 * LIMITS["max_search_seconds"]) if saved else 0.0
    with workers.lease() as lease:
        closing = closing_seconds(problem.rotation, style.line_policy.usual_arrangement, parameters)
        watch = Watch(order.search.time_limit, caller, lambda: lease.waited, closing, spent)
        if share:
            watch = replace(watch, time_limit=share.seconds, limit_while_broken=share.while_broken)
        with _on_a_core(lease, watch) as sharing:
            crews = _set_up_from(saved, problem, book, order, parameters, sharing)
        runs, state = [crew.runs for crew in crews], partial(_state, problem, crews, watch)
        if saved and saved["ended"]:
            expect(all(each.best for each in runs), "best")
            reason = StopReason(saved["ended"].whole(1, len(StopReason)))
            elapsed = spent
        else:
            reason = yield from SearchLoop(runs, lease, watch, Checkpoint(state)).run()
            elapsed = watch.elapsed
        ended = state(False) | {"ended": reason.value, "elapsed": elapsed}
        report = SearchReport(reason, min(each.finished for each in runs), elapsed, ended)
        with _on_a_core(lease, watch) as sharing:
            results = [_result(problem, crew) for crew in crews]
            outcome = conclude(problem, book, order, style, results, report, sharing)
    yield outcome


@contextmanager
def _on_a_core(lease: Lease, watch: Watch) -> Iterator[Watch]:
    """Give a watch that, whenever it is checked, also lets other searches have their share."""
    with lease.turn(watch.check) as turn:

        def cancelled() -> bool:
            turn.give_way()
            return watch.cancelled()

        yield replace(watch, caller=replace(watch.caller, cancelled=cancelled))


def _state(problem: Problem, crews: Sequence[CrewSearch], watch: Watch, with_unfinished: bool) -> Tree:
    rotations = (crew.days_off.new_rotation for crew in crews)
    return {
        "elapsed": max(0.0, watch.elapsed),
        "days_off": list(map(write_days_off, problem.crews, rotations)),
        "series": [write_runs(crew.runs, with_unfinished) for crew in crews],
    }


def _set_up_from(
    saved: Saved, problem: Problem, book: Rulebook, order: Order, parameters: Parameters, watch: Watch
) -> list[CrewSearch]:
    """Each crew's search: as a checkpoint left it, or new where nothing is saved."""
    if not saved:
        return set_up(problem, book, order, parameters, watch)
    count = len(problem.crews)
    rotations = list(map(read_days_off, problem.crews, saved["days_off"].each(count, count)))
    crews = set_up(problem, book, order, parameters, watch, rotations)
    for crew, its_runs in zip(crews, saved["series"].each(count, count), strict=True):
        watch.check()
        restore_runs(crew.runs, its_runs)
    return crews


def _result(problem: Problem, crew: CrewSearch) -> CrewResult:
    assert crew.runs.best is not None
    strategy, filling = crew.runs.strategy, crew.runs.best.filling.copy()
    if problem.allow_open:
        open_breaches(strategy.instance, filling)
    return CrewResult(
        strategy.lists(crew.periods, filling), crew.seating, crew.days_off.new_rotation is not None
    )
