"""Aim: the least cost of a weekly guarantee and of overtime. Both are owed week by week."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from service_kit.fields import require
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import clock
from tasklist_service.rules.base import Aim, Measure, Unit, mean_over_drivers, mean_weeks, require_minutes
from tasklist_service.rules.frame import Frame, Numbers, Profile
from tasklist_service.rules.shapes import Priority, Shape, Week

# For each hour that is paid beyond those worked.
HOUR_COST = 4.0
MOST_RATE = 10


@dataclass(frozen=True)
class Pay(Aim):
    section = "pay"
    name = "pay"
    place = 100

    guarantee_minutes: int = 0
    overtime_after_minutes: int = 0
    overtime_rate: float = 1.5
    week_start: int = 0

    def __post_init__(self) -> None:
        require_minutes(self.guarantee_minutes, "guarantee_minutes", 7)
        require_minutes(self.overtime_after_minutes, "overtime_after_minutes", 7)
        require(1 <= float(self.overtime_rate) <= MOST_RATE, "overtime_rate", f"must be 1 to {MOST_RATE}")

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        premium = self.overtime_rate - 1 if self.overtime_after_minutes else 0

        def cost(paid: Numbers, _: Profile) -> Numbers:
            top_up = (self.guarantee_minutes - paid).clip(0)
            overtime = (paid - self.overtime_after_minutes).clip(0)
            return HOUR_COST * (top_up + premium * overtime) / 60

        if self.guarantee_minutes or premium:
            yield Week(Priority.FIRM_AIM, cost)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        """Each figure is convex in a week's hours, so it is least where all weeks are the mean week."""
        if not (self.guarantee_minutes or self.overtime_after_minutes):
            return
        weeks = [[paid for _, paid in diary.weeks(self.week_start)] for diary in diaries]
        means = mean_weeks(diaries)

        def measure(name: str, label: str, meaning: str, of: Callable[[float], float]) -> Measure:
            value = mean_over_drivers(diaries, (fmean(map(of, own)) for own in weeks))
            floor = mean_over_drivers(diaries, map(of, means))
            return Measure(
                name, label, f"{meaning}, in a driver's mean week.", value, Unit.MINUTES, floor=floor
            )

        if self.overtime_after_minutes:
            yield measure(
                "overtime", "Overtime", f"Work over {clock(self.overtime_after_minutes)}", self._overtime
            )
        if self.guarantee_minutes:
            yield measure(
                "top_up", "Guarantee top-up", f"Pay up to {clock(self.guarantee_minutes)}", self._top_up
            )
        yield measure("extra_pay", "Extra pay", "Top-up and the overtime premium together", self._extra)

    def _overtime(self, paid: float) -> float:
        return max(0, paid - self.overtime_after_minutes) if self.overtime_after_minutes else 0

    def _top_up(self, paid: float) -> float:
        return max(0, self.guarantee_minutes - paid)

    def _extra(self, paid: float) -> float:
        return self._top_up(paid) + (self.overtime_rate - 1) * self._overtime(paid)
