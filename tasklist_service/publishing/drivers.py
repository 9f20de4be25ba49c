"""Each driver's period, in words and figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from tasklist_service.engine.grid import numbered
from tasklist_service.model.duties import Duty
from tasklist_service.publishing.board import credited
from tasklist_service.publishing.draft import Draft
from tasklist_service.publishing.records import ABSENT, NO_DUTY, OFF, RELEASED, RESERVE, Flags, Ints
from tasklist_service.rules.frame import Numbers


class Change(NamedTuple):
    date: date
    before: str
    after: str


@dataclass(frozen=True)
class DriverPeriod:
    name: str
    days: list[str]
    changes: list[Change]
    paid: int
    credited: int
    days_absent: int
    holidays_worked: int
    holidays_released: int
    days_changed: int


def driver_periods(draft: Draft, entries: Ints) -> Iterator[DriverPeriod]:
    timeline = draft.timeline
    period = slice(timeline.period.start, timeline.period.stop)
    words = np.array([*(duty.id for duty in timeline.duties), *NO_DUTY.values()], object)
    days = entries[:, period]
    changed = (days != draft.plain[:, period]) & (days != ABSENT) & ~timeline.shared_out[period]
    counted = days == ABSENT, (days >= 0) & timeline.holiday[period], days == RELEASED, changed
    figures = np.column_stack(
        [_paid(draft, entries), credited(draft), *(each.sum(axis=1) for each in counted)]
    )
    to_tell = _to_tell(draft, entries)
    for line, (name, own) in enumerate(zip(draft.names, figures.tolist(), strict=True)):
        changes = [
            Change(
                timeline.date_of(day),
                words[draft.earlier[line, day]] if draft.handed_out[line, day] else "",
                words[entries[line, day]],
            )
            for day in np.flatnonzero(to_tell[line]).tolist()
        ]
        yield DriverPeriod(name, words[days[line]].tolist(), changes, *own)


def _to_tell(draft: Draft, entries: Ints) -> Flags:
    """By driver and day: where a date that was handed out now reads differently."""

    def reading(duty: Duty) -> tuple[object, ...]:
        return duty.id, duty.depot, duty.start, duty.end, duty.paid

    numbers = numbered(map(reading, draft.timeline.duties))
    read = draft.of_duties(lambda duty: numbers[reading(duty)])
    read[RELEASED:] = OFF, ABSENT, RESERVE, OFF
    revised = draft.handed_out.any(axis=0) & np.isin(draft.timeline.days, draft.timeline.period)
    return np.array(revised & (read[entries] != read[draft.earlier]))


def counted_hours(draft: Draft, entries: Ints) -> Numbers:
    """By driver: the minutes that are to be equal, scaled to the mean contract."""
    minutes = _paid(draft, entries) + credited(draft) + [work.paid + work.credited for work in draft.carried]
    return minutes / draft.parts


def _paid(draft: Draft, entries: Ints) -> Numbers:
    return draft.paid[entries[:, draft.timeline.period]].sum(axis=1)
