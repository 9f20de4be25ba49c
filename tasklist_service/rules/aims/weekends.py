"""Aim: many whole weekends off, and as many for each driver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from tasklist_service.model.diary import Diary
from tasklist_service.rules.base import Aim, Measure, Unit, mean_over_drivers
from tasklist_service.rules.frame import Frame, Numbers, Profile
from tasklist_service.rules.shapes import Priority, Shape, Window

# For the square of the weekends off that a line has over or under its quota. It is high because a
# weekend is split in one swap, and seldom comes together again.
SQUARE_COST = 40.0
# For each so many weekends in a row that are all worked, so that those off do not bunch together.
LONG_WAIT, LONG_WAIT_COST = 4, 1.5


@dataclass(frozen=True)
class Weekends(Aim):
    name = "weekends"
    place = 60
    why_not_on_dates = "No search on real dates moves a day off, so the weekends are as the roster has them."

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        wait_cost = self.weight * LONG_WAIT_COST
        yield Window(Priority.AIM, frame.off, LONG_WAIT, lambda off, _: wait_cost * (off == 0), weekends=True)
        if quotas := frame.weekend_quotas:

            def cost(weekends_off: Numbers, profile: Profile) -> Numbers:
                return self.weight * SQUARE_COST * (weekends_off - quotas[profile.weeks]) ** 2

            yield Window(Priority.FIRM_AIM, frame.off, 0, cost, weekends=True)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        shares = [fmean(diary.weekends_off) for diary in diaries]
        meaning = "The mean share of weekends with both days off."
        yield Measure(
            "weekends_off", "Weekends off", meaning, mean_over_drivers(diaries, shares), Unit.SHARE, True
        )
        meaning = "The largest share of weekends off that a driver has, less the smallest."
        yield Measure("weekend_gap", "Weekend gap", meaning, max(shares) - min(shares), Unit.SHARE_GAP)
