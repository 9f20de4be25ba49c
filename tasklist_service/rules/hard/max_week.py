"""The most paid time in a week."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DutyTable, clock, name_days
from tasklist_service.rules.base import Breach, Need, Rule, require_minutes
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.hard.max_days import drivers_for_hours
from tasklist_service.rules.shapes import Priority, Shape, Week, breach


@dataclass(frozen=True)
class MaxWeek(Rule):
    name = "max_week"

    max_week_minutes: int = 0
    week_start: int = 0

    def __post_init__(self) -> None:
        require_minutes(self.max_week_minutes, "max_week_minutes", 7)

    @property
    def binds(self) -> bool:
        return self.max_week_minutes > 0

    @property
    def words(self) -> str:
        return (
            f"At most {clock(self.max_week_minutes)} in a week from {name_days((self.week_start,)).title()}"
        )

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        yield Week(Priority.RULE, lambda paid, _: breach(paid - self.max_week_minutes))

    def check(self, diary: Diary) -> Iterator[Breach]:
        for day, paid in diary.weeks(self.week_start):
            if paid > self.max_week_minutes:
                words = f"{clock(paid)} of work, over the cap of {clock(self.max_week_minutes)}"
                yield Breach(day, 7, words, whole_week=True)

    def least_drivers(self, table: DutyTable) -> Need | None:
        return drivers_for_hours(table, self.max_week_minutes, 7)

    def is_eased_by_drivers(self, table: DutyTable) -> bool:
        return all(duty.paid <= self.max_week_minutes for duty in table.duties)
