"""Aim: the fewest open duties."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.rules.base import DatedAim
from tasklist_service.rules.frame import Dates, Numbers
from tasklist_service.rules.shapes import DayCost, Priority, Shape


@dataclass(frozen=True)
class FewestOpen(DatedAim):
    name = "fewest_open"

    def dated_shapes(self, dates: Dates) -> Iterator[Shape]:
        draft, entry_of = dates.draft, dates.entry_of
        paid = draft.of_duties(lambda duty: duty.paid)[entry_of]

        def idle(_day: int, _lines: Numbers, activities: Numbers) -> Numbers:
            """One driver fewer without a duty is one duty fewer open."""
            return entry_of[activities] < 0

        def open_time(day: int, _lines: Numbers, activities: Numbers) -> Numbers:
            """A holiday has no own duties to keep, and in their place the shortest are to stay open."""
            return paid.max() - paid[activities] if draft.shared_out[day] else 0

        yield DayCost(Priority.COVER, idle)
        yield DayCost(Priority.OWN_DUTY, open_time)
