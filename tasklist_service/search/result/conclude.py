"""From each crew's best solution to the outcome: the rotation, the lists, the roster and its measure."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, filterfalse
from typing import Any

from tasklist_service.cancellation import until
from tasklist_service.checking.evaluation.of_roster import evaluate_roster
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.model.options import Order
from tasklist_service.model.problem import Problem
from tasklist_service.model.result import OffTarget, TaskList
from tasklist_service.model.roster import Driver, Roster, first_week, from_week
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.result.crew_lists import CrewLists, Place
from tasklist_service.search.result.outcome import Outcome, SearchReport
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.replan import Seating
from tasklist_service.search.strategy import Strategy


@dataclass(frozen=True)
class CrewResult:
    lists: CrewLists
    seating: Seating
    days_off_changed: bool


def conclude(
    problem: Problem,
    book: Rulebook,
    order: Order,
    style: type[Strategy[Any]],
    crews: Sequence[CrewResult],
    report: SearchReport,
    watch: Watch,
) -> Outcome:
    """The roster is measured afresh, by code that knows nothing of the search."""
    rotation, places = None, [_given_places(crew.lists) for crew in crews]
    if any(crew.days_off_changed for crew in crews):
        rotation, places = _new_rotation(problem.rotation, [crew.lists for crew in crews])
    horizon = math.lcm(*(crew.lists.periods.crew.rotation.horizon for crew in crews))
    earlier = [driver.name for driver in order.replan.roster.drivers] if order.replan else []
    taken = order.replan.leavers.union(earlier) if order.replan else frozenset()
    numbers = filterfalse(taken.__contains__, map(str, count(1)))
    lists: list[TaskList] = []
    drivers: list[Driver] = []
    off_target, bound = [], 0.0
    for crew, its_places in until(watch.cancelled, zip(crews, places, strict=True)):
        seats = ((line, start) for line in crew.lists.order for start in crew.lists.seats[line].starts)
        names = {seat: crew.seating.names.get(seat) or next(numbers) for seat in seats}
        list_names = {}
        for line, task_list, its_drivers in until(
            watch.cancelled, crew.lists.build(names, its_places, horizon)
        ):
            lists.append(task_list)
            drivers += its_drivers
            list_names[line] = task_list.name
        off_target += [
            OffTarget(list_names[line], gap * horizon, why) for line, gap, why in crew.lists.off_target()
        ]
        bound += crew.lists.lower_bound() * horizon
    place_of = {name: place for place, name in enumerate(problem.people or earlier)}
    drivers.sort(key=lambda driver: place_of.get(driver.name, len(place_of)))
    roster, subcycles = Roster(tuple(drivers)), (rotation or problem.rotation).subcycles
    depots = [subcycles[driver.subcycle or 0].depot for driver in drivers] if subcycles[0].depot else []
    evaluation = evaluate_roster(problem.table, book, roster, watch.cancelled, depots, people=problem.people)
    return Outcome(
        order=order,
        rotation=rotation,
        lists=tuple(lists),
        roster=roster,
        evaluation=evaluation,
        lower_bound=bound,
        bound_conditions=style.bound_conditions,
        off_target=tuple(off_target),
        style_notices=tuple(style.notices(evaluation)),
        search=report,
    )


def _given_places(lists: CrewLists) -> list[Place]:
    return [(lists.periods.crew.numbers[seat.subcycle], 0) for seat in lists.seats]


def _new_rotation(given: Rotation, crews: Sequence[CrewLists]) -> tuple[Rotation, list[list[Place]]]:
    """The rotation that the lines now make, and each line's place in it.

    Lists whose days off the runs moved make one subcycle where they are alike, from whichever week.
    """
    numbers: dict[tuple[str, tuple[str, ...], int | None], int] = {}
    drivers_per_week: Counter[int] = Counter()
    places: list[list[Place]] = []
    for lists in crews:
        crew, arrangement = lists.periods.crew, lists.instance.layout.arrangement
        places.append([])
        for line, seat in enumerate(lists.seats):
            own = crew.rotation.subcycles[seat.subcycle].days
            if lists.instance.freedom == FIXED_DAYS:
                week = 0
                given_number, days = arrangement.as_given(own, given, crew.numbers[seat.subcycle])
            else:
                week = first_week(lists.shifts(line))
                given_number, days = None, from_week(lists.shifts(line), week)
            number = numbers.setdefault((crew.depot, days, given_number), len(numbers))
            if seat.start == 0:
                drivers_per_week[number] += len(own) // len(days)
            places[-1].append((number, week))
    subcycles = (
        Subcycle(drivers_per_week[number], days, depot) for (depot, days, _), number in numbers.items()
    )
    return Rotation(tuple(subcycles)), places
