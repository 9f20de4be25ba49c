"""The most working days in a row."""

from collections.abc import Iterator
from dataclasses import dataclass

from service_kit.fields import require
from tasklist_service.model.diary import Diary, running_sums
from tasklist_service.rules.base import Breach, Rule
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, Shape, Window

MOST_DAYS = 60


@dataclass(frozen=True)
class MaxDaysInARow(Rule):
    name = "max_days_in_a_row"
    concerns_only_days = True
    concerns_days_off = True

    max_days_in_a_row: int = 0

    def __post_init__(self) -> None:
        require(0 <= self.max_days_in_a_row <= MOST_DAYS, self.name, f"must be 0 to {MOST_DAYS}")

    @property
    def binds(self) -> bool:
        return self.max_days_in_a_row > 0

    @property
    def words(self) -> str:
        return f"At most {self.max_days_in_a_row} working days in a row"

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        yield Window(Priority.RULE, frame.off, self.max_days_in_a_row + 1, lambda days_off, _: days_off == 0)

    def check(self, diary: Diary) -> Iterator[Breach]:
        most = self.max_days_in_a_row
        for day, count in enumerate(running_sums([not off for off in diary.off], most + 1)):
            if count > most:
                yield Breach(day, count, f"{count} working days in a row, where {most} is the most")
