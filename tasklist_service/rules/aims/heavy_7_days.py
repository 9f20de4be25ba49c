"""Aim: no heavy seven days, wherever the week begins."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tasklist_service.model.diary import Diary, running_sums
from tasklist_service.rules.base import Aim, Measure, Unit, require_minutes
from tasklist_service.rules.frame import Frame, Numbers, Profile
from tasklist_service.rules.shapes import Priority, Shape, Window

# For each hour over, and for their square.
HOUR_COST, SQUARE_COST = 0.3, 0.1


@dataclass(frozen=True)
class HeavySevenDays(Aim):
    name = "heavy_7_days"
    place = 40
    outranks_hours = False

    heavy_7_days_over_minutes: int = 55 * 60

    def __post_init__(self) -> None:
        require_minutes(self.heavy_7_days_over_minutes, "heavy_7_days_over_minutes", 7)

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        def cost(paid: Numbers, _: Profile) -> Numbers:
            over = (paid - self.heavy_7_days_over_minutes).clip(0) / 60
            return self.weight * (HOUR_COST * over + SQUARE_COST * over**2)

        yield Window(Priority.AIM, frame.paid, 7, cost)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        most = max(max(running_sums(diary.paid, 7)[: len(diary.starts(7))]) for diary in diaries)
        meaning = "The most paid time in any seven days in a row."
        yield Measure("heaviest_7_days", "Heaviest 7 days", meaning, most, Unit.MINUTES)
