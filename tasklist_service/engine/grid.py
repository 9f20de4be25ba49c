"""The grid: lines of days, and the activities that its cells can hold. No move changes any of this.

A *line* is whole weeks from a Monday, and its first day follows its last. A dated line is one too: its two
ends are frozen, so that nothing is ever weighed across the seam. Cells are numbered through all lines, so
`cell % 7` is the day of the week.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from tasklist_service.engine.compiled import Ints, Records
from tasklist_service.model.duties import DAY
from tasklist_service.rules.frame import Activity

NONE = -1

ACTIVITY = np.dtype(
    [
        ("begins", "i4"),  # in real minutes; an activity without times fills its day
        ("ends", "i4"),
        ("start", "i4"),  # on the wall clock
        ("timed", "i4"),
        ("paid", "i4"),
        ("shift", "i4"),  # NONE for a day without work
        ("day_off", "i4"),  # 1 for such a day, unless it is an absence
        ("duty", "i4"),  # NONE for a day off or in reserve, as are the rest
        ("day_type", "i4"),
        ("site", "i4"),
        ("subset", "i4"),
        ("depot", "i4"),
    ]
)
LINE = np.dtype([("first", "i4"), ("days", "i4")])
SITE = np.dtype([("subset", "i4"), ("depot", "i4")])

Key = TypeVar("Key", bound=Hashable)


class Grid(NamedTuple):
    activities: Records  # the last is the day off
    sites: Records  # a site is a subset at a depot; a depot's stand side by side
    lines: Records
    line_of: Ints  # by cell


def make_grid(activities: Sequence[Activity], weeks: Sequence[int], reserve_paid: int = 0) -> Grid:
    """Moves pair off activities that stand near each other, so like ones should. The day off comes last."""
    assert activities[-1].shift is None
    duties = [each.duty for each in activities if each.duty]
    sites = numbered(sorted((duty.depot, duty.subset) for duty in duties))
    depots, subsets = numbered(depot for depot, _ in sites), numbered(subset for _, subset in sites)
    shifts = numbered(each.shift for each in activities if each.shift is not None)
    numbers, day_types = numbered(map(id, duties)), numbered(duty.day_type for duty in duties)

    def record(activity: Activity) -> tuple[int, ...]:
        duty, shift = activity.duty, NONE if activity.shift is None else shifts[activity.shift]
        if duty is None:
            day_off = shift == NONE and not activity.absent
            return 0, DAY, 0, False, activity.paid(reserve_paid), shift, day_off, NONE, NONE, NONE, NONE, NONE
        start, end = duty.start, duty.end
        times = (0, DAY, 0, False) if start is None or end is None else (start, end, start, True)
        where = sites[duty.depot, duty.subset], subsets[duty.subset], depots[duty.depot]
        return *times, duty.paid, shift, False, numbers[id(duty)], day_types[duty.day_type], *where

    records = np.array(list(map(record, activities)), ACTIVITY)
    site_records = np.array([(subsets[subset], depots[depot]) for depot, subset in sites] or [(0, 0)], SITE)
    return Grid(records, site_records, *lay_lines(7 * np.array(weeks)))


def lay_lines(days: Ints) -> tuple[Records, Ints]:
    lines = np.zeros(len(days), LINE)
    lines["first"], lines["days"] = np.cumsum(days) - days, days
    return lines, np.repeat(np.arange(len(lines), dtype=np.int32), days)


def cells_of(grid: Grid, lines: Ints) -> Ints:
    """The cells of some lines, in their order."""
    own, line_of = lay_lines(grid.lines["days"][lines])
    return np.array(np.arange(len(line_of)) + (grid.lines["first"][lines] - own["first"])[line_of])


def numbered(keys: Iterable[Key]) -> dict[Key, int]:
    return {key: number for number, key in enumerate(dict.fromkeys(keys))}
