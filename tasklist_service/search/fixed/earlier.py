"""The fixed lists that an earlier roster holds."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.filling import FROZEN, Filling, commonest
from tasklist_service.engine.grid import NONE
from tasklist_service.search.fixed.entries import entry_numbers, read_lists
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.lists.construct import release
from tasklist_service.search.fixed.lists.cooling import list_schedule
from tasklist_service.search.fixed.lists.table import FLOATS, ListTable, main_slots


def without_exceptions(instance: FixedInstance, earlier: Filling, pinned: NDArray[np.bool_]) -> FixedInstance:
    """Take out of their entries the days on which a lock gives a driver another duty, or takes theirs.

    Two drivers who trade one Wednesday so keep their lists. `pinned` is by line.
    """
    cells = np.flatnonzero((instance.period_of != NONE) & ~pinned[instance.grid.line_of])
    entry, wanted = entry_numbers(instance, cells), earlier.wanted[cells]
    entries, activities = commonest(entry, wanted)
    usual = np.full(instance.entries, NONE)
    usual[entries] = activities
    usual = usual[entry]

    is_locked = earlier.hold[cells] == FROZEN
    column = instance.columns[cells].astype(np.int64) * len(instance.grid.activities)
    is_taken = np.isin(column + usual, (column + wanted)[is_locked & (wanted != usual)])
    is_duty = (usual != NONE) & (instance.grid.activities["duty"][usual] != NONE)
    exceptions = cells[is_duty & np.where(is_locked, wanted != usual, is_taken)]
    # The day before and the day after may have to change too, for the sake of the rest between them.
    lines = instance.grid.lines[instance.grid.line_of[exceptions]]
    period_of = instance.period_of.copy()
    for step in (-1, 1):
        period_of[lines["first"] + (exceptions - lines["first"] + step) % lines["days"]] = NONE
    # Where that leaves an entry no day, it keeps them all.
    is_left = np.isin(entry, entry[period_of[cells] != NONE])
    period_of[cells[~is_left]] = instance.period_of[cells[~is_left]]
    period_of[exceptions] = NONE
    return replace(instance, period_of=period_of, has_exceptions=len(exceptions) > 0)


def earlier_lists(instance: FixedInstance, earlier: Filling, granted: Filling) -> Ints:
    """The entries from which a re-plan starts. A day that was off before does not break one."""
    table, is_new = instance.table, earlier.wanted == len(instance.grid.activities) - 1
    as_before = replace(instance, period_of=np.where(is_new, NONE, instance.period_of))
    entries = read_lists(as_before, granted.activity)

    # Two who shared a duty may now be at work on one date, and then only the first keeps it.
    starts: dict[int, list[int]] = defaultdict(list)
    for line, period in zip(*np.nonzero(entries != FLOATS), strict=True):
        start, others = table.drivers["start"][line], starts[entries[line, period]]
        if table.clashes[period, start, others].any():
            entries[line, period] = FLOATS
        else:
            others.append(start)
    entries[main_slots(table, entries) == FLOATS] = FLOATS
    return entries


def with_sound_lists_pinned(instance: FixedInstance, granted: Filling) -> ListTable:
    """The table for a run that changes only the lists that break a rule, or have lost some of their work.

    The relief drivers stay such, unless there is work to hand out, which may make a list.
    """
    table, drivers = instance.table, instance.table.drivers.copy()
    lawful = table.earlier.copy()
    release(table, list_schedule(instance, 1.0)[0], lawful)
    is_unfilled = (instance.period_of != NONE) & (granted.activity == len(instance.grid.activities) - 1)
    is_sound = (lawful == table.earlier).all(axis=1)
    is_sound[instance.grid.line_of[is_unfilled]] = False
    drivers["pinned"] |= is_sound & (is_sound.all() | (main_slots(table, table.earlier) != FLOATS))
    return table._replace(drivers=drivers)
