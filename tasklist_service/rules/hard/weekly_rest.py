"""A long rest in every so many days, counted as Regulation (EC) 561/2006 does: from the end of the last."""

from collections.abc import Iterator
from dataclasses import dataclass

from service_kit.fields import require
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DAY, clock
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
        """A case for each working day that ends when the next weekly rest should already have begun."""
        lead = self.weekly_rest_days + self.weekly_rest_minutes // DAY + 3
        back_at_work = free_since = None
        day_back = -lead
        for day in range(-lead, len(diary)):
            if diary.off[day % len(diary)]:
                continue
            duty = diary.duties[day % len(diary)]
            start, end = (duty.start, duty.end) if duty and duty.start is not None else (0, DAY)
            start, end = (diary.real_time(day, time or 0) for time in (start, end))
            if back_at_work is None or free_since is None or start - free_since >= self.weekly_rest_minutes:
                back_at_work, day_back = start, day
            free_since = end
            if day >= 0 and end - back_at_work > self._within:
                what = f"duty {duty.id}" if duty else "the day in reserve"
                late = f"over {clock(self._within)} after the last rest of {clock(self.weekly_rest_minutes)}"
                yield Breach(day, 1, f"{what} ends {late}", duty.id if duty else "", since=day - day_back)
