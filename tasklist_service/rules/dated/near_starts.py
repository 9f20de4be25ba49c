"""Aim: a driver whose duty changes starts at about the time that they were handed, or else planned for.

People arrange their day round their start. A floating day that has not been handed out has none to keep.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tasklist_service.rules.aims.steady_starts import USUAL_JUMP
from tasklist_service.rules.base import DatedAim
from tasklist_service.rules.frame import Dates, Numbers
from tasklist_service.rules.shapes import DayCost, Priority, Shape


@dataclass(frozen=True)
class NearStarts(DatedAim):
    name = "near_starts"
    serves_hours_aim = False

    start_jump_minutes: int = USUAL_JUMP

    def dated_shapes(self, dates: Dates) -> Iterator[Shape]:
        draft = dates.draft
        starts = draft.of_duties(lambda duty: -1 if duty.start is None else duty.start, -1)
        if starts.max() < 0:
            return
        offered = starts[dates.entry_of]
        planned = np.where(draft.own | draft.displaced | draft.shared_out, starts[draft.planned], -1)
        expected = np.where(draft.published, starts[draft.handed_out], planned)

        def minutes_moved(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            own, start = expected[lines, day], offered[activities]
            return abs(start - own) * ((own >= 0) & (start >= 0))

        def hours_beyond_jump(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            beyond = minutes_moved(day, lines, activities) - self.start_jump_minutes
            return np.ceil(np.maximum(beyond, 0) / 60)

        def hours_moved(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            return np.floor(self.weight * minutes_moved(day, lines, activities) / 60)

        def hours_from_lost_duty(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            """Where a season lacks a driver's duty, the nearest is not given up to even the hours."""
            displaced = draft.displaced[lines, day]
            if draft.shared_out[day] or not displaced.any():
                return 0
            return displaced * hours_moved(day, lines, activities)

        yield DayCost(Priority.START, hours_beyond_jump)
        yield DayCost(Priority.COMFORT, hours_from_lost_duty)
        yield DayCost(Priority.AIM, hours_moved)
