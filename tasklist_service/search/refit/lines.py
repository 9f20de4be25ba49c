"""Each earlier driver's line, and its place in the rotation."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from tasklist_service.cancellation import Signal, until
from tasklist_service.model.duties import OFF, DutyTable
from tasklist_service.model.options import Replan
from tasklist_service.model.roster import Driver, Kind, first_week, from_week, shortest_cycle
from tasklist_service.model.rotation import Rotation
from tasklist_service.search.setup.replan import days_off_of

# A working day with no earlier work. No duty has this id.
BLANK = ""
# The places that are compared for a driver who fits none, and for a joiner.
MOST_TRIED = 200


class Place(NamedTuple):
    """A subcycle, and the week of it that a driver works in calendar week 0."""

    subcycle: int
    start: int

    def shifts(self, rotation: Rotation) -> tuple[str, ...]:
        return from_week(rotation.subcycles[self.subcycle].days, self.start)


@dataclass(eq=False)
class Line:
    """One driver's repeating days. `work` is as a roster writes them, and `shifts` as a rotation does.

    `locked` has the days that must not change, pinned ones included, each with its field of the request.
    """

    name: str
    kind: Kind
    place: Place
    work: tuple[str, ...]
    shifts: tuple[str, ...]
    locked: Mapping[int, str] = field(default_factory=dict)
    is_joiner: bool = False

    def departures(self, rotation: Rotation) -> set[int]:
        """The days of the line that are not always as its place has them."""
        own, usual = self.shifts, self.place.shifts(rotation)
        days = range(math.lcm(len(own), len(usual)))
        return {day % len(own) for day in days if own[day % len(own)] != usual[day % len(usual)]}


def places_of(rotation: Rotation) -> Counter[Place]:
    """The drivers that the rotation has on each place."""
    subcycles = enumerate(rotation.subcycles)
    return Counter(
        {Place(number, start): each.drivers_per_week for number, each in subcycles for start in each.starts}
    )


def place_drivers(rotation: Rotation, table: DutyTable, replan: Replan, cancelled: Signal) -> list[Line]:
    """Give every earlier driver a line, on a place with their days off or else on the nearest."""
    vacant, drivers = places_of(rotation), replan.roster.drivers
    by_days_off, by_subcycle, by_depot = defaultdict(list), defaultdict(list), defaultdict(list)
    for place in vacant:
        depot = rotation.subcycles[place.subcycle].depot
        by_days_off[depot, days_off_of(place.shifts(rotation))].append(place)
        by_subcycle[place.subcycle].append(place)
        by_depot[depot].append(place)
    pins = {name: f"replan.pinned_drivers[{position}]" for position, name in enumerate(replan.pinned)}
    lines: dict[str, Line] = {}

    def take_nearest(driver: Driver, places: Iterable[Place]) -> None:
        locked = dict(replan.locked.get(driver.name, {}))
        if driver.name in pins:
            locked = dict.fromkeys(range(len(driver.days)), pins[driver.name]) | locked
        options = (
            Line(
                driver.name, driver.kind, place, driver.days, _shifts(driver, place, rotation, table), locked
            )
            for place in islice(places, MOST_TRIED)
        )
        if line := min(options, key=lambda each: len(each.departures(rotation)), default=None):
            lines[driver.name] = line
            vacant[line.place] -= 1

    def waiting() -> Iterator[tuple[Driver, str]]:
        for driver in until(cancelled, drivers):
            if driver.name not in lines:
                yield driver, _depot(driver, rotation, table)

    for driver, depot in waiting():
        alike = by_days_off[depot, days_off_of(driver.days)]
        take_nearest(
            driver, (each for each in alike if vacant[each] > 0 and each.subcycle == driver.subcycle)
        )
    for driver, depot in waiting():
        take_nearest(
            driver, (each for each in by_days_off[depot, days_off_of(driver.days)] if vacant[each] > 0)
        )
    for driver, depot in waiting():
        own = by_subcycle.get(-1 if driver.subcycle is None else driver.subcycle, [])
        near = own if own and rotation.subcycles[own[0].subcycle].depot == depot else by_depot[depot]
        take_nearest(driver, [each for each in near if vacant[each] > 0] or near)
    return [lines[driver.name] for driver in drivers]


def lists_of(drivers: Iterable[tuple[str, tuple[str, ...]]]) -> list[dict[int, str]]:
    """Gather named cycles into rotating lists. Each has, by starting week, its driver or an empty name."""
    lists: dict[tuple[str, ...], list[dict[int, str]]] = defaultdict(list)
    filled: Counter[tuple[tuple[str, ...], int]] = Counter()
    for name, days in drivers:
        days = shortest_cycle(days)
        week, weeks = first_week(days), len(days) // 7
        cycle, start = from_week(days, week), -week % weeks
        if filled[cycle, start] == len(lists[cycle]):
            lists[cycle].append(dict.fromkeys(range(weeks), ""))
        lists[cycle][filled[cycle, start]][start] = name
        filled[cycle, start] += 1
    return [each for alike in lists.values() for each in alike]


def _depot(driver: Driver, rotation: Rotation, table: DutyTable) -> str:
    """The depot of the driver's crew: that of most of their duties, or else of their subcycle."""
    if not rotation.subcycles[0].depot:
        return ""
    depots = {subcycle.depot for subcycle in rotation.subcycles}
    duties = (table.by_day[day % 7].get(cell) for day, cell in enumerate(driver.days))
    worked = Counter(duty.depot for duty in duties if duty and duty.depot in depots)
    if driver.subcycle is not None and driver.subcycle < len(rotation.subcycles):
        own = rotation.subcycles[driver.subcycle].depot
        if own in worked or not worked:
            return own
    return worked.most_common(1)[0][0] if worked else rotation.subcycles[0].depot


def _shifts(driver: Driver, place: Place, rotation: Rotation, table: DutyTable) -> tuple[str, ...]:
    """A day has its duty's shift. One without a duty has that of the place, or else the line's usual one."""
    of_place = place.shifts(rotation)
    duties = [table.by_day[day % 7].get(cell) for day, cell in enumerate(driver.days)]
    known: Sequence[str] = [duty.shift if duty and duty.shift in rotation.shifts else "" for duty in duties]
    worked = Counter(shift for shift in (*known, *of_place) if shift not in ("", OFF))
    usual = worked.most_common(1)[0][0] if worked else rotation.shifts[0]
    shifts = []
    for day, cell in enumerate(driver.days):
        planned = of_place[day % len(of_place)]
        shifts.append(OFF if cell == OFF else known[day] or (usual if planned == OFF else planned))
    return tuple(shifts)
