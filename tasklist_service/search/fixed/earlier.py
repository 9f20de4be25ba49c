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


def shared_with_joiners(instance: FixedInstance, earlier: Filling, granted: Filling) -> Filling:
    """Have each driver with no earlier work want a fair part of the relief drivers' duties.

    Left to the search, a joiner would stay in reserve wherever the relief drivers are under their target
    too, as handing them a duty then lessens nobody's deviation in total.
    """
    grid, earlier, held = instance.grid, earlier.copy(), granted.activity.copy()
    off, paid = len(grid.activities) - 1, grid.activities["paid"]
    is_joiner = np.logical_and.reduceat(earlier.wanted == off, grid.lines["first"])
    is_relief = main_slots(instance.table, instance.table.earlier) == FLOATS
    targets, minutes = instance.layout.weekly_targets, instance.paid(held)
    # Weekday by weekday, so that all of a joiner's weeks fill alike.
    for pool, columns in instance.layout.periods(instance.layout.shift) if is_joiner.any() else ():
        for cells in columns:
            duties = pool[grid.activities["duty"][pool] != NONE]
            takers = cells[is_joiner[grid.line_of[cells]]] if np.isin(duties, held[cells]).all() else ()
            for cell in takers:
                may_give = is_relief[grid.line_of[cells]] & (earlier.hold[cells] != FROZEN)
                givers = cells[may_give & np.isin(held[cells], duties)]
                lines, joiner, gifts = grid.line_of[givers], grid.line_of[cell], paid[held[givers]]
                lead = (minutes[lines] - gifts) / targets[lines] - (minutes[joiner] + gifts) / targets[joiner]
                if len(givers) and lead.max() >= 0:
                    giver = givers[lead.argmax()]
                    minutes[[joiner, grid.line_of[giver]]] += np.array([1, -1]) * paid[held[giver]]
                    earlier.wanted[[cell, giver]] = held[[cell, giver]] = held[giver], pool[-1]
    return earlier
