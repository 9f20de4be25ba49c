"""The most weekends worked of so many in a row. One with work on either day is worked."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from service_kit.fields import require
from tasklist_service.model.diary import Diary, running_sums
from tasklist_service.model.duties import DutyTable
from tasklist_service.rules.base import Breach, Need, Rule
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, Shape, Window, breach

MOST_WEEKS = 26


@dataclass(frozen=True)
class MaxWeekendsWorked(Rule):
    name = "max_weekends_worked"
    concerns_only_days = True
    concerns_days_off = True

    max_weekends_worked: int = 0
    weekends_in: int = 4

    def __post_init__(self) -> None:
        require(1 <= self.weekends_in <= MOST_WEEKS, "weekends_in", f"must be 1 to {MOST_WEEKS}")
        possible = 0 <= self.max_weekends_worked <= self.weekends_in
        require(possible, self.name, f"must be 0 to {self.weekends_in}, which is weekends_in")

    @property
    def binds(self) -> bool:
        return self.max_weekends_worked > 0

    @property
    def words(self) -> str:
        return f"At most {self.max_weekends_worked} weekends worked in any {self.weekends_in}"

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        due = self.weekends_in - self.max_weekends_worked
        yield Window(
            Priority.RULE, frame.off, self.weekends_in, lambda off, _: breach(due - off, 1), weekends=True
        )

    def check(self, diary: Diary) -> Iterator[Breach]:
        most, weeks = self.max_weekends_worked, self.weekends_in
        for week, worked in enumerate(running_sums([not off for off in diary.weekends_off], weeks)):
            if worked > most:
                words = f"{worked} of {weeks} weekends worked, where {most} is the most"
                yield Breach(7 * week + 5, 7 * weeks - 5, words)

    def least_drivers(self, table: DutyTable) -> Need:
        duties, most, weeks = max(map(len, table.by_day[5:])), self.max_weekends_worked, self.weekends_in
        reason = f"every weekend needs {duties} drivers, and each may work only {most} weekends in {weeks}"
        return Need(math.ceil(duties * weeks / most), reason)
