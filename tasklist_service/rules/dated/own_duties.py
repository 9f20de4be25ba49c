"""Aim: drivers keep the duties that the roster gives them."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.rules.base import DatedAim
from tasklist_service.rules.frame import Dates, Numbers
from tasklist_service.rules.shapes import DayCost, Priority, Shape


@dataclass(frozen=True)
class OwnDuties(DatedAim):
    name = "own_duties"

    def dated_shapes(self, dates: Dates) -> Iterator[Shape]:
        draft, entry_of = dates.draft, dates.entry_of

        def not_as_rostered(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            return 0 if draft.shared_out[day] else draft.plain[lines, day] != entry_of[activities]

        def own_duty_moved(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            return draft.own[lines, day] & not_as_rostered(day, lines, activities)

        yield DayCost(Priority.OWN_DUTY, own_duty_moved)
        # A floating day may be traded for any gain, but stays where there is none.
        yield DayCost(Priority.ROSTERED, not_as_rostered)
