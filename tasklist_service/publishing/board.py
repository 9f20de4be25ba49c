"""A draft on the engine's grid. An activity is an entry on one class of day: by holiday and by clock."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.engine.deal import Dealer
from tasklist_service.engine.filling import empty_filling
from tasklist_service.engine.grid import make_grid, numbered
from tasklist_service.engine.objective import Objective
from tasklist_service.model.duties import DAY
from tasklist_service.publishing.draft import Draft
from tasklist_service.publishing.records import ABSENT, NO_DUTY, OFF, RELEASED, RESERVE, Ints
from tasklist_service.rules.frame import Activity, Frame, Numbers, Profile
from tasklist_service.rules.shapes import Priority, RestJoint, Shape, StartJoint, Total, Week

_NO_WORK = {
    RELEASED: Activity(None, None, excused=True),
    ABSENT: Activity(None, None, excused=True, absent=True),
    OFF: Activity(None, None),
}


class Board:
    """`activity` is by driver and day, and the dealer changes it. `entry_of` is by activity."""

    def __init__(self, draft: Draft, cancelled: Signal) -> None:
        self.draft, timeline = draft, draft.timeline
        lines, self.days = draft.entries.shape
        self._due = [timeline.due(day) for day in timeline.days]
        self._activity_of, copies = _copies(draft, cancelled)
        self.entry_of, on_holiday, begins, ends = np.array(copies, np.int32).T
        activities = tuple(map(self._describe, self.entry_of.tolist()))
        reserve_paid = draft.problem.book.reserve_paid
        grid = make_grid(activities, [self.days // 7] * lines, reserve_paid)
        grid.activities["begins"], grid.activities["ends"] = begins, ends
        filling = empty_filling(grid)
        filling.home[:] = 0
        self.activity = filling.activity.reshape(lines, self.days)
        for day in timeline.days:
            self.activity[:, day] = self.activities(day, draft.entries[:, day])

        targets = (draft.parts * draft.problem.table.weekly_minutes / lines).tolist()
        profiles = tuple(Profile(self.days // 7, target) for target in targets)
        frame = Frame(activities, profiles, members=draft.members, reserve_paid=reserve_paid)
        had = np.array([work.paid + work.credited for work in draft.carried]) + credited(draft)
        turns = np.array([work.holidays for work in draft.carried])
        shapes = (
            self._equal(Priority.HOURS, draft.paid[self.entry_of], had, draft.parts),
            self._equal(Priority.HOLIDAYS, on_holiday * (self.entry_of >= 0), turns),
            *_rules_and_comfort(draft, frame),
        )
        objective = Objective(grid, frame, shapes, draft.problem.book.week_start, shifts_move=True)
        self.dealer = Dealer(objective, filling)

    def activities(self, day: int, entries: Ints | int) -> Ints:
        return np.asarray(self._activity_of[day][entries])

    def cells(self, day: int, lines: Ints) -> Ints:
        return np.asarray(lines * self.days + day)

    def entries(self) -> Ints:
        return np.asarray(self.entry_of[self.activity])

    def entries_on(self, day: int) -> Ints:
        return np.asarray(self.entry_of[self.activity[:, day]])

    def open_duties(self, day: int) -> Ints:
        is_open = np.ones(len(self.draft.paid), np.bool_)
        is_open[self.entries_on(day)] = False
        return self._due[day][is_open[self._due[day]]]

    def _describe(self, entry: int) -> Activity:
        if entry < 0:
            return _NO_WORK.get(entry, Activity(None, ""))
        duty = self.draft.timeline.duties[entry]
        return Activity(duty, duty.shift)

    def _equal(self, priority: Priority, values: Ints, had: Numbers, parts: Numbers = 1) -> Total:
        """The least sum of squares, about each driver's part, of what they `had` and get in the period."""
        period = self.draft.timeline.period
        held = values[self.activity]
        inside = held[:, period.start : period.stop].sum(axis=1)
        targets = np.rint((had + inside).mean() * parts) - had + held.sum(axis=1) - inside
        return Total(priority, values, 0, 1, np.inf, targets)


def credited(draft: Draft) -> Numbers:
    """By driver: the paid time of the roster's days that absences replace in the period."""
    period = slice(draft.timeline.period.start, draft.timeline.period.stop)
    paid = draft.paid[draft.rostered.entries[:, period]]
    return (paid * (draft.entries[:, period] == ABSENT)).sum(axis=1)


def _copies(draft: Draft, cancelled: Signal) -> tuple[list[Ints], list[tuple[int, int, int, int]]]:
    """For each day, its entries' activities. For each activity: entry, 1 on a holiday, real start and end."""
    timeline = draft.timeline
    classes = [(timeline.holiday[day], timeline.clock.setting(day)) for day in timeline.days]
    copies: dict[tuple[int, int, int, int], int] = {}
    tables = {}
    for day_class in until(cancelled, numbered(classes)):
        days = [day for day in timeline.days if classes[day] == day_class]
        used = np.zeros(len(timeline.duties) + len(NO_DUTY), np.bool_)
        used[RESERVE] = used[draft.entries[:, days]] = True
        for day in {id(timeline.running[day]): day for day in days}.values():
            used[timeline.due(day)] = True
        tables[day_class] = table = np.zeros(len(used), np.int32)
        midnight = days[0] * DAY
        for entry in [*np.flatnonzero(used[:RELEASED]).tolist(), RESERVE]:
            duty = timeline.duties[entry] if entry >= 0 else None
            times = (duty.start, duty.end or 0) if duty and duty.start is not None else (0, DAY)
            begins, ends = (timeline.clock.real(days[0], time) - midnight for time in times)
            table[entry] = copies.setdefault((entry, int(day_class[0]), begins, ends), len(copies))
    for table in tables.values():
        table[list(_NO_WORK)] = len(copies) + np.arange(len(_NO_WORK))
    return [tables[each] for each in classes], [*copies, *((entry, 0, 0, DAY) for entry in _NO_WORK)]


def _rules_and_comfort(draft: Draft, frame: Frame) -> Iterator[Shape]:
    """Comfort is what the aims charge for breaks, starts and pay, in whole changes of duty.

    So a start that drifts a little is free, and one that jumps is not.
    """

    def whole(cost: Any, *values: Any) -> Numbers:
        return np.floor(cost(*values))

    for shape in draft.problem.book.shapes(frame):
        if shape.priority is Priority.RULE:
            yield shape
        elif isinstance(shape, RestJoint | StartJoint) or (
            isinstance(shape, Week) and shape.priority is Priority.FIRM_AIM
        ):
            aim: Any = shape
            yield replace(aim, priority=Priority.COMFORT, cost=partial(whole, aim.cost))
