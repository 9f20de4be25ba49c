"""From each crew's best solution to the outcome: the rotation, the lists, the roster and its measure."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from tasklist_service.cancellation import until
from tasklist_service.checking.evaluation.of_roster import evaluate_roster
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.model.options import Order
from tasklist_service.model.problem import Problem
from tasklist_service.model.result import OffTarget, TaskList
from tasklist_service.model.roster import Driver, Kind, Roster, first_week, from_week
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.result.assembly import Assembly, Place
from tasklist_service.search.result.bounds import list_bound, rounding_bound
from tasklist_service.search.result.outcome import Outcome, Search
from tasklist_service.search.result.reach import out_of_reach
from tasklist_service.search.result.relaxation import relaxation_bound
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.replan import Seating


@dataclass(frozen=True)
class CrewResult:
    assembly: Assembly
    seating: Seating
    days_off_changed: bool


def conclude(
    problem: Problem, book: Rulebook, order: Order, crews: Sequence[CrewResult], search: Search, watch: Watch
) -> Outcome:
    """The roster is measured afresh, by code that knows nothing of the search."""
    rotation, places = (
        _new_rotation(problem, crews)
        if any(crew.days_off_changed for crew in crews)
        else _same_rotation(crews)
    )
    horizon = math.lcm(*(crew.assembly.periods.crew.rotation.horizon for crew in crews))
    earlier = (
        {driver.name: place for place, driver in enumerate(order.replan.roster.drivers)}
        if order.replan
        else {}
    )
    numbers = (name for name in map(str, count(1)) if name not in earlier)
    lists: list[TaskList] = []
    drivers: list[Driver] = []
    off_target, bound = [], 0.0
    for crew, its_places in until(watch.cancelled, zip(crews, places, strict=True)):
        assembly = crew.assembly
        seats = ((line, start) for line in assembly.order for start in assembly.starts(line))
        names = {seat: crew.seating.names.get(seat) or next(numbers) for seat in seats}
        list_names = {}
        for line, task_list, its_drivers in until(
            watch.cancelled, assembly.build(names, its_places, horizon)
        ):
            lists.append(task_list)
            drivers += its_drivers
            list_names[line] = task_list.name
        gaps = out_of_reach(assembly)
        off_target += [OffTarget(list_names[line], gap * horizon, why) for line, gap, why in gaps]
        bound += _bound(assembly) * horizon
    order_of = {name: place for place, name in enumerate(book.members)} or earlier
    drivers.sort(key=lambda driver: order_of.get(driver.name, len(order_of)))
    roster, subcycles = Roster(tuple(drivers)), (rotation or problem.rotation).subcycles
    depots = [subcycles[driver.subcycle or 0].depot for driver in drivers] if subcycles[0].depot else []
    evaluation = evaluate_roster(problem.table, book, roster, watch.cancelled, depots)
    return Outcome(order, rotation, tuple(lists), roster, evaluation, bound, tuple(off_target), search)


def _same_rotation(crews: Sequence[CrewResult]) -> tuple[Rotation | None, list[list[Place]]]:
    assemblies = (crew.assembly for crew in crews)
    return None, [
        [(each.periods.crew.numbers[seat.subcycle], 0) for seat in each.seats] for each in assemblies
    ]


def _new_rotation(problem: Problem, crews: Sequence[CrewResult]) -> tuple[Rotation | None, list[list[Place]]]:
    """Lists whose days off moved make one subcycle where they are alike, from whichever week.

    Any other rotating list keeps to one of the caller's subcycles, however many turns of it it has.
    """
    numbers: dict[tuple[str, tuple[str, ...], int | None], int] = {}
    drivers_per_week: Counter[int] = Counter()
    places: list[list[Place]] = []
    for assembly in (crew.assembly for crew in crews):
        crew = assembly.periods.crew
        places.append([])
        for line, seat in enumerate(assembly.seats):
            own = crew.rotation.subcycles[seat.subcycle].days
            if assembly.instance.layout.own_lines:
                given, days, week = None, own, 0
            elif assembly.instance.freedom == FIXED_DAYS:
                given = crew.numbers[seat.subcycle]
                days, week = own[: len(problem.rotation.subcycles[given].days)], 0
            else:
                given, week = None, first_week(assembly.shifts(line))
                days = from_week(assembly.shifts(line), week)
            number = numbers.setdefault((crew.depot, days, given), len(numbers))
            drivers_per_week[number] += (seat.start == 0) * len(own) // len(days)
            places[-1].append((number, week))
    subcycles = (
        Subcycle(drivers_per_week[number], days, depot) for (depot, days, _), number in numbers.items()
    )
    return Rotation(tuple(subcycles)), places


def _bound(assembly: Assembly) -> float:
    instance = assembly.instance
    bound = rounding_bound(instance.layout, assembly.reach)
    if instance.table is None or np.ptp(instance.layout.weekly_targets) > 0:
        return bound
    holders, lists = assembly.periods.max_holders, assembly.kinds.count(Kind.FIXED)
    by_main_duty = list_bound(instance.table, instance.repeatable, holders, lists)
    return max(bound, by_main_duty, relaxation_bound(instance.table, holders, assembly.entries))
