"""The fixed-list problem as the kernels see it.

A solution is `entries[driver, period type]`: a *slot*, which is one duty in one period type, or FLOATS.
Drivers keep their starting weeks, so a list changes its starting week by changing its driver. A driver whose
main entry floats is a relief driver. Hours are minutes a week.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Floats, Ints, Records
from tasklist_service.engine.grid import ACTIVITY

FLOATS = -1

SLOT = np.dtype([*ACTIVITY.descr, ("activity", "i4"), ("period", "i4"), ("permit", "i4")])
DRIVER = np.dtype(
    [
        ("subcycle", "i4"),
        ("start", "i4"),
        ("main", "i4"),
        ("pinned", "?"),
        ("permit", "i4"),
        ("limits", "i4"),  # its row of `limits` and `limit_days`
        ("target", "f8"),
    ],
    align=True,
)
PERIOD = np.dtype(
    [
        ("first", "i8"),  # its duties are the slots in range(first, stop), and its reserves go on to `end`
        ("stop", "i8"),
        ("end", "i8"),
        ("shortest", "i8"),
        ("longest", "i8"),
        ("lower_quartile", "f8"),
        ("upper_quartile", "f8"),
    ]
)
JOINT = np.dtype(
    [("earlier", "i4"), ("later", "i4"), ("days_apart", "i4"), ("over_day_off", "i4"), ("weekly", "f8")]
)
LIMIT = np.dtype(
    [
        ("values", "i8"),  # its row of `limit_values`
        ("constant", "i8"),  # what the window's days without an entry add to the sum
        ("first", "i8"),  # its part of `allowed_sums` begins here, for a sum of 0 or under,
        ("greatest", "i8"),  # and any sum over this one counts as this one
    ]
)


class ListTable(NamedTuple):
    slots: Records  # the last, which FLOATS picks, is no duty and fits any other
    drivers: Records
    periods: Records
    days: Floats  # [subcycle, type]: days a week
    joints: Records  # [subcycle, n]: the types that it works one after the other, and how often; then NONE
    limits: Records  # [row, n]: the hard limits on a sum over one of a list's windows; then NONE
    limit_values: Ints  # [values, slot]; after the slots each type's least value, and then each type's most
    limit_days: Ints  # [row, n, type]: the days of that window; in an ordered one, their place values
    allowed_sums: Ints  # a running count of the sums that keep the limits
    clashes: NDArray[np.bool_]  # [type, start, start]
    dates: NDArray[np.int64]  # [type, start]: a bit for each of the type's first 63 dates, set if worked
    by_paid: Ints  # each type's slots, the shortest first
    offered: NDArray[np.bool_]  # [subset, type]: whether the subset has duties of the type
    earlier: Ints  # the entries of an earlier roster; no rows without one
    target: float  # the mean


def first_entries(table: ListTable) -> Ints:
    """Where a run starts from: the earlier lists, or none."""
    if len(table.earlier):
        return table.earlier.copy()
    return np.full((len(table.drivers), len(table.periods)), FLOATS, np.int32)


def main_slots(table: ListTable, entries: Ints) -> Ints:
    """Each driver's main entry, which is FLOATS for a relief driver."""
    return np.asarray(entries[np.arange(len(entries)), table.drivers["main"]])


class EntryCounts(NamedTuple):
    lists: int
    floating: int
    borrowed: int  # a floating entry is borrowed too where its subset has no duty of the period type


def count_entries(table: ListTable, entries: Ints) -> EntryCounts:
    mains, floats = main_slots(table, entries), entries == FLOATS
    has_list, homes = mains != FLOATS, table.slots["subset"][mains]
    worked = (table.days[table.drivers["subcycle"]] > 0) & has_list[:, None]
    foreign = np.where(floats, ~table.offered[homes], table.slots["subset"][entries] != homes[:, None])
    return EntryCounts(int(has_list.sum()), int((worked & floats).sum()), int((worked & foreign).sum()))


def most_lists(table: ListTable) -> int:
    """There can be a list for each driver or, where no main duty can be shared, for each main duty."""
    mains, drivers = np.unique(table.drivers["main"]), len(table.drivers)
    if not table.clashes[mains].all():
        return drivers
    return int(min(drivers, (table.periods["stop"] - table.periods["first"])[mains].sum()))
