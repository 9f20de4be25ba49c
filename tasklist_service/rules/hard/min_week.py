"""The least paid time in a week. One with a day excused, for an absence or a holiday, is exempt."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DutyTable, clock, name_days
from tasklist_service.rules.base import Breach, Rule, require_minutes
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, Shape, Week, Window, breach


@dataclass(frozen=True)
class MinWeek(Rule):
    name = "min_week"

    min_week_minutes: int = 0
    week_start: int = 0

    def __post_init__(self) -> None:
        require_minutes(self.min_week_minutes, "min_week_minutes", 7)

    @property
    def binds(self) -> bool:
        return self.min_week_minutes > 0

    @property
    def words(self) -> str:
        return (
            f"At least {clock(self.min_week_minutes)} in a week from {name_days((self.week_start,)).title()}"
        )

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        least, excused = self.min_week_minutes, np.array([each.excused for each in frame.activities])
        if excused.any():
            counted = np.where(excused, least, frame.paid)
            yield Window(
                Priority.RULE, counted, 7, lambda paid, _: breach(least - paid), from_day=self.week_start
            )
        else:
            yield Week(Priority.RULE, lambda paid, _: breach(least - paid))

    def check(self, diary: Diary) -> Iterator[Breach]:
        for day, paid in diary.weeks(self.week_start):
            if paid < self.min_week_minutes and diary.excused.isdisjoint(range(day, day + 7)):
                words = f"{clock(paid)} of work, under the least week of {clock(self.min_week_minutes)}"
                yield Breach(day, 7, words, whole_week=True)

    def is_eased_by_drivers(self, table: DutyTable) -> bool:
        return False
