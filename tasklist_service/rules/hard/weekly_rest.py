"""A long rest in every so many days, counted as Regulation (EC) 561/2006 does: from the end of the last."""

from collections.abc import Iterator
from dataclasses import dataclass

from service_kit.fields import require
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DAY, Duty, clock
from tasklist_service.rules.base import Breach, Rule, require_minutes
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Gap, Priority, Shape

MOST_DAYS = 28


@dataclass(frozen=True)
class WeeklyRest(Rule):
    """A day in reserve has no times, so none of it is counted on as rest."""

    name = "weekly_rest"
    concerns_days_off = True
    needs_times = True

    weekly_rest_minutes: int = 0
    weekly_rest_days: int = 7

    def __post_init__(self) -> None:
        require_minutes(self.weekly_rest_minutes, "weekly_rest_minutes", 7)
        require(2 <= self.weekly_rest_days <= MOST_DAYS, "weekly_rest_days", f"must be 2 to {MOST_DAYS}")

    @property
    def binds(self) -> bool:
        return self.weekly_rest_minutes > 0

    @property
    def words(self) -> str:
        return f"A weekly rest of {clock(self.weekly_rest_minutes)} in every {self.weekly_rest_days} days"

    @property
    def _within(self) -> int:
        return (self.weekly_rest_days - 1) * DAY

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        yield Gap(Priority.RULE, self.weekly_rest_minutes, self._within)

    def check(self, diary: Diary) -> Iterator[Breach]:
        """Yield each working day that ends when the next weekly rest should already have begun."""
        lead = self.weekly_rest_days + self.weekly_rest_minutes // DAY + 3
        back_at_work = free_since = None
        day_back = -lead
        for day in range(-lead, len(diary)):
            if diary.off[day % len(diary)]:
                continue
            duty = diary.duties[day % len(diary)]
            start, end = _real_hours(diary, day, duty)
            if back_at_work is None or free_since is None or start - free_since >= self.weekly_rest_minutes:
                back_at_work, day_back = start, day
            free_since = end
            if day >= 0 and end - back_at_work > self._within:
                what = f"duty {duty.id}" if duty else "the day in reserve"
                late = f"over {clock(self._within)} after the last rest of {clock(self.weekly_rest_minutes)}"
                yield Breach(day, 1, f"{what} ends {late}", duty.id if duty else "", since=day - day_back)


def _real_hours(diary: Diary, day: int, duty: Duty | None) -> tuple[int, int]:
    """Return the real start and end of a working day. One without times fills its 24 hours."""
    if duty is None or duty.start is None or duty.end is None:
        return diary.real_time(day, 0), diary.real_time(day, DAY)
    return diary.real_time(day, duty.start), diary.real_time(day, duty.end)
