"""A crew's rotation and duties, laid on the grid in one of the `arrangements`."""

from collections import defaultdict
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
from tasklist_service.search.setup.arrangements import Arrangement, Seat


@dataclass(frozen=True)
class Layout:
    """`pools` has the activities of each (shift, weekday): its duties in order, and then its reserves.

    Where a re-plan makes the columns of a period differ, `column_pools` has those of each (shift, column).
    """

    grid: Grid
    frame: Frame
    arrangement: Arrangement
    seats: list[Seat]  # by line
    column_weeks: int  # after which the columns come round again
    shift: Ints  # by cell, as the rotation has it; NONE on a day off
    pools: dict[tuple[int, int], Ints]
    column_pools: dict[tuple[int, int], Ints] | None = None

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
        return sum(len(seat.starts) for seat in self.seats)

    @cached_property
    def weekly_targets(self) -> Floats:
        return np.array([profile.weekly_target for profile in self.frame.profiles])

    @cached_property
    def working_days(self) -> int:
        return int((self.shift != NONE).sum())

    def columns(self, by_shift: bool) -> Ints:
        """A number for each cell, which it shares with the cells that it may swap with."""
        day = np.arange(len(self.shift), dtype=np.int32) % (7 * self.column_weeks)
        return np.array(day * (self.shift.max() + 1) + self.shift if by_shift else day)

    def periods(self, shift: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Monday first, each pool and the cells that share it, a row for each column. `shift` is by cell."""
        for (number, day), pool in self.pools.items():
            if self.column_pools is None:
                yield pool, self._by_column(shift, number, day).reshape(-1, len(pool))
                continue
            alike = defaultdict(list)
            for column, cells in self.cells_by_column(shift, number, day):
                alike[tuple(self.column_pools[number, column].tolist())].append(cells)
            for own, rows in alike.items():
                yield np.array(own, np.int32), np.array(rows)

    def cells_by_column(self, shift: Ints, number: int, day: int) -> Iterator[tuple[int, Ints]]:
        """Each column of the period of this shift and weekday, with its cells."""
        cells = self._by_column(shift, number, day)
        columns, firsts = np.unique(cells % (7 * self.column_weeks), return_index=True)
        return zip(columns.tolist(), np.split(cells, firsts[1:]), strict=True)

    def _by_column(self, shift: Ints, number: int, day: int) -> Ints:
        cells = 7 * np.flatnonzero(shift[day::7] == number) + day
        return cells[np.argsort(cells % (7 * self.column_weeks), kind="stable")].astype(np.int32)


def lay_out(
    crew: Crew, arrangement: Arrangement, weekend_quotas: dict[int, int] | None, members: tuple[Member, ...]
) -> Layout:
    """`members` has what each line's drivers have in common, where the crew is named."""
    activities, seats = _activities(crew), arrangement.seats(crew.rotation)
    weeks = [seat.weeks for seat in seats]
    contracts = np.array([member.minutes for member in members] or [1] * len(seats))
    targets = crew.weekly_minutes * contracts / (contracts @ [len(seat.starts) for seat in seats])
    profiles = tuple(map(Profile, weeks, targets.tolist()))
    return Layout(
        grid=make_grid(activities, weeks, crew.reserve_paid),
        frame=Frame(activities, profiles, weekend_quotas, members, crew.reserve_paid),
        arrangement=arrangement,
        seats=seats,
        column_weeks=arrangement.column_weeks(crew.rotation),
        shift=_shifts(crew.rotation, seats),
        pools=_pools(crew, activities),
    )


def _shifts(rotation: Rotation, seats: list[Seat]) -> Ints:
    numbers = {OFF: NONE} | {shift: number for number, shift in enumerate(rotation.shifts)}
    cycles = [np.array([numbers[shift] for shift in each.days], np.int32) for each in rotation.subcycles]
    rows = {
        seat: np.resize(np.roll(cycles[seat.subcycle], -7 * seat.start), 7 * seat.weeks)
        for seat in set(seats)
    }
    return np.concatenate([rows[seat] for seat in seats])


def _pools(crew: Crew, activities: tuple[Activity, ...]) -> dict[tuple[int, int], Ints]:
    places = {id(each.duty) if each.duty else each.shift: place for place, each in enumerate(activities)}
    pools = {}
    for (shift, day), drivers in sorted(crew.rotation.at_work.items(), key=lambda period: period[0][1]):
        duties = sorted(places[id(duty)] for duty in crew.periods.get((shift, day), ()))
        reserves = [places[shift]] * (drivers - len(duties))
        pools[crew.rotation.shifts.index(shift), day] = np.array(duties + reserves, np.int32)
    return pools


def _activities(crew: Crew) -> tuple[Activity, ...]:
    """The activities by shift, site and start, which puts good partners for a swap side by side."""

    def place(duty: Duty) -> tuple[str, str, int, int]:
        return duty.depot, duty.subset, duty.start or 0, duty.end or 0

    duties, shifts = sorted(crew.duties, key=place), crew.rotation.shifts
    activities = []
    for shift in shifts:
        activities += [Activity(duty, shift) for duty in duties if (duty.shift or shifts[0]) == shift]
        activities.append(Activity(None, shift))
    return *activities, Activity(None, None)
