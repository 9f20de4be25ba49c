"""What a rule is compiled against: the activities that a cell can hold, and the lines."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tasklist_service.model.duties import Duty
from tasklist_service.model.members import Member

if TYPE_CHECKING:  # No kernel reads a draft, so its source stays out of their digest.
    from tasklist_service.model.schedule.draft import Draft

Numbers = Any  # a numpy array; its arithmetic is untyped


class Activity(NamedTuple):
    """What a cell of the grid can hold: a duty, a day in reserve, or (with no shift) a day off.

    On real dates a driver may be `excused` a working day, for a holiday or by being `absent`. Neither is
    work, and an absence is no day off either, so no break is due across it.
    """

    duty: Duty | None
    shift: str | None
    excused: bool = False
    absent: bool = False

    def paid(self, in_reserve: int) -> int:
        return self.duty.paid if self.duty else in_reserve * (self.shift is not None)


class Profile(NamedTuple):
    """All that a cost may know of a line."""

    weeks: int
    weekly_target: float


class Dates(NamedTuple):
    """Real dates on the grid. Each line is a person of the draft, and `entry_of` gives each activity's entry.

    An entry has several activities where its real times or its being on a holiday differ between dates.
    """

    draft: "Draft"
    entry_of: Numbers
    on_holiday: Numbers


@dataclass(frozen=True)
class Frame:
    """What a rule is compiled against.

    `profiles` has each line's. `weekend_quotas` has the weekends off that are due to a line of so many weeks,
    where the days off may move.
    """

    activities: tuple[Activity, ...]
    profiles: tuple[Profile, ...]
    weekend_quotas: dict[int, int] | None = None
    members: tuple[Member | None, ...] = ()  # by line, where the crew is named
    reserve_paid: int = 0
    dates: Dates | None = None  # None in a plan

    @property
    def paid(self) -> Numbers:
        """Each activity's paid time."""
        return np.array([each.paid(self.reserve_paid) for each in self.activities], np.int32)

    def of_duties(self, value: Callable[[Duty], int]) -> Numbers:
        """A value for each activity; 0 for those that are no duty."""
        return np.array([value(each.duty) if each.duty else 0 for each in self.activities], np.int32)

    def on_shift(self, shift: str | None) -> Numbers:
        return np.array([each.shift == shift for each in self.activities], np.int32)

    @property
    def off(self) -> Numbers:
        """For each activity, 1 if it is no work."""
        return self.on_shift(None)
