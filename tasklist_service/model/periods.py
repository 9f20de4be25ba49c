"""Period types, how often each subcycle works them, and which starting weeks can share their duties."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tasklist_service.limits import check_limit
from tasklist_service.model.duties import Duty, name_days
from tasklist_service.model.problem import Crew


@dataclass(frozen=True)
class PeriodType:
    """Days of one shift that have the same duties."""

    name: str
    shift: str
    days: tuple[int, ...]
    duties: tuple[Duty, ...]


@dataclass(frozen=True)
class Periods:
    """A crew's period types. A *start* is a (subcycle, starting week), numbered in the rotation's order."""

    crew: Crew

    def check_size(self, sharing: bool = True) -> None:
        """Refuse a crew whose tables would be too large, before they are made."""
        subsets = {duty.subset for duty in self.crew.duties}
        check_limit("max_subset_cells", len(self.types) * len(subsets), "problem.duties")
        if sharing:
            check_limit(
                "max_compatibility_cells", len(self.types) * len(self.starts) ** 2, "problem.rotation"
            )

    @cached_property
    def types(self) -> tuple[PeriodType, ...]:
        shifts = self.crew.rotation.shifts
        types = []
        for shift in shifts:
            alike: dict[tuple[Duty, ...], list[int]] = defaultdict(list)
            for day in range(7):
                if duties := self.crew.periods.get((shift, day)):
                    alike[tuple(duties)].append(day)
            for duties_of_type, days in alike.items():
                name = _name(tuple(days), duties_of_type) + (f" {shift}" if len(shifts) > 1 else "")
                types.append(PeriodType(name, shift, tuple(days), duties_of_type))
        return tuple(types)

    @cached_property
    def calendars(self) -> tuple[NDArray[np.int32], ...]:
        """For each subcycle, the period type of each day; -1 on a day off or a day without duties."""
        type_of = {(kind.shift, day): number for number, kind in enumerate(self.types) for day in kind.days}
        return tuple(
            np.array([type_of.get((shift, day % 7), -1) for day, shift in enumerate(subcycle.days)], np.int32)
            for subcycle in self.crew.rotation.subcycles
        )

    @cached_property
    def worked(self) -> NDArray[np.int64]:
        """The periods that one driver works in the horizon, as [subcycle, type]."""
        days = 7 * self.crew.rotation.horizon
        return np.array(
            [
                np.bincount(calendar[calendar >= 0], minlength=len(self.types)) * (days // len(calendar))
                for calendar in self.calendars
            ]
        )

    @cached_property
    def totals(self) -> NDArray[np.int64]:
        """The number of periods of each type in the horizon."""
        return np.array([len(kind.days) * self.crew.rotation.horizon for kind in self.types])

    @cached_property
    def max_holders(self) -> NDArray[np.int64]:
        """For each type, the most lists that can share one of its duties.

        That is e_i = floor(1 / (1 - r_i)), with r_i the largest share of days off of those who work type i.
        """
        fewest = np.where(self.worked > 0, self.worked, self.totals).min(axis=0)
        return np.array(self.totals // fewest, np.int64)

    @cached_property
    def main_types(self) -> NDArray[np.int64]:
        """The type that each subcycle works most. A driver with a duty of their own in it holds a list."""
        return np.asarray(self.worked.argmax(axis=1))

    @cached_property
    def starts(self) -> tuple[tuple[int, int], ...]:
        subcycles = self.crew.rotation.subcycles
        return tuple((number, week) for number, each in enumerate(subcycles) for week in each.starts)

    @cached_property
    def clashes(self) -> NDArray[np.bool_]:
        """[type, start, start]: whether drivers of the two starts ever work the type on the same date.

        Week x of one subcycle meets week y of another exactly when x - y equals the difference of the
        starting weeks modulo the gcd of their lengths, so the horizon is never unrolled.
        """
        size = len(self.starts)
        lengths = np.array([len(calendar) // 7 for calendar in self.calendars])
        subcycle, week = np.array(self.starts).T
        clashes = np.zeros((len(self.types), size, size), np.bool_)
        for one in np.unique(lengths):
            for other in np.unique(lengths):
                rows, columns = (np.flatnonzero(lengths[subcycle] == length) for length in (one, other))
                period = math.gcd(one, other)
                left, right = (self._folded(subcycle[side], week[side], period) for side in (rows, columns))
                for kind in range(len(self.types)):
                    clashes[kind][np.ix_(rows, columns)] = left[kind] @ right[kind].T > 0
        return clashes

    def _folded(
        self, subcycles: NDArray[np.int64], weeks: NDArray[np.int64], period: int
    ) -> NDArray[np.float32]:
        """[type, start, day]: whether the start ever works the type on that day modulo `period` weeks."""
        folded = np.zeros((len(self.types), len(weeks), 7 * period), np.float32)
        for row, (subcycle, week) in enumerate(zip(subcycles, weeks, strict=True)):
            calendar = self.calendars[subcycle]
            days = np.flatnonzero(calendar >= 0)
            folded[calendar[days], row, (days - 7 * week) % (7 * period)] = 1
        return folded


def _name(days: tuple[int, ...], duties: tuple[Duty, ...]) -> str:
    """The duties' own name for the days, if they have just one, for just these days."""
    labels = {(duty.day_type, duty.days) for duty in duties}
    return duties[0].day_type if labels == {(duties[0].day_type, days)} else name_days(days)
