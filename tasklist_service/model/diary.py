"""One driver's days, as the rules' checks and measures read them. Nothing here is shared with the search."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, cycle, islice
from typing import NamedTuple

from tasklist_service.model.duties import DAY, Duty
from tasklist_service.model.members import Member


class Joint(NamedTuple):
    """A duty on `day`, and the driver's next one. The last two are None unless both have times."""

    day: int
    duty: Duty
    following: Duty
    days_apart: int
    over_day_off: bool
    rest: int | None
    start_change: int | None


def unchanging_time(day: int, minute: int) -> int:
    return day * DAY + minute


@dataclass(frozen=True)
class Diary:
    """Whole weeks from a Monday, which then repeat. A day with neither a duty nor `off` is in reserve.

    `real_time` turns a day and a time on it into real minutes since the first midnight. A diary stands
    for `drivers` who work it from different weeks. Those of one `crew` are due the same hours. On real dates
    some `off` days are `excused` working days, and some of those are days `absent`.
    """

    duties: Sequence[Duty | None]
    off: Sequence[bool]
    real_time: Callable[[int, int], int] = unchanging_time
    drivers: int = 1
    relief: bool = False
    crew: str = ""
    excused: frozenset[int] = frozenset()
    absent: frozenset[int] = frozenset()
    member: Member | None = None
    reserve_paid: int = 0
    weekly_target: float | None = None  # by default, the mean week of its crew

    def __len__(self) -> int:
        return len(self.duties)

    @cached_property
    def paid(self) -> list[int]:
        return [
            duty.paid if duty else self.reserve_paid * (not off)
            for duty, off in zip(self.duties, self.off, strict=True)
        ]

    @cached_property
    def worked(self) -> list[Duty]:
        return [duty for duty in self.duties if duty]

    @cached_property
    def depot(self) -> str | None:
        """The driver's own, or else the one that they work most; None for a driver without either."""
        if self.member and self.member.depot:
            return self.member.depot
        return Counter(duty.depot for duty in self.worked).most_common(1)[0][0] if self.worked else None

    @cached_property
    def weekends_off(self) -> list[bool]:
        return [self.off[saturday] and self.off[saturday + 1] for saturday in range(5, len(self), 7)]

    @cached_property
    def joints(self) -> list[Joint]:
        days = [day for day, duty in enumerate(self.duties) if duty]
        later_days = days[1:] + [first + len(self) for first in days[:1]]
        return list(map(self._joint, days, self.worked, later_days, self.worked[1:] + self.worked[:1]))

    def _joint(self, day: int, duty: Duty, later: int, following: Duty) -> Joint:
        over_day_off = later > day + 1 and any(map(self._is_day_off, range(day + 1, later)))
        if duty.start is None or duty.end is None or following.start is None:
            return Joint(day, duty, following, later - day, over_day_off, None, None)
        rest = self.real_time(later, following.start) - self.real_time(day, duty.end)
        return Joint(day, duty, following, later - day, over_day_off, rest, following.start - duty.start)

    def _is_day_off(self, day: int) -> bool:
        day %= len(self.off)
        return self.off[day] and day not in self.absent

    def weeks(self, week_start: int) -> Iterator[tuple[int, int]]:
        """Each week's first day and paid time."""
        paid = self.paid + self.paid[:7]
        return ((day, sum(paid[day : day + 7])) for day in range(week_start, len(self), 7))


def running_sums(values: Sequence[int], count: int) -> list[int]:
    """For each of some repeating values, its sum with the `count` - 1 that follow it."""
    sums = [0, *accumulate(islice(cycle(values), len(values) + count))]
    return [last - first for first, last in zip(sums[: len(values)], sums[count:], strict=False)]
