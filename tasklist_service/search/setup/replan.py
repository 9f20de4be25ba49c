"""Starting from an earlier roster: which of its drivers sits where."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from service_kit.fields import require
from tasklist_service.model.duties import OFF
from tasklist_service.model.options import Replan
from tasklist_service.model.problem import Crew, Problem
from tasklist_service.model.roster import Driver, from_week, shortest_cycle
from tasklist_service.model.rotation import Subcycle
from tasklist_service.search.setup.arrangements import Arrangement


@dataclass
class Seating:
    """One crew's earlier drivers, by (line, starting week), and each such line's days."""

    names: dict[tuple[int, int], str] = field(default_factory=dict)
    days: dict[int, tuple[str, ...]] = field(default_factory=dict)


class _Place(NamedTuple):
    """A starting week of one subcycle. The starting weeks that share lines share their `vacant` list."""

    number: int  # of the subcycle, in the request
    subcycle: Subcycle
    start: int
    starts: range  # of a line that has it
    seating: Seating
    vacant: list[int]


def seat_drivers(
    problem: Problem, crews: Sequence[Crew], arrangement: Arrangement, replan: Replan
) -> list[Seating]:
    """Give each earlier driver a place with the same days off. Those who find none leave the roster."""
    seatings = [Seating() for _ in crews]
    places = defaultdict(list)
    for crew, seating in zip(crews, seatings, strict=True):
        for place in _places(crew, arrangement, seating):
            places[_days_off(from_week(place.subcycle.days, place.start))].append(place)

    # By their days: the other starting weeks of lists that an earlier driver has brought along.
    on_taken_lines: dict[tuple[str, ...], list[tuple[Seating, int, int]]] = defaultdict(list)
    pinned = set(replan.pinned)
    for driver in sorted(replan.roster.drivers, key=lambda each: each.name not in pinned):
        days = shortest_cycle(driver.days)
        if on_taken_lines.get(days):
            seating, line, start = on_taken_lines[days].pop()
            seating.names[line, start] = driver.name
            continue
        for place in sorted(places[_days_off(days)], key=partial(_unlikeness, driver)):
            if (
                place.vacant
                and arrangement.can_hold(place.subcycle, days)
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
    for position, name in enumerate(replan.pinned):
        fault = "the rotation has no place with this driver's days off and shifts"
        require(name in seated, f"replan.pinned_drivers[{position}]", fault)
    return seatings


def _places(crew: Crew, arrangement: Arrangement, seating: Seating) -> Iterator[_Place]:
    lines = defaultdict(list)
    for line, seat in enumerate(arrangement.seats(crew.rotation)):
        lines[seat].append(line)
    for seat, its_lines in lines.items():
        number, subcycle = crew.numbers[seat.subcycle], crew.rotation.subcycles[seat.subcycle]
        its_lines.reverse()
        for start in seat.starts:
            yield _Place(number, subcycle, start, seat.starts, seating, its_lines)


def _unlikeness(driver: Driver, place: _Place) -> tuple[bool, bool]:
    """A driver's own subcycle comes first, and then those of the same length."""
    return place.number != driver.subcycle, len(place.subcycle.days) != len(driver.days)


def _days_off(days: Sequence[str]) -> tuple[bool, ...]:
    return shortest_cycle(tuple(cell == OFF for cell in days))


def _fits_shifts(problem: Problem, driver: Driver, place: _Place) -> bool:
    if len(problem.rotation.shifts) == 1:
        return True
    shifts = from_week(place.subcycle.days, place.start)
    duties = (problem.table.by_day[day % 7].get(cell) for day, cell in enumerate(driver.days))
    return all(duty is None or duty.shift == shifts[day % len(shifts)] for day, duty in enumerate(duties))
