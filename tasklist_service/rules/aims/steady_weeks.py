"""Aim: every week close to the driver's mean week."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from tasklist_service.model.diary import Diary
from tasklist_service.rules.base import Aim, Measure, Unit, mean_over_drivers, mean_weeks
from tasklist_service.rules.frame import Frame, Numbers, Profile
from tasklist_service.rules.shapes import Priority, Shape, Week

# For the square of a week's hours off the mean, and for that of the hours beyond those that go unnoticed.
SQUARE_COST, BEYOND_COST, UNNOTICED = 0.02, 0.16, 1.25


@dataclass(frozen=True)
class SteadyWeeks(Aim):
    name = "steady_weeks"
    place = 30
    outranks_hours = False

    week_start: int = 0

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        def cost(paid: Numbers, profile: Profile) -> Numbers:
            hours = abs(paid - profile.weekly_target) / 60
            return self.weight * (SQUARE_COST * hours**2 + BEYOND_COST * (hours - UNNOTICED).clip(0) ** 2)

        yield Week(Priority.AIM, cost)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        weeks = [[paid for _, paid in diary.weeks(self.week_start)] for diary in diaries]
        means = mean_weeks(diaries)
        squares = (fmean((paid - mean) ** 2 for paid in own) for own, mean in zip(weeks, means, strict=True))
        variance = mean_over_drivers(diaries, squares)
        meaning = "How far a week's paid time typically is from the mean week: its standard deviation."
        yield Measure("week_spread", "Week spread", meaning, variance**0.5, Unit.MINUTES)
        least, most = min(map(min, weeks)), max(map(max, weeks))
        yield Measure(
            "shortest_week", "Shortest week", "The least paid time in a week.", least, Unit.MINUTES, True
        )
        yield Measure("longest_week", "Longest week", "The most paid time in a week.", most, Unit.MINUTES)
