"""The one entry point of the search: a problem and an order in, progress and then a result out."""

from collections.abc import Iterator
from dataclasses import replace

from tasklist_service.cancellation import Signal, never
from tasklist_service.limits import check_limit
from tasklist_service.model.options import Method, Order, SearchOptions, Style
from tasklist_service.model.periods import Periods
from tasklist_service.model.problem import Problem
from tasklist_service.outcome import Outcome, conclude
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.assembly import Assembly
from tasklist_service.search.bounds import rounding_bound
from tasklist_service.search.driver import Progress, drive
from tasklist_service.search.instance import prepare
from tasklist_service.search.jobs import list_jobs
from tasklist_service.search.plain.subsets import plain_subsets
from tasklist_service.search.replan import Seating, seat_drivers
from tasklist_service.search.series import Series
from tasklist_service.search.stop import Watch
from tasklist_service.search.wishes import with_wishes
from tasklist_service.workers.pool import Workers


def solve(
    problem: Problem,
    book: Rulebook,
    order: Order,
    workers: Workers,
    cancelled: Signal = never,
    stopped: Signal = never,
) -> Iterator[Progress | Outcome]:
    """Yields progress, and last the outcome. Raises Cancelled once `cancelled()` is true."""
    options = _with_a_budget(order.search, problem)
    watch = Watch(options.time_limit, cancelled, stopped)
    replan = order.replan
    seatings = seat_drivers(problem, order.style, replan) if replan else [Seating() for _ in problem.crews]
    prepared, all_series = [], []
    for number, (crew, seating) in enumerate(zip(problem.crews, seatings, strict=True)):
        periods = Periods(crew)
        _check_size(periods, order.style)
        watch.check()
        jobs = list_jobs(periods)
        watch.check()
        instance = prepare(periods, jobs, order.style, options)
        watch.check()
        if replan:
            instance = with_wishes(instance, jobs, seating, replan.pinned)
        if options.method is Method.PLAIN_GRASP:
            instance = replace(instance, plain_subsets=plain_subsets(periods, jobs))
        floor = rounding_bound(instance.layout, order.style is Style.FIXED, crew.weekly_target)
        prepared.append((periods, jobs, instance))
        all_series.append(Series(instance, number, floor))
    with workers.lease() as lease:
        reason = yield from drive(all_series, lease, watch)
    elapsed, iterations = watch.elapsed, min(series.finished for series in all_series)
    assemblies = [
        Assembly(*parts, series.best.job)
        for parts, series in zip(prepared, all_series, strict=True)
        if series.best
    ]
    yield conclude(
        problem, book, order, list(zip(assemblies, seatings, strict=True)), watch, reason, iterations, elapsed
    )


def _check_size(periods: Periods, style: Style) -> None:
    rotation = periods.crew.rotation
    periods.check_size(sharing=style is Style.FIXED)
    weeks = sum(
        each.drivers * (rotation.horizon if style is Style.FIXED else each.weeks)
        for each in rotation.subcycles
    )
    check_limit("max_roster_days", 7 * weeks, "problem.rotation")


def _with_a_budget(options: SearchOptions, problem: Problem) -> SearchOptions:
    """With no limit given: 5 s, and a second more for each 75 drivers, up to a minute."""
    if options.time_limit is None and options.iterations is None:
        return replace(options, time_limit=min(60, 5 + problem.rotation.drivers // 75))
    return options
