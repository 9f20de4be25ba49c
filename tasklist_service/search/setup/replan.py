"""Starting from an earlier roster: which of its drivers sits where."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from service_kit.fields import require
from tasklist_service.model.duties import OFF
from tasklist_service.model.options import Replan
from tasklist_service.model.problem import Crew, Problem
from tasklist_service.model.roster import Driver, from_week, shortest_cycle
from tasklist_service.search.setup.layout import seats


@dataclass
class Seating:
    """One crew's earlier drivers, by (line, starting week), and each such line's days."""

    names: dict[tuple[int, int], str] = field(default_factory=dict)
    days: dict[int, tuple[str, ...]] = field(default_factory=dict)


def seat_drivers(problem: Problem, crews: Sequence[Crew], own_lines: bool, replan: Replan) -> list[Seating]:
    """Give each earlier driver a place with the same days off. Those who find none leave the roster."""
    seatings = [Seating() for _ in crews]
    vacant: dict[tuple[str, int, int], list[int]] = defaultdict(list)
    places = defaultdict(list)
    for crew, seating in zip(crews, seatings, strict=True):
        for line, seat in reversed(list(enumerate(seats(crew.rotation, own_lines)))):
            vacant[crew.depot, seat.subcycle, seat.start].append(line)
        for place, (number, subcycle) in enumerate(zip(crew.numbers, crew.rotation.subcycles, strict=True)):
            for start in range(subcycle.weeks):
                shifts = from_week(subcycle.days, start)
                lines = vacant[crew.depot, place, start if own_lines else 0]
                places[_days_off(shifts)].append((number, start, shifts, seating, lines))

    on_open_lines: dict[tuple[str, ...], list[tuple[Seating, int, int]]] = defaultdict(list)
    pinned = set(replan.pinned)
    for driver in sorted(replan.roster.drivers, key=lambda each: each.name not in pinned):
        days = shortest_cycle(driver.days)
        if on_open_lines.get(days):
            seating, line, start = on_open_lines[days].pop()
            seating.names[line, start] = driver.name
            continue
        choices = sorted(
            places[_days_off(days)],
            key=lambda place: (place[0] != driver.subcycle, len(place[2]) != len(driver.days)),
        )
        for _, start, shifts, seating, lines in choices:
            whole_cycles = own_lines or len(shifts) % len(days) == 0
            if lines and whole_cycles and _fits_shifts(problem, driver, shifts):
                line = lines.pop()
                seating.names[line, start] = driver.name
                seating.days[line] = days if own_lines else from_week(days, -start)
                for other in range(0 if own_lines else len(shifts) // 7):
                    if other != start:
                        on_open_lines[from_week(days, other - start)].append((seating, line, other))
                break

    seated = {name for seating in seatings for name in seating.names.values()}
    require(seated, "replan.roster", "none of its drivers has days off that this rotation has")
    for position, name in enumerate(replan.pinned):
        fault = "the rotation has no place with this driver's days off and shifts"
        require(name in seated, f"replan.pinned_drivers[{position}]", fault)
    return seatings


def _days_off(days: Sequence[str]) -> tuple[bool, ...]:
    return shortest_cycle(tuple(cell == OFF for cell in days))


def _fits_shifts(problem: Problem, driver: Driver, shifts: tuple[str, ...]) -> bool:
    if len(problem.rotation.shifts) == 1:
        return True
    duties = (problem.table.by_day[day % 7].get(cell) for day, cell in enumerate(driver.days))
    return all(duty is None or duty.shift == shifts[day % len(shifts)] for day, duty in enumerate(duties))
