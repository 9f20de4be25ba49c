"""Aim: drivers go only to the depots that their line has, and keep to the day's shift and their subset.

On a holiday the shifts are not the roster's, so there the shift counts only as much as the subset.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.model.schedule.days import RESERVE
from tasklist_service.model.schedule.usual_work import NO_LABEL
from tasklist_service.rules.base import DatedAim
from tasklist_service.rules.frame import Dates, Numbers
from tasklist_service.rules.shapes import DayCost, Priority, Shape


@dataclass(frozen=True)
class OwnPlace(DatedAim):
    name = "own_place"

    def dated_shapes(self, dates: Dates) -> Iterator[Shape]:
        draft, entry_of, usual = dates.draft, dates.entry_of, dates.draft.usual
        shifts = draft.labels(lambda duty: duty.shift)
        has_shifts = shifts.max() > 0

        def other_shift(day: int, lines: Numbers, entries: Numbers) -> Numbers:
            own, offered = shifts[draft.planned[lines, day]], shifts[entries]
            return (own != NO_LABEL) & (offered != NO_LABEL) & (own != offered)

        def place(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            entries = entry_of[activities]
            elsewhere = usual.is_other_depot(lines, entries)
            if draft.shared_out[day] or not has_shifts:
                return elsewhere
            # The roster does not say which shift a day in reserve belongs to, so it must not be guessed.
            guessed = (draft.planned[lines, day] == RESERVE) & (entries >= 0)
            return elsewhere | other_shift(day, lines, entries) | guessed

        def subset(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            entries = entry_of[activities]
            elsewhere = usual.is_other_subset(lines, entries)
            if draft.shared_out[day]:
                return elsewhere | other_shift(day, lines, entries)
            return elsewhere & ~usual.relief[lines]

        yield DayCost(Priority.PLACE, place)
        yield DayCost(Priority.SUBSET, subset)
