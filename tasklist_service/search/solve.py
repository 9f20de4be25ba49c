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
from tasklist_service.search.result.assembly import Assembly
from tasklist_service.search.result.conclude import CrewResult, conclude
from tasklist_service.search.result.open_duties import open_breaches
from tasklist_service.search.result.outcome import Outcome, Search
from tasklist_service.search.runs.checkpoints.days_off import read_days_off, write_days_off
from tasklist_service.search.runs.checkpoints.runs import restore_series, write_series
from tasklist_service.search.runs.loop import Checkpoint, Driver, Progress
from tasklist_service.search.runs.stop import Caller, StopReason, Watch
from tasklist_service.search.setup.crews import CrewSearch, set_up
from tasklist_service.search.setup.size import closing_seconds, with_a_budget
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
) -> Iterator[Event]:
    """Yields progress and any checkpoints, and last the outcome. Raises Cancelled once the caller has gone.

    It goes on from `saved`, a Checkpoint's state. From an outcome's own state it gives that outcome again.
    """
    order = replace(order, search=with_a_budget(order.search, problem.rotation))
    spent = saved["elapsed"].real(0, 1e3 * LIMITS["max_search_seconds"]) if saved else 0.0
    with workers.lease() as lease:
        closing = closing_seconds(problem.rotation, order.style)
        watch = Watch(order.search.time_limit, caller, lambda: lease.waited, closing, spent)
        with _on_a_core(lease, watch) as sharing:
            crews = (
                _restored(problem, book, order, sharing, saved)
                if saved
                else set_up(problem, book, order, sharing, ())
            )
        state = partial(_state, problem, crews, watch)
        if saved and saved["ended"]:
            expect(all(crew.series.best for crew in crews), "best")
            reason, elapsed = StopReason(saved["ended"].whole(1, len(StopReason))), spent
        else:
            reason = yield from Driver(
                [crew.series for crew in crews], lease, watch, Checkpoint(state)
            ).drive()
            elapsed = watch.elapsed
        ended = state(False) | {"ended": reason.value, "elapsed": elapsed}
        search = Search(reason, min(crew.series.finished for crew in crews), elapsed, ended)
        with _on_a_core(lease, watch) as sharing:
            outcome = conclude(
                problem, book, order, [_result(problem, crew) for crew in crews], search, sharing
            )
    yield outcome


@contextmanager
def _on_a_core(lease: Lease, watch: Watch) -> Iterator[Watch]:
    """Gives a watch that, whenever it is checked, also lets other searches have their share."""
    with lease.turn(watch.check) as turn:

        def cancelled() -> bool:
            turn.give_way()
            return watch.cancelled()

        yield replace(watch, caller=replace(watch.caller, cancelled=cancelled))


def _state(problem: Problem, crews: Sequence[CrewSearch], watch: Watch, with_runs: bool) -> Tree:
    found = (crew.days_off.found for crew in crews)
    return {
        "elapsed": max(0.0, watch.elapsed),
        "days_off": list(map(write_days_off, problem.crews, found)),
        "series": [write_series(crew.series, with_runs) for crew in crews],
    }


def _restored(problem: Problem, book: Rulebook, order: Order, watch: Watch, saved: Saved) -> list[CrewSearch]:
    count = len(problem.crews)
    found = list(map(read_days_off, problem.crews, saved["days_off"].each(count, count)))
    crews = set_up(problem, book, order, watch, found)
    for crew, series in zip(crews, saved["series"].each(count, count), strict=True):
        watch.check()
        restore_series(crew.series, series)
    return crews


def _result(problem: Problem, crew: CrewSearch) -> CrewResult:
    assert crew.series.best is not None
    instance, filling = crew.series.instance, crew.series.best.filling.copy()
    if problem.allow_open:
        open_breaches(instance, filling)
    return CrewResult(
        Assembly(crew.periods, instance, filling), crew.seating, crew.days_off.found is not None
    )
