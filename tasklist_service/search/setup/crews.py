"""Before the runs: each crew's days off, who sits on which line, and its problem as the kernels see it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from service_kit.fields import require
from tasklist_service.model.members import Member
from tasklist_service.model.options import Method, Order, Style
from tasklist_service.model.periods import Periods
from tasklist_service.model.problem import Problem
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.budget import check_size
from tasklist_service.search.days_off.choice import DaysOff, choose_days_off
from tasklist_service.search.days_off.finding import NewRotation
from tasklist_service.search.fixed.plain.strategy import PlainGrasp
from tasklist_service.search.fixed.strategy import FixedLists
from tasklist_service.search.parameters import Parameters, for_hours_only
from tasklist_service.search.result.bounds import least_deviation
from tasklist_service.search.rotating.strategy import RotatingLists
from tasklist_service.search.runs.crew_runs import CrewRuns
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.earlier import lay_earlier, with_column_pools
from tasklist_service.search.setup.instance import make_instance
from tasklist_service.search.setup.layout import lay_out
from tasklist_service.search.setup.replan import Seating, seat_drivers
from tasklist_service.search.setup.staffing import members_of, staff
from tasklist_service.search.strategy import Strategy

STRATEGIES: dict[tuple[Style, Method], type[Strategy[Any]]] = {
    (Style.FIXED, Method.TUNED): FixedLists,
    (Style.FIXED, Method.PLAIN_GRASP): PlainGrasp,
    (Style.ROTATING, Method.TUNED): RotatingLists,
}


@dataclass(frozen=True)
class CrewSearch:
    days_off: DaysOff
    periods: Periods
    seating: Seating
    runs: CrewRuns


def strategy_for(order: Order) -> type[Strategy[Any]]:
    return STRATEGIES[order.style, order.search.method]


def set_up(
    problem: Problem,
    book: Rulebook,
    order: Order,
    parameters: Parameters,
    watch: Watch,
    remembered: Sequence[NewRotation | None] = (),
) -> list[CrewSearch]:
    """Each crew's search, before its first run. `remembered` has the days off of a checkpoint."""
    _check_people(problem, order)
    style = strategy_for(order)
    members = [members_of(crew, problem.people) for crew in problem.crews]
    policy = style.line_policy(problem.crews, members, order, book.hours_only, parameters)
    chosen = choose_days_off(policy, book, watch, remembered)
    all_periods = [Periods(each.crew) for each in chosen]
    arrangements = [each.arrangement for each in chosen]
    check_size(style, list(zip(all_periods, arrangements, strict=True)), order.search.time_limit, parameters)
    seatings = [Seating() for _ in chosen]
    if order.replan:
        # Own lines apart, the crews of a re-plan all have one arrangement.
        usual = min(chosen, key=lambda each: each.crew.rotation.has_own_lines).arrangement
        seatings = seat_drivers(problem, [each.crew for each in chosen], usual, order.replan)
    searches = []
    for number, (days_off, periods, seating) in enumerate(zip(chosen, all_periods, seatings, strict=True)):
        watch.check()
        strategy = _prepare(book, order, parameters, days_off, periods, members[number], seating)
        share = periods.crew.rotation.drivers / problem.rotation.drivers
        work = order.search.work * 1e6 * share if order.search.work else None
        runs = CrewRuns(strategy, number, least_deviation(strategy.instance), work)
        searches.append(CrewSearch(days_off, periods, seating, runs))
    return searches


def _prepare(
    book: Rulebook,
    order: Order,
    parameters: Parameters,
    days_off: DaysOff,
    periods: Periods,
    members: Sequence[Member],
    seating: Seating,
) -> Strategy[Any]:
    style, crew, arrangement = strategy_for(order), days_off.crew, days_off.arrangement
    by_line = staff(crew, arrangement, members, seating, days_off.cut_by_team) if members else ()
    layout = lay_out(crew, arrangement, days_off.weekend_quotas, by_line)
    if order.replan and (crew.allow_open or crew.rotation.has_own_lines):
        layout = with_column_pools(layout, seating, order.replan.pinned, crew.allow_open)
    shapes = [*book.shapes(layout.frame), *days_off.shapes(layout.frame)]
    tuned = for_hours_only(parameters) if book.hours_only else style.tuned(parameters)
    instance = make_instance(crew, layout, shapes, book.week_start, days_off.freedom, order.search, tuned)
    strategy = style.prepare(instance, periods, shapes)
    if order.replan:
        return strategy.staying_near(*lay_earlier(layout, seating, order.replan.pinned))
    return strategy


def _check_people(problem: Problem, order: Order) -> None:
    if order.search.method is Method.PLAIN_GRASP:
        require(not problem.people, "search.method", "the plain GRASP takes no account of contracts")
    depots = {crew.depot for crew in problem.crews}
    for position, member in enumerate(problem.people.values()):
        fault = f"no subcycle is for the depot of driver {member.name!r}"
        require(depots == {""} or member.depot in depots, f"problem.rules.crew[{position}].depot", fault)
