"""Starting from an earlier roster: which of its drivers sits where."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from service_kit.fields import require
from tasklist_service.model.duties import OFF
from tasklist_service.model.options import Replan
from tasklist_service.model.problem import Crew, Problem
from tasklist_service.model.roster import Driver, from_week, shortest_cycle
from tasklist_service.model.rotation import Subcycle
from tasklist_service.search.setup.arrangements import LINE_PER_DRIVER, Arrangement


@dataclass
class Seating:
    """One crew's earlier drivers, by (line, starting week), and each such line's days.

    `locked` has, by driver, the length of their cycle and its locked days, as `Replan.locked` has them.
    """

    names: dict[tuple[int, int], str] = field(default_factory=dict)
    days: dict[int, tuple[str, ...]] = field(default_factory=dict)
    locked: dict[str, tuple[int, Mapping[int, str]]] = field(default_factory=dict)


class _Place(NamedTuple):
    """A starting week of one subcycle. The starting weeks that share lines share their `vacant` list."""

    number: int  # of the subcycle, in the request
    subcycle: Subcycle
    start: int
    starts: range  # of a line that has it
    arrangement: Arrangement
    seating: Seating
    vacant: list[int]
    lines: tuple[int, ...]


def seat_drivers(
    problem: Problem, crews: Sequence[Crew], arrangement: Arrangement, replan: Replan
) -> list[Seating]:
    """Give each earlier driver a place with the same days off. Those who find none leave the roster."""
    lengths = {driver.name: len(driver.days) for driver in replan.roster.drivers}
    locked = {name: (lengths[name], days) for name, days in replan.locked.items()}
    seatings = [Seating(locked=locked) for _ in crews]
    places = defaultdict(list)
    for crew, seating in zip(crews, seatings, strict=True):
        for place in _places(crew, LINE_PER_DRIVER if crew.rotation.has_own_lines else arrangement, seating):
            places[days_off_of(from_week(place.subcycle.days, place.start))].append(place)

    # By their days: the other starting weeks of lists that an earlier driver has brought along.
    on_taken_lines: dict[tuple[str, ...], list[tuple[Seating, int, int]]] = defaultdict(list)
    pinned = set(replan.pinned)
    for driver in sorted(replan.roster.drivers, key=lambda each: each.name not in pinned):
        days = shortest_cycle(driver.days)
        if on_taken_lines.get(days):
            seating, line, start = on_taken_lines[days].pop()
            seating.names[line, start] = driver.name
            continue
        for place in sorted(places[days_off_of(days)], key=partial(_unlikeness, driver)):
            if (
                place.vacant
                and place.arrangement.can_hold(place.subcycle, days)
                and _fits_shifts(problem, driver, place)
            ):
                line = place.vacant.pop()
                place.seating.names[line, place.start] = driver.name
                place.seating.days[line] = from_week(days, place.starts[0] - place.start)
                for other in place.starts:
                    if other != place.start:
                        on_taken_lines[from_week(days, other - place.start)].append(
                            (place.seating, line, other)
                        )
                break

    seated = {name for seating in seatings for name in seating.names.values()}
    require(seated, "replan.roster", "none of its drivers has days off that this rotation has")
    pins = [(name, f"replan.pinned_drivers[{position}]") for position, name in enumerate(replan.pinned)]
    for name, lock in [*pins, *((name, min(days.values())) for name, days in replan.locked.items())]:
        require(name in seated, lock, f"the rotation has no place with driver {name}'s days off and shifts")
    for driver in replan.roster.drivers:
        if driver.name not in seated:
            _seat_without_work(driver, places[days_off_of(driver.days)])
    return seatings


def _seat_without_work(driver: Driver, places: Sequence[_Place]) -> None:
    """Keep the name and the days off of a driver whose work no list can take, as after a change of style."""
    for place in sorted(places, key=partial(_unlikeness, driver)):
        for line in place.lines:
            if (line, place.start) not in place.seating.names:
                place.seating.names[line, place.start] = driver.name
                return


def _places(crew: Crew, arrangement: Arrangement, seating: Seating) -> Iterator[_Place]:
    lines = defaultdict(list)
    for line, seat in enumerate(arrangement.seats(crew.rotation)):
        lines[seat].append(line)
    for seat, its_lines in lines.items():
        number, subcycle = crew.numbers[seat.subcycle], crew.rotation.subcycles[seat.subcycle]
        its_lines.reverse()
        for start in seat.starts:
            yield _Place(
                number, subcycle, start, seat.starts, arrangement, seating, its_lines, tuple(its_lines)
            )


def _unlikeness(driver: Driver, place: _Place) -> tuple[bool, bool]:
    """A driver's own subcycle comes first, and then those of the same length."""
    return place.number != driver.subcycle, len(place.subcycle.days) != len(driver.days)


def days_off_of(days: Sequence[str]) -> tuple[bool, ...]:
    """Whether each day is off, for the fewest weeks that repeat."""
    return shortest_cycle(tuple(cell == OFF for cell in days))


def _fits_shifts(problem: Problem, driver: Driver, place: _Place) -> bool:
    if len(problem.rotation.shifts) == 1:
        return True
    shifts = from_week(place.subcycle.days, place.start)
    duties = (problem.table.by_day[day % 7].get(cell) for day, cell in enumerate(driver.days))
    return all(duty is None or duty.shift == shifts[day % len(shifts)] for day, duty in enumerate(duties))
