"""Aim: the fewest changes to what was handed out."""

from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.rules.base import DatedAim
from tasklist_service.rules.frame import Dates, Numbers
from tasklist_service.rules.shapes import DayCost, Priority, Shape


@dataclass(frozen=True)
class FewestChanges(DatedAim):
    name = "fewest_changes"

    def dated_shapes(self, dates: Dates) -> Iterator[Shape]:
        draft = dates.draft
        if not draft.published.any():
            return
        ids = draft.labels(lambda duty: duty.id, keep_words=True)
        earlier, offered = ids[draft.earlier], ids[dates.entry_of]
        # Those who must be told something anyway, as they are new or back at work, may be told anything.
        settled = draft.published & (ids[draft.entries] == earlier)

        def changed(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            return settled[lines, day] & (earlier[lines, day] != offered[activities])

        yield DayCost(Priority.CHANGES, changed)
