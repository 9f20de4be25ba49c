"""Aim: a start that moves little overnight, and later rather than earlier, as the body clock prefers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import clock
from tasklist_service.rules.base import Aim, Measure, Unit, require_minutes
from tasklist_service.rules.frame import Frame, Numbers
from tasklist_service.rules.shapes import Priority, Shape, StartJoint

# For each hour later, for each hour earlier, and for a jump.
LATER_COST, EARLIER_COST, JUMP_COST = 0.1, 0.2, 10.0
# A start that moves by more minutes than this is a jump.
USUAL_JUMP = 2 * 60


@dataclass(frozen=True)
class SteadyStarts(Aim):
    name = "steady_starts"
    place = 20

    start_jump_minutes: int = USUAL_JUMP

    def __post_init__(self) -> None:
        require_minutes(self.start_jump_minutes, "start_jump_minutes", 1)

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        def cost(change: Numbers) -> Numbers:
            drift = np.where(change > 0, LATER_COST, EARLIER_COST) * abs(change) / 60
            return self.weight * (drift + JUMP_COST * (abs(change) > self.start_jump_minutes))

        yield StartJoint(Priority.AIM, cost)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        pairs = jumps = 0.0
        for diary in diaries:
            overnight = (joint.start_change for joint in diary.joints if joint.days_apart == 1)
            changes = [abs(change) for change in overnight if change is not None]
            pairs += len(changes) * diary.drivers / len(diary)
            jumps += sum(change > self.start_jump_minutes for change in changes) * diary.drivers / len(diary)
        if pairs:
            meaning = f"Duties that start over {clock(self.start_jump_minutes)} from the day before's."
            yield Measure("start_jumps", "Start jumps", meaning, jumps / pairs, Unit.SHARE)
