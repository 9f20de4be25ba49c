"""Fixed lists that are read back from a checkpoint. Each is one that the search could have reached."""

import math

import numpy as np

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.filling import EARLIER, FREE, FROZEN, LIST, RELIEF, USUAL, Filling
from tasklist_service.engine.grid import NONE
from tasklist_service.saved import Saved, expect
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.lists.table import FLOATS, ListTable
from tasklist_service.search.fixed.stage import FloatingStage
from tasklist_service.search.grid.saved import read_work


def read_fixed_filling(instance: FixedInstance, saved: Saved) -> Filling:
    grid, work = instance.grid, read_work(instance, saved)
    cells, lines = len(grid.line_of), len(grid.lines)
    filling = work._replace(
        wanted=saved["wanted"].array(cells, NONE, len(grid.activities) - 1),
        hold=saved["hold"].array(cells, FREE, FROZEN).astype(np.uint8),
        role=saved["role"].array(lines, LIST, RELIEF).astype(np.uint8),
    )
    expect((work.hold[filling.hold == EARLIER] == EARLIER).all(), "hold")
    expect((instance.period_of[filling.hold == USUAL] != NONE).all(), "hold")
    expect(np.array_equal(filling.hold == FROZEN, work.hold == FROZEN), "hold")
    return filling


def read_floating_stage(instance: FixedInstance, saved: Saved) -> FloatingStage:
    rounds = instance.parameters.mending_rounds
    return FloatingStage(
        filling=read_fixed_filling(instance, saved["filling"]),
        done=saved["done"].real(0, 1 - 1e-9),
        mending_rounds=saved["mending_rounds"].whole(0, rounds),
        fewest_breaches=saved["fewest_breaches"].real(0, math.inf),
        stalls=saved["stalls"].whole(0, rounds),
        loosenings=saved["loosenings"].whole(0, rounds),
        gives_up_any_entry=saved["gives_up_any_entry"].flag(),
    )


def read_entries(table: ListTable, saved: Saved) -> Ints:
    """Each entry floats, or is a duty of a period type that its driver works and shares without a clash."""
    drivers, types = len(table.drivers), len(table.periods)
    entries = saved.array(drivers * types, FLOATS, len(table.slots) - 2).reshape(drivers, types)
    is_duty = (table.periods["first"] <= entries) & (entries < table.periods["stop"])
    is_worked = table.days[table.drivers["subcycle"]] > 0
    expect(((entries == FLOATS) | (is_duty & is_worked)).all(), "entries")
    for period, slots in enumerate(entries.T):
        holders = np.flatnonzero(slots != FLOATS)
        holders = holders[np.argsort(slots[holders])]
        slots, starts = slots[holders], table.drivers["start"][holders]
        for apart in range(1, len(holders)):
            shared = slots[apart:] == slots[:-apart]
            if not shared.any():
                break
            expect(not table.clashes[period, starts[apart:], starts[:-apart]][shared].any(), "entries")
    return entries
