"""The least paid time in a week."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DutyTable, clock, name_days
from tasklist_service.rules.base import Breach, Rule, require_minutes
from tasklist_service.shapes import Frame, Priority, Shape, Week, breach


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
        yield Week(Priority.RULE, lambda paid, _: breach(self.min_week_minutes - paid))

    def check(self, diary: Diary) -> Iterator[Breach]:
        for day, paid in diary.weeks(self.week_start):
            if paid < self.min_week_minutes:
                words = f"{clock(paid)} of work, under the least week of {clock(self.min_week_minutes)}"
                yield Breach(day, 7, words, whole_week=True)

    def is_eased_by_drivers(self, table: DutyTable) -> bool:
        return False
