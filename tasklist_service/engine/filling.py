"""A filling of the grid: what each cell holds, and how firmly."""

from copy import deepcopy
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Ints, Records
from tasklist_service.engine.grid import NONE, Grid

# How firmly a cell holds to its wanted activity. Up to EARLIER it is *loose*, and can be changed at a cost.
FREE = 0
USUAL = 1  # a floating entry: it wants the duty that it has most often
EARLIER = 2  # it wants what it had in an earlier roster
ENTRY = 3  # an entry of a fixed list
MAIN = 4  # a list's main entry, without which it is no list
FROZEN = 5

# What a line is.
ROTATING, LIST, RELIEF = 0, 1, 2

PLACE = np.dtype([("cell", "i4"), ("first", "i4"), ("stop", "i4")])


class Filling(NamedTuple):
    activity: Ints  # by cell
    wanted: Ints  # by cell; NONE for no wish
    hold: NDArray[np.uint8]  # by cell
    home: Ints  # by line: the site that it keeps to
    role: NDArray[np.uint8]  # by line

    def copy(self) -> "Filling":
        return deepcopy(self)


def empty_filling(grid: Grid) -> Filling:
    """A filling in which every day is off, and no line has a home."""
    cells, lines = len(grid.line_of), len(grid.lines)
    return Filling(
        activity=np.full(cells, len(grid.activities) - 1, np.int32),
        wanted=np.full(cells, NONE, np.int32),
        hold=np.full(cells, FREE, np.uint8),
        home=np.full(lines, NONE, np.int32),
        role=np.full(lines, ROTATING, np.uint8),
    )


class Partners(NamedTuple):
    """The loose working cells, by column and then by activity. A place moves with its activity."""

    places: Records  # each one's cell, and the range of the places of its column
    place_of: Ints  # by cell, or NONE


def list_partners(grid: Grid, filling: Filling, columns: NDArray[np.integer]) -> Partners:
    """A *column* is the cells that may swap, which keeps cover. Those of the next day must be one too."""
    cells = np.flatnonzero((filling.hold < ENTRY) & (grid.activities["shift"][filling.activity] != NONE))
    cells = cells[np.lexsort((filling.activity[cells], columns[cells]))]
    places, column = np.zeros(len(cells), PLACE), columns[cells]
    places["cell"] = cells
    places["first"] = np.searchsorted(column, column)
    places["stop"] = np.searchsorted(column, column, "right")
    place_of = np.full(len(columns), NONE, np.int32)
    place_of[cells] = np.arange(len(cells))
    return Partners(places, place_of)


def settle_homes(grid: Grid, filling: Filling) -> None:
    """Make each line's home its commonest site, which can only lower the cost. A fixed list keeps its own."""
    if len(grid.sites) > 1:
        cells = np.flatnonzero(filling.role[grid.line_of] != LIST)
        lines, sites = commonest(grid.line_of[cells], grid.activities["site"][filling.activity[cells]])
        filling.home[lines] = sites
    filling.home[filling.home == NONE] = 0


def commonest(groups: NDArray[np.integer], values: NDArray[np.integer]) -> tuple[Records, Records]:
    """Each group, and its commonest value other than NONE."""
    base = int(values.max(initial=0)) + 1
    pairs, counts = np.unique((groups.astype(np.int64) * base + values)[values != NONE], return_counts=True)
    group, value = np.divmod(pairs[np.lexsort((-counts, pairs // base))], base)
    firsts = np.diff(group, prepend=-1) != 0
    return group[firsts], value[firsts]
