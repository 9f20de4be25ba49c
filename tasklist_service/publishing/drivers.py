"""Each driver's period, in words and figures."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tasklist_service.publishing.board import credited
from tasklist_service.publishing.draft import Draft
from tasklist_service.publishing.records import ABSENT, NO_DUTY, RELEASED, Ints
from tasklist_service.shapes import Numbers


@dataclass(frozen=True)
class DriverPeriod:
    name: str
    days: list[str]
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
    for name, row, own in zip(draft.names, days, figures.tolist(), strict=True):
        yield DriverPeriod(name, words[row].tolist(), *own)


def counted_hours(draft: Draft, entries: Ints) -> Numbers:
    """By driver: the minutes that are to be equal."""
    return _paid(draft, entries) + credited(draft) + [work.paid + work.credited for work in draft.carried]


def _paid(draft: Draft, entries: Ints) -> Numbers:
    return draft.of_duties(lambda duty: duty.paid)[entries[:, draft.timeline.period]].sum(axis=1)
