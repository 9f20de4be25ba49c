"""The first aim: the same paid time for every driver. It has no weight to set."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from tasklist_service.model.diary import Diary
from tasklist_service.rules.base import Aim, Measure, Unit, mean_weeks
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, Shape, Total

# Each minute off the target costs 1. Without a square as well, nothing would prefer two lines an hour over to
# one line two hours over. At so many minutes a week the slope has trebled, and then stays.
SQUARE_SCALE = 200.0


@dataclass(frozen=True)
class EqualHours(Aim):
    name = "equal_hours"
    place = 0
    serves_hours_aim = True

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        if frame.dates:
            draft = frame.dates.draft
            targets = draft.shares.hours_targets(draft.entries)
            # Balances carry on from period to period, and may be far apart, so the slope grows without end.
            yield Total(Priority.HOURS, frame.paid, 0, 1, math.inf, targets)
            return
        scale = SQUARE_SCALE * fmean(profile.weeks for profile in frame.profiles)
        targets = [profile.weeks * profile.weekly_target for profile in frame.profiles]
        yield Total(Priority.HOURS, frame.paid, 1, 1 / scale, scale, targets)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        own_weeks = (7 * sum(diary.paid) / len(diary) for diary in diaries)
        weeks = zip(own_weeks, mean_weeks(diaries), strict=True)
        shares = [own / target if target else 1 for own, target in weeks]
        meaning = "The busiest driver's paid time less the least busy driver's, as shares of their targets."
        yield Measure("hours_range", "Hours range", meaning, max(shares) - min(shares), Unit.SHARE)
