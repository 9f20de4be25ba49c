"""The most paid time in any so many days in a row."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Self

from service_kit.fields import require
from tasklist_service.model.diary import Diary, running_sums
from tasklist_service.model.duties import DutyTable, clock
from tasklist_service.rules.base import Breach, Need, Rule, Settings, require_minutes
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, Shape, Window, breach

FIELD = "max_days_minutes"
MOST_DAYS = 26 * 7
MOST_LIMITS = 8


@dataclass(frozen=True)
class MaxDays(Rule):
    days: int
    minutes: int

    def __post_init__(self) -> None:
        require(1 <= self.days <= MOST_DAYS, FIELD, f"{self.days} days: must be 1 to {MOST_DAYS}")
        require_minutes(self.minutes, FIELD, self.days)

    @classmethod
    def read(cls, settings: Settings) -> Iterator[Self]:
        limits = settings.get(FIELD, {})
        require(len(limits) <= MOST_LIMITS, FIELD, f"may have at most {MOST_LIMITS} limits")
        return (cls(days, minutes) for days, minutes in sorted(limits.items()))

    @property
    def name(self) -> str:
        return f"max_{self.days}_days"

    @property
    def binds(self) -> bool:
        return self.minutes > 0

    @property
    def words(self) -> str:
        return f"At most {clock(self.minutes)} in any {self.days} days"

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        paid = frame.paid
        yield Window(Priority.RULE, paid, self.days, lambda total, _: breach(total - self.minutes))

    def check(self, diary: Diary) -> Iterator[Breach]:
        for day, paid in enumerate(running_sums(diary.paid, self.days)):
            if paid > self.minutes:
                words = f"{clock(paid)} of work in {self.days} days, over the cap of {clock(self.minutes)}"
                yield Breach(day, self.days, words)

    def least_drivers(self, table: DutyTable) -> Need | None:
        return drivers_for_hours(table, self.minutes, self.days)

    def is_eased_by_drivers(self, table: DutyTable) -> bool:
        return all(duty.paid <= self.minutes for duty in table.duties)


def drivers_for_hours(table: DutyTable, cap: int, days: int) -> Need | None:
    """Return the crew that a cap needs, by its hours or by how few duties fit. None if one alone does not."""
    if any(duty.paid > cap for duty in table.duties):
        return None
    span, needs = "a week" if days == 7 else f"{days} days", []
    for first in range(7):
        paid = sorted(duty.paid for day in range(days) for duty in table.by_day[(first + day) % 7].values())
        by_hours = f"the {clock(sum(paid))} of work in {span} must be shared at {clock(cap)} a driver at most"
        needs.append(Need(math.ceil(sum(paid) / cap), by_hours))
        if fit := bisect_right(list(accumulate(paid)), cap):
            by_count = f"at most {fit} of the {len(paid)} duties in {span} fit under the cap of {clock(cap)}"
            needs.append(Need(math.ceil(len(paid) / fit), by_count))
    return max(needs, key=lambda need: need.drivers)
