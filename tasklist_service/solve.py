"""The one entry point of the search: a problem and an order in, progress and then a result out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from service_kit.fields import require
from tasklist_service.cancellation import Signal, never
from tasklist_service.conclude import CrewResult, conclude
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.limits import check_limit
from tasklist_service.model.options import Method, Order, SearchOptions, Style
from tasklist_service.model.periods import Periods
from tasklist_service.model.problem import Problem
from tasklist_service.outcome import Outcome, Search
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.assembly import Assembly
from tasklist_service.search.bounds import line_reach, rounding_bound
from tasklist_service.search.days_off.choice import choose_days_off
from tasklist_service.search.driver import Progress, drive
from tasklist_service.search.earlier import with_earlier
from tasklist_service.search.instance import Instance, prepare
from tasklist_service.search.open_duties import open_breaches
from tasklist_service.search.plain.subsets import plain_subsets
from tasklist_service.search.replan import Seating, seat_drivers
from tasklist_service.search.series import Series
from tasklist_service.search.staffing import members_of, staff
from tasklist_service.search.stop import Watch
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
    _check_crew(problem, book, order)
    chosen = choose_days_off(problem.crews, book, order, watch)
    crews, replan = [days_off.crew for days_off in chosen], order.replan
    own_lines = [order.style is Style.FIXED or days_off.own_lines for days_off in chosen]
    if replan and any(own_lines):
        chosen, own_lines = [replace(each, own_lines=True) for each in chosen], [True] * len(chosen)
    seatings = seat_drivers(problem, crews, own_lines[0], replan) if replan else [Seating() for _ in crews]
    all_periods, all_series = [Periods(crew) for crew in crews], []
    for number, (periods, days_off, seating) in enumerate(zip(all_periods, chosen, seatings, strict=True)):
        _check_size(periods, order.style, own_lines[number])
        watch.check()
        members = members_of(periods.crew, book)
        how = {"own_lines": own_lines[number], "cut_by_team": days_off.cut_by_team}
        staffed = staff(periods.crew, members, seating, **how) if members else ()
        instance = prepare(periods, book, order.style, options, days_off, staffed)
        watch.check()
        if replan:
            instance = with_earlier(instance, seating, replan.pinned)
        if options.method is Method.PLAIN_GRASP:
            instance = replace(
                instance, plain_subsets=plain_subsets(periods, instance.layout, instance.lists)
            )
        all_series.append(Series(instance, number, _least_deviation(instance)))
    with workers.lease() as lease:
        reason = yield from drive(all_series, lease, watch)
    for series in all_series if problem.allow_open else ():
        if series.best:
            open_breaches(series.instance, series.best.filling)
    search = Search(reason, min(series.finished for series in all_series), watch.elapsed)
    results = [
        CrewResult(Assembly(periods, series.instance, series.best.filling), seating, days_off.changed)
        for periods, series, seating, days_off in zip(all_periods, all_series, seatings, chosen, strict=True)
        if series.best
    ]
    yield conclude(problem, book, order, results, search, watch)


def _least_deviation(instance: Instance) -> float:
    layout = instance.layout
    reach = line_reach(layout, layout.shift)
    if instance.freedom != FIXED_DAYS:
        reach = np.zeros(len(layout.weeks)), np.full(len(layout.weeks), np.inf)
    return rounding_bound(layout, reach)


def _check_crew(problem: Problem, book: Rulebook, order: Order) -> None:
    plain = order.search.method is Method.PLAIN_GRASP
    require(not (plain and book.members), "search.method", "the plain GRASP takes no account of contracts")
    depots = {crew.depot for crew in problem.crews}
    for position, member in enumerate(book.members.values()):
        fault = f"no subcycle is for the depot of driver {member.name!r}"
        require(depots == {""} or member.depot in depots, f"problem.rules.crew[{position}].depot", fault)


def _check_size(periods: Periods, style: Style, own_lines: bool) -> None:
    rotation = periods.crew.rotation
    periods.check_size(sharing=style is Style.FIXED)
    weeks = sum(each.drivers * (rotation.horizon if own_lines else each.weeks) for each in rotation.subcycles)
    check_limit("max_roster_days", 7 * weeks, "problem.rotation")


def _with_a_budget(options: SearchOptions, problem: Problem) -> SearchOptions:
    """With no limit given: 5 s, and a second more for each 75 drivers, up to a minute."""
    if options.time_limit is None and options.iterations is None:
        return replace(options, time_limit=min(60, 5 + problem.rotation.drivers // 75))
    return options
