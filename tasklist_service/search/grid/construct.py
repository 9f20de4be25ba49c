"""The randomised greedy start of the grid: one period after another, from Monday."""

import numpy as np

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.filling import EARLIER, ENTRY, FROZEN, MAIN, USUAL, Filling
from tasklist_service.engine.grid import NONE
from tasklist_service.search.setup.layout import Layout


def construct(layout: Layout, filling: Filling, repeatable: Ints, generator: np.random.Generator) -> None:
    """Give every working day an activity, and every line without one a home.

    Lines are put in a random order and handed out along the loose work, sorted by site and start. So each
    site gets its share of the lines, and each line a time of day. Whoever can keeps yesterday's duty:
    `repeatable` has each activity itself if it may follow itself, or else NONE.
    """
    handouts = grant_wanted(layout, filling)
    _give_homes(layout, filling, np.concatenate([handout.left() for handout in handouts]), generator)
    ranks = np.argsort(np.lexsort((generator.random(len(filling.home)), filling.home)))
    for handout in handouts:
        if handout.cells[0, 0] % 7:
            handout.grant(repeatable[filling.activity[handout.cells - 1]])
        handout.hand_out(ranks[layout.grid.line_of[handout.cells]])


def grant_wanted(layout: Layout, filling: Filling) -> list["Handout"]:
    """Give cells what they want, the firmest first. The others are left with a day off."""
    handouts = [Handout(filling, pool, cells) for pool, cells in layout.periods(layout.shift)]
    for hold in (FROZEN, MAIN, ENTRY, EARLIER, USUAL):
        if not (filling.hold == hold).any():
            continue
        for handout in handouts:
            handout.grant(np.where(filling.hold[handout.cells] == hold, filling.wanted[handout.cells], NONE))
        if hold in (MAIN, ENTRY):
            # Where a pinned driver works the duty on that date, the entry floats.
            filling.hold[(filling.hold == hold) & (filling.activity != filling.wanted)] = USUAL
    return handouts


class Handout:
    """One period's activities being handed out. Each row of `cells` is a column, and gets the whole pool."""

    def __init__(self, filling: Filling, pool: Ints, cells: Ints) -> None:
        self.cells, self._filling, self._pool = cells, filling, pool
        self._served, self._taken = np.zeros(cells.shape, np.bool_), np.zeros(cells.shape, np.bool_)

    def left(self) -> Ints:
        """The activities that have not been given out, in all columns."""
        return self._pool[np.nonzero(~self._taken)[1]]

    def grant(self, wanted: Ints) -> None:
        """Of those who want one activity, the first get it: a duty once, a reserve while they last."""
        pool, size = self._pool, len(self._pool)
        rows, seats = np.nonzero(~self._served & (wanted != NONE))
        keys = rows * size + np.searchsorted(pool, wanted[rows, seats]).clip(max=size - 1)
        order = np.argsort(keys, kind="stable")
        rows, seats, keys = rows[order], seats[order], keys[order]
        given = np.add.reduceat(self._taken, np.unique(pool, return_index=True)[1], axis=1, dtype=int)
        earlier = given[rows, np.unique(pool, return_inverse=True)[1][keys % size]]
        places = keys % size + earlier + np.arange(len(keys)) - np.searchsorted(keys, keys)
        granted = np.append(pool, NONE)[places.clip(max=size)] == wanted[rows, seats]
        self._give(rows[granted], seats[granted], places[granted])

    def hand_out(self, ranks: np.ndarray) -> None:
        """The cells that have nothing yet take what is left, both in order."""
        rows, seats = np.nonzero(~self._served)
        order = np.lexsort((ranks[rows, seats], rows))
        self._give(rows[order], seats[order], np.nonzero(~self._taken)[1])

    def _give(self, rows: np.ndarray, seats: np.ndarray, places: np.ndarray) -> None:
        self._filling.activity[self.cells[rows, seats]] = self._pool[places]
        self._served[rows, seats] = self._taken[rows, places] = True


def _give_homes(layout: Layout, filling: Filling, loose: Ints, generator: np.random.Generator) -> None:
    """Share the lines without a home among the sites, in proportion to the sites' loose work."""
    homeless = generator.permutation(np.flatnonzero(filling.home == NONE))
    sites = layout.grid.activities["site"][loose]
    work = np.cumsum(np.bincount(sites[sites != NONE], minlength=len(layout.grid.sites)))
    days = np.add.reduceat(layout.shift != NONE, layout.grid.lines["first"], dtype=int)[homeless]
    middles = (np.cumsum(days) - days / 2) / max(1, days.sum())
    filling.home[homeless] = np.searchsorted(work, middles * work[-1]).clip(max=len(work) - 1)
