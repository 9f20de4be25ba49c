"""Aim: days off that give a real break."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tasklist_service.model.diary import Diary
from tasklist_service.rules.base import Aim, Measure, Unit, require_minutes
from tasklist_service.rules.frame import Frame, Numbers
from tasklist_service.rules.shapes import Priority, RestJoint, Shape

# For a short break, and for the square of the hours that it lacks: where some must be short, none is very.
SHORT_COST, SQUARE_COST = 4.0, 1.0
# Past so many hours each costs the same, or one break could outweigh equal hours.
CURVED_UP_TO = 3.0


@dataclass(frozen=True)
class Breaks(Aim):
    name = "breaks"
    place = 10

    least_break_minutes: int = 35 * 60

    def __post_init__(self) -> None:
        require_minutes(self.least_break_minutes, "least_break_minutes", 7)

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        def cost(rest: Numbers) -> Numbers:
            hours_short = (self.least_break_minutes - rest) / 60
            curved = hours_short * hours_short.clip(max=CURVED_UP_TO)
            return self.weight * np.where(hours_short > 0, SHORT_COST + SQUARE_COST * curved, 0)

        yield RestJoint(Priority.FIRM_AIM, cost, self.least_break_minutes, over_day_off_only=True)

    def measures(self, diaries: Sequence[Diary]) -> Iterator[Measure]:
        joints = (joint for diary in diaries for joint in diary.joints if joint.over_day_off)
        if rests := [joint.rest for joint in joints if joint.rest is not None]:
            meaning = "The least time between two duties that have a day off between them."
            yield Measure("shortest_break", "Shortest break", meaning, min(rests), Unit.MINUTES, True)
