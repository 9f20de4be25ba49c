"""Before the runs: each crew's days off, who sits on which line, and its problem as the kernels see it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from service_kit.fields import require
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.model.options import Method, Order, Style
from tasklist_service.model.periods import Periods
from tasklist_service.model.problem import Problem
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.days_off.choice import DaysOff, choose_days_off
from tasklist_service.search.days_off.finding import Found
from tasklist_service.search.fixed.plain.subsets import plain_subsets
from tasklist_service.search.result.bounds import line_reach, rounding_bound
from tasklist_service.search.runs.series import Series
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.earlier import with_earlier
from tasklist_service.search.setup.instance import Instance, prepare
from tasklist_service.search.setup.replan import Seating, seat_drivers
from tasklist_service.search.setup.size import check_size
from tasklist_service.search.setup.staffing import members_of, staff


@dataclass(frozen=True)
class CrewSearch:
    days_off: DaysOff
    periods: Periods
    seating: Seating
    series: Series


def set_up(
    problem: Problem, book: Rulebook, order: Order, watch: Watch, remembered: Sequence[Found | None]
) -> list[CrewSearch]:
    _check_crew(problem, book, order)
    chosen, replan = choose_days_off(problem.crews, book, order, watch, remembered), order.replan
    if order.style is Style.FIXED or (replan and any(each.own_lines for each in chosen)):
        chosen = [replace(each, own_lines=True) for each in chosen]
    crews = [days_off.crew for days_off in chosen]
    all_periods = [Periods(crew) for crew in crews]
    check_size(all_periods, [each.own_lines for each in chosen], order)
    seatings = (
        seat_drivers(problem, crews, chosen[0].own_lines, replan) if replan else [Seating() for _ in crews]
    )
    searches = []
    for number, (days_off, periods, seating) in enumerate(zip(chosen, all_periods, seatings, strict=True)):
        watch.check()
        instance = _instance(book, order, days_off, periods, seating)
        share = periods.crew.rotation.drivers / problem.rotation.drivers
        work = order.search.work * 1e6 * share if order.search.work else None
        searches.append(
            CrewSearch(days_off, periods, seating, Series(instance, number, _floor(instance), work))
        )
    return searches


def _instance(
    book: Rulebook, order: Order, days_off: DaysOff, periods: Periods, seating: Seating
) -> Instance:
    members, how = (
        members_of(periods.crew, book),
        {"own_lines": days_off.own_lines, "cut_by_team": days_off.cut_by_team},
    )
    staffed = staff(periods.crew, members, seating, **how) if members else ()
    instance = prepare(periods, book, order.style, order.search, days_off, staffed)
    if order.replan:
        instance = with_earlier(instance, seating, order.replan.pinned)
    if order.search.method is Method.PLAIN_GRASP:
        instance = replace(instance, plain_subsets=plain_subsets(periods, instance.layout, instance.lists))
    return instance


def _floor(instance: Instance) -> float:
    """No solution has a smaller deviation."""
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
