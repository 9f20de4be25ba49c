"""A schedule's open duties, each with the drivers who could be asked in."""

from collections.abc import Collection, Iterator
from datetime import date
from heapq import merge

import numpy as np

from tasklist_service.cancellation import Signal
from tasklist_service.model.schedule.draft import Draft, Task
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.dated.call_ins import OpenDuty, with_call_ins
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.parameters import DatedParameters


def open_duties(
    schedule: Schedule,
    book: Rulebook,
    period: Period,
    parameters: DatedParameters,
    cancelled: Signal,
    dealing: Dealing | None = None,
    only: Collection[tuple[date, str]] | None = None,
) -> Iterator[OpenDuty]:
    """Yield by date the open duties of a period, or `only` some of them. Nobody is named on a frozen date.

    `dealing` may be the search that gave the schedule, which spares setting one up.
    """
    ids = schedule.duties.ids
    by_date = {}
    for when in period.dates():
        numbers = schedule.day(when).open_duties(schedule.duties).tolist()
        if numbers := [number for number in numbers if only is None or (when, ids[number]) in only]:
            by_date[when] = numbers
    past = [when for when in by_date if schedule.is_frozen(when)]
    frozen = (OpenDuty(when, ids[number], []) for when in past for number in by_date[when])
    to_come = by_date.keys() - past
    if not to_come:
        yield from frozen
        return
    if dealing is None or not to_come <= set(dealing.draft.task.loose):
        draft = Draft(schedule, schedule, Task(to_come, repair=True), book.reach)
        dealing = Dealing(draft, book, parameters, cancelled)
    draft = dealing.draft
    by_day = {
        draft.span.day_of(when): np.array([draft.in_draft(number) for number in by_date[when]], np.int32)
        for when in sorted(to_come)
    }
    yield from merge(frozen, with_call_ins(dealing, by_day), key=lambda duty: duty.date)
