"""Aim: the drivers of a depot have the same shares of early, late and split duties."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean

from tasklist_service.model.diary import Diary
from tasklist_service.model.kinds import DutyKind, DutyKinds
from tasklist_service.rules.base import Aim, Measure, Unit
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Priority, Shape, Total

SHARED_OUT = (DutyKind.EARLY, DutyKind.LATE, DutyKind.SPLIT)
# For the square of the duties of a kind that a line has too many or too few. On short lines each duty is
# a greater share and harder to move, so below USUAL_WEEKS the cost grows, up to MOST_FACTOR times.
SQUARE_COST, USUAL_WEEKS, MOST_FACTOR = 0.13, 8, 4.0
# Beyond so many the slope stays, for a line whose shift or list leaves it no choice.
CURVED_UP_TO = 6


@dataclass(frozen=True)
class EqualShares(Aim):
    name = "equal_shares"
    place = 50
    outranks_hours = False

    kinds: DutyKinds = field(default_factory=DutyKinds)

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        factor = min(MOST_FACTOR, (USUAL_WEEKS / fmean(line.weeks for line in frame.profiles)) ** 4)
        for kind in SHARED_OUT:
            of_kind = frame.of_duties(partial(self.kinds.has, kind))
            yield Total(Priority.FIRM_AIM, of_kind, 0, self.weight * SQUARE_COST * factor, CURVED_UP_TO)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        if not any(duty.start is not None for diary in diaries for duty in diary.worked):
            return
        for kind in SHARED_OUT:
            shares = defaultdict(list)
            for diary in diaries:
                if diary.worked:
                    contract = diary.member.contract if diary.member else None
                    share = fmean([self.kinds.has(kind, duty) for duty in diary.worked])
                    shares[diary.crew, diary.depot, contract].append(share)
            meaning = (
                f"The largest share of {kind} duties in a driver's work less the smallest, in the worst "
                f"depot. Such a duty {self.kinds.meaning(kind)}."
            )
            gap = max(max(depot) - min(depot) for depot in shares.values())
            yield Measure(f"{kind}_gap", f"{kind.title()} gap", meaning, gap, Unit.SHARE_GAP)
