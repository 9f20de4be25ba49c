"""The fixed-list problem as the kernels see it.

A solution is `entries[driver, period type]`: a *slot*, which is a duty's job on the type's first day, or
FLOATS. Drivers keep their starting weeks, so a list changes its starting week by changing its driver. A
driver whose main entry floats is a relief driver. Hours are minutes a week.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasklist_service.model.periods import Periods
from tasklist_service.search.compiled import Floats, Ints, Records
from tasklist_service.search.grid.layout import Seat
from tasklist_service.search.jobs import Jobs

FLOATS = -1

DRIVER = np.dtype([("subcycle", "i4"), ("start", "i4"), ("main", "i4"), ("pinned", "?")], align=True)
KIND = np.dtype([("first", "i4"), ("stop", "i4"), ("shortest", "i4")])


class ListTable(NamedTuple):
    jobs: Records
    drivers: Records
    kinds: Records  # by period type: the range of its slots, and its shortest duty
    days: Floats  # [subcycle, type]: days a week
    joints: Ints  # [subcycle, n, 2]: the pairs of types that it works on neighbouring days; then -1
    weeks: Ints  # [subcycle, week, day]: the type worked, or -1
    clashes: NDArray[np.bool_]  # [type, start, start]
    dates: NDArray[np.int64]  # [type, start]: a bit for each of the type's first 63 dates, set if worked
    by_paid: Ints  # each period's jobs, the shortest first
    offered: NDArray[np.bool_]  # [subset, type]: whether the subset has duties of the type
    earlier: Ints  # the entries of an earlier roster; no rows without one
    target: float
    max_week: int


def tabulate(periods: Periods, jobs: Jobs, seats: list[Seat]) -> ListTable:
    crew = periods.crew
    starts = {start: number for number, start in enumerate(periods.starts)}
    drivers = [
        (s.subcycle, starts[s.subcycle, s.start], periods.main_types[s.subcycle], False) for s in seats
    ]
    firsts = [jobs.firsts[kind.shift, kind.days[0]] for kind in periods.types]
    kinds = [
        (first, first + len(kind.duties), min(duty.paid for duty in kind.duties))
        for first, kind in zip(firsts, periods.types, strict=True)
    ]
    real = jobs.table[jobs.table["duty"] >= 0]
    offered = np.zeros((real["subset"].max() + 1, len(kinds)), np.bool_)
    offered[real["subset"], real["kind"]] = True
    neighbours = [np.unique(np.c_[days, np.roll(days, -1)], axis=0) for days in periods.calendars]
    return ListTable(
        jobs=jobs.table,
        drivers=np.array(drivers, DRIVER),
        kinds=np.array(kinds, KIND),
        days=periods.worked / crew.rotation.horizon,
        joints=_stacked([pairs[pairs.min(axis=1) >= 0] for pairs in neighbours]),
        weeks=_stacked([np.unique(days.reshape(-1, 7), axis=0) for days in periods.calendars]),
        clashes=periods.clashes,
        dates=np.array([_dates(periods, kind) for kind in range(len(kinds))]),
        by_paid=np.lexsort((jobs.table["paid"][:-1], jobs.table["first"][:-1])).astype(np.int32),
        offered=offered,
        earlier=np.zeros((0, len(kinds)), np.int32),
        target=crew.weekly_target,
        max_week=crew.rules.max_week,
    )


def _dates(periods: Periods, kind: int) -> list[int]:
    weeks = np.arange(min(63, periods.crew.rotation.horizon))
    days = (7 * weeks[:, None] + periods.types[kind].days).ravel()[:63]
    worked = (
        periods.calendars[subcycle].take(days + 7 * week, mode="wrap") for subcycle, week in periods.starts
    )
    return [int((types == kind) @ (1 << np.arange(len(days)))) for types in worked]


def _stacked(tables: list[Ints]) -> Ints:
    """Tables of one width, padded with rows of -1 to one height."""
    stack = np.full((len(tables), max(map(len, tables)), tables[0].shape[1]), -1, np.int32)
    for layer, table in zip(stack, tables, strict=True):
        layer[: len(table)] = table
    return stack


def first_entries(table: ListTable) -> Ints:
    """Where a run starts from: the earlier lists, or none."""
    if len(table.earlier):
        return table.earlier.copy()
    return np.full((len(table.drivers), len(table.kinds)), FLOATS, np.int32)


def count_entries(table: ListTable, entries: Ints) -> tuple[NDArray[np.bool_], int, int]:
    """Which drivers hold a list, how many of their entries float, and how many are borrowed.

    A floating entry is borrowed too where its subset has no duty of the period type.
    """
    mains = entries[np.arange(len(entries)), table.drivers["main"]]
    lists = mains != FLOATS
    worked = (table.days[table.drivers["subcycle"]] > 0) & lists[:, None]
    homes = table.jobs["subset"][mains]
    floats = entries == FLOATS
    foreign = np.where(floats, ~table.offered[homes], table.jobs["subset"][entries] != homes[:, None])
    return lists, int((worked & floats).sum()), int((worked & foreign).sum())
