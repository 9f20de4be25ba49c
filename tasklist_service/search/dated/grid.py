"""A draft on the engine's grid, under the rulebook's objective."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.engine.deal import Dealer
from tasklist_service.engine.filling import empty_filling, settle_homes
from tasklist_service.engine.grid import make_grid
from tasklist_service.engine.objective import Objective
from tasklist_service.engine.stages import Stage, priced
from tasklist_service.model.duties import DAY
from tasklist_service.model.schedule.days import (
    ABSENT,
    NO_DUTY,
    OFF,
    RELEASED,
    RESERVE,
    UNEMPLOYED,
    Ints,
    is_work,
)
from tasklist_service.model.schedule.draft import Draft
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Activity, Dates, Frame, Numbers, Profile
from tasklist_service.rules.shapes import DayCost, Priority, Shape

# The day off comes last, as the engine wants it.
_NO_WORK = {
    UNEMPLOYED: Activity(None, None, excused=True, absent=True),
    RELEASED: Activity(None, None, excused=True),
    ABSENT: Activity(None, None, excused=True, absent=True),
    OFF: Activity(None, None),
}


class DatedGrid:
    """Each person is a line. `activity` is by person and day, and the dealer changes it.

    An entry has one activity for each sort of day that it is on: a holiday or not, and by the clock.
    `entry_of` leads back from an activity to its entry.
    """

    def __init__(self, draft: Draft, book: Rulebook, cancelled: Signal) -> None:
        self.draft = draft
        people, self.days = draft.entries.shape
        self._activity_of, rows = _activities(draft, cancelled)
        self.entry_of, on_holiday, begins, ends = rows.T
        activities = tuple(map(self._describe, self.entry_of.tolist()))
        grid = make_grid(activities, [self.days // 7] * people, book.reserve_paid)
        grid.activities["begins"], grid.activities["ends"] = begins, ends
        filling = empty_filling(grid)
        self.activity = filling.activity.reshape(people, self.days)
        for day in range(self.days):
            self.activity[:, day] = self.activities(day, draft.entries[:, day])
        settle_homes(grid, filling)

        members = tuple(draft.members[each] for each in draft.members_by_day.max(axis=1).tolist())
        profiles = tuple(Profile(self.days // 7, target) for target in _weekly_targets(draft, members))
        dates = Dates(draft, self.entry_of, on_holiday)
        frame = Frame(activities, profiles, members=members, reserve_paid=book.reserve_paid, dates=dates)
        self.shapes = priced(Stage.DEAL, _shapes(book, frame), frame)
        tabulated = (shape for shape in self.shapes if not isinstance(shape, DayCost))
        self.dealer = Dealer(Objective(grid, frame, tabulated, book.week_start, shifts_move=True), filling)

    def activities(self, day: int, entries: Ints | int) -> Ints:
        """Return the activities that some entries are on a day."""
        return np.asarray(self._activity_of[day][entries])

    def cells(self, day: int, lines: Ints) -> Ints:
        """Return some lines' cells on a day."""
        return np.asarray(lines * self.days + day)

    def entries(self) -> Ints:
        """Return the entries as they now stand, by person and day."""
        return np.asarray(self.entry_of[self.activity])

    def entries_on(self, day: int) -> Ints:
        """Return one day's entries as they now stand."""
        return np.asarray(self.entry_of[self.activity[:, day]])

    def open_duties(self, day: int) -> Ints:
        """Return the duties that nobody has on a loose day."""
        is_open = np.ones(len(self.draft.paid), np.bool_)
        is_open[self.entries_on(day)] = False
        due = self.draft.due[day]
        return due[is_open[due]]

    def _describe(self, entry: int) -> Activity:
        if entry < 0:
            return _NO_WORK.get(entry, Activity(None, ""))
        duty = self.draft.duties[entry]
        return Activity(duty, duty.shift)


def _shapes(book: Rulebook, frame: Frame) -> Iterator[Shape]:
    """Yield the shapes of every rule and aim, and a second time those of the aims that outrank the hours."""
    for term in (*book.rules, *(aim for aim in book.dated_aims if aim.weight)):
        yield from term.shapes(frame)
    for aim in book.aims_on_dates:
        for shape in aim.shapes(frame):
            yield shape
            if aim.outranks_hours and shape.priority is not Priority.HOURS:
                yield _as_comfort(shape)


def _as_comfort(shape: Any) -> Shape:
    """Return an aim's shape in whole changes of duty, so that a start may drift but not jump."""
    if callable(getattr(shape, "cost", None)):
        shape = replace(shape, cost=partial(_rounded_down, shape.cost))
    comfort: Shape = replace(shape, priority=Priority.COMFORT)
    return comfort


def _rounded_down(cost: Any, *values: Any) -> Numbers:
    return np.floor(cost(*values))


def _weekly_targets(draft: Draft, members: tuple[Any, ...]) -> list[float]:
    """Return by person the mean planned week of these dates, in proportion to their contract."""
    employed = (draft.planned != UNEMPLOYED).sum(axis=1)
    hours = np.array([member.minutes if member else 0 for member in members], float)
    hours[hours == 0] = hours[hours > 0].mean() if hours.any() else 1
    planned = draft.paid[draft.planned][is_work(draft.planned)].sum()
    targets: list[float] = (7 * planned * hours / max(1, (hours * employed).sum())).tolist()
    return targets


def _activities(draft: Draft, cancelled: Signal) -> tuple[list[Ints], Ints]:
    """Return for each day its entries' activities, and a row for each activity.

    A row holds the activity's entry, 1 if it is on a holiday, and its real start and end.
    """
    clock = draft.span.clock
    sorts = [(bool(draft.holiday[day]), clock.setting(day)) for day in range(draft.span.length)]
    starts = draft.of_duties(lambda duty: duty.start or 0)
    ends = draft.of_duties(lambda duty: DAY if duty.end is None else duty.end, DAY)
    tables, blocks = {}, []
    for sort in until(cancelled, dict.fromkeys(sorts)):
        days = [day for day, own in enumerate(sorts) if own == sort]
        used = np.zeros(len(starts), np.bool_)
        used[draft.entries[:, days]] = True
        for day in draft.due.keys() & days:
            used[draft.due[day]] = True
        entries = np.append(np.flatnonzero(used[: -len(NO_DUTY)]), RESERVE)
        begins, finishes = (clock.real_times(days[0], times[entries]) for times in (starts, ends))
        blocks.append(np.column_stack([entries, np.full(len(entries), sort[0]), begins, finishes]))
    # Sorts of day that give a duty the same real times share its activity.
    rows, places = np.unique(np.concatenate(blocks), axis=0, return_inverse=True)
    first = 0
    for sort, block in zip(dict.fromkeys(sorts), blocks, strict=True):
        table = tables[sort] = np.zeros(len(starts), np.int32)
        table[block[:, 0]] = places.ravel()[first : first + len(block)]
        table[list(_NO_WORK)] = len(rows) + np.arange(len(_NO_WORK))
        first += len(block)
    no_work = [(entry, 0, 0, DAY) for entry in _NO_WORK]
    return [tables[sort] for sort in sorts], np.concatenate([rows, no_work]).astype(np.int32)
