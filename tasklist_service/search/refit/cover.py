"""Who is at work on each date of one crew's horizon, against the duties that run."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.grid import NONE
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import OFF, RESERVE, Duty
from tasklist_service.model.members import Member, sets_needed
from tasklist_service.search.refit.lines import Line

# The last of the skills, which every driver has and every duty needs.
DRIVING = -1


class Cover:
    """`spare` has the drivers at work less the duties, as [skill, shift, date].

    A *skill* is a set of qualifications that some duty needs. A driver who is locked in reserve is at work,
    and counts for none.
    """

    def __init__(
        self, duties: Sequence[Duty], shifts: Sequence[str], people: Mapping[str, Member], weeks: int
    ) -> None:
        self.shifts, self.days, self._people = shifts, 7 * weeks, people
        self.skills = sets_needed(duty.needs for duty in duties) if people else []
        self.skills.append(frozenset())
        self._numbers = {OFF: NONE} | {shift: number for number, shift in enumerate(shifts)}
        needed = np.zeros((len(self.skills), len(shifts), 7), np.int32)
        for duty in duties:
            if (duty.shift or shifts[0]) in shifts:
                its_skills = np.array([skill <= duty.needs for skill in self.skills])
                needed[:, self._numbers[duty.shift or shifts[0]], duty.days] += its_skills[:, None]
        self.needed = np.tile(needed, weeks)
        self.spare = -self.needed

    def row(self, shifts: Sequence[str]) -> Ints:
        """A cycle's shift on each date, or NONE."""
        return np.resize(np.array([self._numbers[shift] for shift in shifts], np.int32), self.days)

    def names(self, row: Ints) -> tuple[str, ...]:
        """A row's days, as a rotation writes them."""
        return tuple(OFF if shift == NONE else self.shifts[shift] for shift in row.tolist())

    def skills_of(self, name: str) -> NDArray[np.bool_]:
        held = self._people[name].qualifications if name in self._people else frozenset()
        return np.array([skill <= held for skill in self.skills])

    def count(self, line: Line, sign: int) -> None:
        """Count a line in, or with a `sign` of -1 out again."""
        row = self.row(line.shifts)
        is_idle = np.zeros(len(line.work), np.bool_)
        is_idle[[day for day in line.locked if line.work[day] == RESERVE]] = True
        dates = np.flatnonzero((row != NONE) & ~np.resize(is_idle, self.days))
        self.spare[:, row[dates], dates] += sign * self.skills_of(line.name)[:, None]

    def spare_on(self, shifts: Sequence[str]) -> tuple[Ints, Ints]:
        """The spare drivers and the duties on each date that a cycle works."""
        row = self.row(shifts)
        dates = np.flatnonzero(row != NONE)
        return self.spare[DRIVING, row[dates], dates], self.needed[DRIVING, row[dates], dates]


def horizon_of(cycles: Sequence[Sequence[str]], drivers: int) -> int:
    """The weeks after which all these cycles repeat, once it is certain that they may be unrolled."""
    weeks = math.lcm(*(len(days) // 7 for days in cycles))
    check_limit("max_roster_days", 7 * weeks * drivers, "replan.roster")
    return weeks
