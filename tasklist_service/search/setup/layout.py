"""A crew's rotation and duties, laid on the grid.

A line is one rotating list, and a column the cells of one weekday. Where drivers have their *own lines*, a
line is one driver's horizon, and a column the cells of one date. That is so in the fixed style, and for a
crew whose contracts differ too much for lists to be shared.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.grid import NONE, Grid, make_grid
from tasklist_service.model.duties import OFF, RESERVE, Duty
from tasklist_service.model.members import Member
from tasklist_service.model.problem import Crew
from tasklist_service.model.rotation import Rotation
from tasklist_service.rules.frame import Activity, Frame, Profile


@dataclass(frozen=True)
class Seat:
    """Whose days a line holds. A rotating line has start 0, and a driver starting on each of its weeks."""

    subcycle: int
    start: int


def seats(rotation: Rotation, own_lines: bool) -> list[Seat]:
    return [
        Seat(number, start)
        for number, subcycle in enumerate(rotation.subcycles)
        for start in range(subcycle.weeks if own_lines else 1)
        for _ in range(subcycle.drivers_per_week)
    ]


@dataclass(frozen=True)
class Layout:
    """`pools` has the activities of each (shift, weekday): its duties in order, and then its reserves."""

    grid: Grid
    frame: Frame
    own_lines: bool
    shift: Ints  # by cell, as the rotation has it; NONE on a day off
    pools: dict[tuple[int, int], Ints]

    @cached_property
    def names(self) -> list[str]:
        """Each activity, as a roster writes it."""
        return [
            each.duty.id if each.duty else RESERVE if each.shift else OFF for each in self.frame.activities
        ]

    @cached_property
    def weeks(self) -> Ints:
        return np.array(self.grid.lines["days"] // 7)

    @cached_property
    def drivers(self) -> int:
        return len(self.weeks) if self.own_lines else int(self.weeks.sum())

    @cached_property
    def weekly_targets(self) -> Floats:
        return np.array([profile.weekly_target for profile in self.frame.profiles])

    @cached_property
    def working_days(self) -> int:
        return int((self.shift != NONE).sum())

    def columns(self, by_shift: bool) -> Ints:
        day = np.arange(len(self.shift), dtype=np.int32) % (
            self.grid.lines["days"][0] if self.own_lines else 7
        )
        return np.array(day * (self.shift.max() + 1) + self.shift if by_shift else day)

    def periods(self, shift: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Monday first, each period's pool and its cells, with a row for each column. `shift` is by cell."""
        for (number, day), pool in self.pools.items():
            cells = 7 * np.flatnonzero(shift[day::7] == number) + day
            if self.own_lines:
                cells = cells[np.argsort(cells % self.grid.lines["days"][0], kind="stable")]
            yield pool, cells.reshape(-1, len(pool)).astype(np.int32)


def lay_out(
    crew: Crew, own_lines: bool, weekend_quotas: dict[int, int] | None, members: tuple[Member, ...]
) -> Layout:
    rotation = crew.rotation
    activities = _activities(crew)
    all_seats = seats(rotation, own_lines)
    weeks = [rotation.horizon if own_lines else rotation.subcycles[seat.subcycle].weeks for seat in all_seats]
    numbers = {OFF: NONE} | {shift: number for number, shift in enumerate(rotation.shifts)}
    cycles = [np.array([numbers[shift] for shift in each.days], np.int32) for each in rotation.subcycles]
    rows = {
        seat: np.resize(np.roll(cycles[seat.subcycle], -7 * seat.start), 7 * length)
        for seat, length in dict(zip(all_seats, weeks, strict=True)).items()
    }
    places = {id(each.duty) if each.duty else each.shift: place for place, each in enumerate(activities)}
    pools = {}
    for (shift, day), drivers in sorted(rotation.at_work.items(), key=lambda period: period[0][1]):
        duties = sorted(places[id(duty)] for duty in crew.periods.get((shift, day), ()))
        pools[numbers[shift], day] = np.array(duties + [places[shift]] * (drivers - len(duties)), np.int32)
    contracts = np.array([member.minutes for member in members] or [1] * len(weeks))
    targets = crew.weekly_minutes * contracts / (contracts @ ([1] * len(weeks) if own_lines else weeks))
    frame = Frame(
        activities, tuple(map(Profile, weeks, targets.tolist())), weekend_quotas, members, crew.reserve_paid
    )
    grid = make_grid(activities, weeks, crew.reserve_paid)
    return Layout(grid, frame, own_lines, np.concatenate([rows[seat] for seat in all_seats]), pools)


def _activities(crew: Crew) -> tuple[Activity, ...]:
    """By shift, site and start, which puts good partners for a swap side by side."""

    def place(duty: Duty) -> tuple[str, str, int, int]:
        return duty.depot, duty.subset, duty.start or 0, duty.end or 0

    duties, shifts = sorted(crew.duties, key=place), crew.rotation.shifts
    activities = []
    for shift in shifts:
        activities += [Activity(duty, shift) for duty in duties if (duty.shift or shifts[0]) == shift]
        activities.append(Activity(None, shift))
    return *activities, Activity(None, None)
