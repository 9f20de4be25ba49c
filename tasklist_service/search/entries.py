"""Between the two stages: lists laid on the grid, and the lists that a filled grid holds."""

import numpy as np

from tasklist_service.search.compiled import Ints, kernel
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.grid.state import ENTRY, FREE, LIST, MAIN, PINNED, RELIEF, USUAL, Filling
from tasklist_service.search.lists.table import FLOATS, ListTable


def lay_lists(layout: Layout, table: ListTable, entries: Ints, filling: Filling) -> None:
    """Make each cell of a whole entry hold to its duty."""
    mains = entries[np.arange(len(entries)), table.drivers["main"]]
    filling.role[:] = np.where(mains == FLOATS, RELIEF, LIST)
    filling.home[:] = np.where(mains == FLOATS, filling.home, layout.jobs["site"][mains])
    _lay_entries(layout, entries, mains, filling)


@kernel
def _lay_entries(layout: Layout, entries: Ints, mains: Ints, filling: Filling) -> None:
    for place in range(len(layout.by_column)):
        cell = layout.cells[place]
        kind = layout.jobs[cell["period"]]["kind"]
        if kind < 0 or filling.hold[place] == PINNED or filling.role[cell["line"]] != LIST:
            continue
        slot = entries[cell["line"], kind]
        if slot != FLOATS:
            filling.wanted[place] = cell["period"] + slot - layout.jobs[slot]["first"]
            filling.hold[place] = MAIN if slot == mains[cell["line"]] else ENTRY
        elif filling.hold[place] == FREE:
            filling.hold[place] = USUAL


def read_lists(layout: Layout, table: ListTable, job: Ints) -> Ints:
    """The entries: one is whole where its driver always works the same duty. `job` may hold -1 for none."""
    entries = _read_entries(layout, job)
    entries[entries[np.arange(len(entries)), table.drivers["main"]] == FLOATS] = FLOATS
    return entries


@kernel
def _read_entries(layout: Layout, job: Ints) -> Ints:
    unseen = FLOATS - 1
    entries = np.full((len(layout.lines), layout.kinds), unseen, np.int32)
    for place in range(len(layout.by_column)):
        line, kind = layout.cells[place]["line"], layout.jobs[layout.cells[place]["period"]]["kind"]
        if kind >= 0:
            slot, so_far = layout.jobs[job[place]]["slot"], entries[line, kind]
            entries[line, kind] = FLOATS if unseen != so_far != slot else slot
    for line in range(len(entries)):
        for kind in range(layout.kinds):
            entries[line, kind] = max(entries[line, kind], FLOATS)
    return entries
