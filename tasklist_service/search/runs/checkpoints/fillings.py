"""Fillings and fixed lists. One that is read back is one that the search itself could have reached."""

import numpy as np

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.filling import EARLIER, FREE, FROZEN, LIST, RELIEF, USUAL, Filling
from tasklist_service.engine.grid import NONE
from tasklist_service.engine.objective import Weights
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.rules.shapes import Priority
from tasklist_service.saved import Saved, Tree, expect
from tasklist_service.search.fixed.table import FLOATS, ListTable
from tasklist_service.search.setup.instance import Instance


def write_filling(instance: Instance, filling: Filling) -> Tree:
    """On rotating lists nothing else ever changes."""
    return (
        filling._asdict()
        if instance.table is not None
        else {"activity": filling.activity, "home": filling.home}
    )


def read_filling(instance: Instance, saved: Saved) -> Filling:
    grid, blank = instance.grid, instance.blank()
    cells, lines, last = len(grid.line_of), len(grid.lines), len(grid.activities) - 1
    filling = blank._replace(
        activity=saved["activity"].array(cells, 0, last),
        home=saved["home"].array(lines, 0, len(grid.sites) - 1),
    )
    if instance.table is not None:
        filling = filling._replace(
            wanted=saved["wanted"].array(cells, NONE, last),
            hold=saved["hold"].array(cells, FREE, FROZEN).astype(np.uint8),
            role=saved["role"].array(lines, LIST, RELIEF).astype(np.uint8),
        )
        expect((blank.hold[filling.hold == EARLIER] == EARLIER).all(), "hold")
        expect((instance.period_of[filling.hold == USUAL] != NONE).all(), "hold")
    pinned = blank.hold == FROZEN
    expect(np.array_equal(filling.hold == FROZEN, pinned), "hold")
    expect(np.array_equal(filling.activity[pinned], blank.wanted[pinned]), "a pinned driver's work")
    _expect_cover(instance, filling)
    return filling


def _expect_cover(instance: Instance, filling: Filling) -> None:
    layout = instance.layout
    shift = instance.grid.activities["shift"][filling.activity]
    if instance.freedom == FIXED_DAYS:
        expect(np.array_equal(shift, layout.shift), "the days off")
    else:
        found, given = (np.sort(each.reshape(-1, 7), axis=0) for each in (shift, layout.shift))
        expect(np.array_equal(found, given), "the days off")
        expect(not instance.objective.cost(filling, Weights({Priority.PATTERN: 1})), "the days off")
    for pool, cells in layout.periods(shift):
        expect((np.sort(filling.activity[cells]) == np.sort(pool)).all(), "the cover")


def read_entries(table: ListTable, saved: Saved) -> Ints:
    drivers, types = len(table.drivers), len(table.periods)
    entries = saved.array(drivers * types, FLOATS, len(table.slots) - 2).reshape(drivers, types)
    is_duty = (table.periods["first"] <= entries) & (entries < table.periods["stop"])
    expect(((entries == FLOATS) | (is_duty & (table.days[table.drivers["subcycle"]] > 0))).all(), "entries")
    for period, slots in enumerate(entries.T):
        holders = np.flatnonzero(slots != FLOATS)
        holders = holders[np.argsort(slots[holders])]
        slots, starts = slots[holders], table.drivers["start"][holders]
        for apart in range(1, len(holders)):
            if not (shared := slots[apart:] == slots[:-apart]).any():
                break
            expect(not table.clashes[period, starts[apart:], starts[:-apart]][shared].any(), "entries")
    return entries
