"""One driver's days, as the rules' checks and measures read them. Nothing here is shared with the search."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, cycle, islice
from operator import add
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
    """One driver's whole weeks from a Monday. A day with neither a duty nor `off` is in reserve.

    The weeks of a roster repeat, and one diary stands for all the `drivers` who work it from different weeks.
    Those of one `crew` are due the same hours. `real_time` turns a day and a time on it into real minutes
    since the first midnight.

    Weeks `on_dates` do not repeat. Some of their `off` days are working days that are `excused`, and some of
    those are days `absent`. `members` then has each day's contract, `bars` the hours of absences as a day, a
    start and an end, and `credited` the minutes that count as paid where hours are measured.
    """

    duties: Sequence[Duty | None]
    off: Sequence[bool]
    real_time: Callable[[int, int], int] = unchanging_time
    drivers: int = 1
    relief: bool = False
    crew: str = ""
    member: Member | None = None
    reserve_paid: int = 0
    weekly_target: float | None = None  # by default, the mean week of its crew
    on_dates: bool = False
    excused: frozenset[int] = frozenset()
    absent: frozenset[int] = frozenset()
    members: Sequence[Member | None] = ()
    bars: Sequence[tuple[int, int, int]] = ()
    credited: Sequence[int] = ()

    def __len__(self) -> int:
        return len(self.duties)

    def member_on(self, day: int) -> Member | None:
        """Return the contract that holds on a day."""
        return self.members[day] if self.members else self.member

    @cached_property
    def paid(self) -> list[int]:
        """Each day's paid time."""
        paid = [
            duty.paid if duty else self.reserve_paid * (not off)
            for duty, off in zip(self.duties, self.off, strict=True)
        ]
        return list(map(add, paid, self.credited)) if self.credited else paid

    @cached_property
    def worked(self) -> list[Duty]:
        """The duties, in order."""
        return [duty for duty in self.duties if duty]

    @cached_property
    def depot(self) -> str | None:
        """The driver's own, or else the one that they work most; None for a driver without either."""
        if self.member and self.member.depot:
            return self.member.depot
        return Counter(duty.depot for duty in self.worked).most_common(1)[0][0] if self.worked else None

    @cached_property
    def weekends_off(self) -> list[bool]:
        """For each week, whether both its Saturday and its Sunday are off."""
        return [self.off[saturday] and self.off[saturday + 1] for saturday in range(5, len(self), 7)]

    @cached_property
    def joints(self) -> list[Joint]:
        """Each duty with the next. In weeks that repeat, the first follows the last."""
        days = [day for day, duty in enumerate(self.duties) if duty]
        later_days = days[1:]
        if days and not self.on_dates:
            later_days.append(days[0] + len(self))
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
        """Yield each week's first day and its paid time."""
        paid = self.paid + self.paid[:7]
        return ((day, sum(paid[day : day + 7])) for day in self.starts(7)[week_start::7])

    def starts(self, length: int) -> range:
        """Return the days on which so many days in a row can begin: every day, where the weeks repeat."""
        return range(len(self) - length + 1 if self.on_dates else len(self))


def running_sums(values: Sequence[int], count: int) -> list[int]:
    """For each of some repeating values, its sum with the `count` - 1 that follow it."""
    sums = [0, *accumulate(islice(cycle(values), len(values) + count))]
    return [last - first for first, last in zip(sums[: len(values)], sums[count:], strict=False)]
