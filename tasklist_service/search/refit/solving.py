"""A search on a rotation that the caller gives, and from which an edited earlier roster may depart."""

from collections.abc import Iterator
from dataclasses import replace

from tasklist_service.model.options import Order
from tasklist_service.model.problem import Problem
from tasklist_service.rules.book import Rulebook
from tasklist_service.saved import Saved
from tasklist_service.search.refit.fitting import Occasion, refit
from tasklist_service.search.result.outcome import Outcome
from tasklist_service.search.runs.stop import Caller
from tasklist_service.search.solve import Event, solve
from tasklist_service.workers.pool import Workers


def build_lists(
    problem: Problem, book: Rulebook, order: Order, workers: Workers, caller: Caller, saved: Saved
) -> Iterator[Event]:
    """Yield what `solve` does. A re-plan is first fitted to the rotation, and its outcome restored."""
    if order.replan is None:
        yield from solve(problem, book, order, workers, caller, saved)
        return
    occasion = Occasion(
        problem.rotation,
        problem.table,
        book,
        problem.people,
        order.style,
        order.replan,
        problem.allow_open,
        is_given=True,
    )
    fitted = refit(occasion, caller.cancelled)
    for event in solve(fitted.problem, book, replace(order, replan=fitted.replan), workers, caller, saved):
        yield fitted.restored(event) if isinstance(event, Outcome) else event
