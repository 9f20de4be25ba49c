"""Between the two stages: lists laid on the grid, and the lists that a filled grid holds."""

import numpy as np

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.filling import ENTRY, FREE, FROZEN, LIST, MAIN, RELIEF, USUAL, Filling, commonest
from tasklist_service.engine.grid import NONE
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.lists.table import FLOATS, main_slots


def lay_lists(instance: FixedInstance, entries: Ints, filling: Filling) -> None:
    """Make each cell of a whole entry hold to its duty."""
    table, line_of = instance.table, instance.grid.line_of
    mains = main_slots(table, entries)
    filling.role[:] = np.where(mains == FLOATS, RELIEF, LIST)
    filling.home[:] = np.where(mains == FLOATS, filling.home, table.slots["site"][mains])
    on_a_list = filling.role[line_of] == LIST
    cells = np.flatnonzero(on_a_list & (instance.period_of != NONE) & (filling.hold != FROZEN))
    slots = entries[line_of[cells], instance.period_of[cells]]
    whole, floating = cells[slots != FLOATS], cells[slots == FLOATS]
    filling.wanted[whole] = table.slots["activity"][slots[slots != FLOATS]]
    filling.hold[whole] = np.where(slots[slots != FLOATS] == mains[line_of[whole]], MAIN, ENTRY)
    filling.hold[floating[filling.hold[floating] == FREE]] = USUAL


def want_usual_duties(instance: FixedInstance, filling: Filling) -> None:
    """Let each floating entry want the duty that it has most often, which can only lower the cost."""
    cells = np.flatnonzero(filling.hold == USUAL)
    entry, held = entry_numbers(instance, cells), filling.activity[cells]
    entries, duties = commonest(entry, np.where(instance.grid.activities["duty"][held] == NONE, NONE, held))
    usual = np.full(instance.entries, NONE)
    usual[entries] = duties
    filling.wanted[cells] = usual[entry]


def read_lists(instance: FixedInstance, activity: Ints) -> Ints:
    """The entries that a filled grid has. One is whole where its driver always works the same duty."""
    table, size = instance.table, len(instance.grid.activities)
    cells = np.flatnonzero(instance.period_of != NONE)
    entry, held = entry_numbers(instance, cells), activity[cells]
    any_held = np.full(instance.entries, size - 1)
    any_held[entry] = held
    any_held[entry[held != any_held[entry]]] = size - 1
    only_held = any_held.reshape(-1, len(table.periods))
    keys = table.slots["period"][:-1].astype(np.int64) * size + table.slots["activity"][:-1]
    slots = np.searchsorted(keys, np.arange(len(table.periods)) * size + only_held)
    entries = np.where(instance.grid.activities["duty"][only_held] == NONE, FLOATS, slots).astype(np.int32)
    entries[main_slots(table, entries) == FLOATS] = FLOATS
    return entries


def entry_numbers(instance: FixedInstance, cells: np.ndarray) -> Ints:
    """The number of each cell's entry, counted through all drivers."""
    return np.array(instance.grid.line_of[cells] * len(instance.table.periods) + instance.period_of[cells])
