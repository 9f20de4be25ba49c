"""The randomised greedy start of the grid: one column after another, in calendar order."""

import numpy as np
from numpy.typing import NDArray

from tasklist_service.search.compiled import Ints, kernel, step
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.grid.state import EARLIER, ENTRY, MAIN, PINNED, USUAL, Filling


def construct(layout: Layout, filling: Filling, generator: np.random.Generator) -> None:
    """Give every cell a job, and every line without one a home.

    Lines are put in a random order and dealt out along the loose work, sorted by site and start. So each
    site gets its share of the lines, and each line a time of day.
    """
    taken = np.zeros(len(layout.by_column), np.bool_)
    grant_wishes(layout, filling, taken)
    loose = layout.jobs[np.flatnonzero(~taken) % (len(layout.jobs) - 1)]
    loose = loose[loose["duty"] >= 0]
    homeless = generator.permutation(np.flatnonzero(filling.home < 0))
    if len(homeless):
        work = np.cumsum(np.bincount(loose["site"], minlength=len(layout.sites)))
        days = np.diff(layout.lines["first"], append=len(taken))[homeless]
        middles = (np.cumsum(days) - days / 2) / max(1, days.sum())
        filling.home[homeless] = np.searchsorted(work, middles * work[-1]).clip(max=len(work) - 1)
    order = np.lexsort((generator.random(len(layout.lines)), filling.home))
    ranks = np.argsort(order).astype(np.int32)
    queue = layout.by_column[filling.job[layout.by_column] == len(layout.jobs) - 1]
    cells = layout.cells[queue]
    _deal(layout, filling, taken, queue[np.lexsort((ranks[cells["line"]], cells["base"] + cells["period"]))])


@step
def _take(layout: Layout, filling: Filling, taken: NDArray[np.bool_], place: int, job: int) -> None:
    cell = layout.cells[place]
    unfilled = filling.job[place] == len(layout.jobs) - 1
    if (
        unfilled
        and job >= 0
        and layout.jobs[job]["first"] == cell["period"]
        and not taken[cell["base"] + job]
    ):
        filling.job[place] = job
        taken[cell["base"] + job] = True


@kernel
def grant_wishes(layout: Layout, filling: Filling, taken: NDArray[np.bool_]) -> None:
    for hold in (PINNED, MAIN, ENTRY, EARLIER, USUAL):
        for place in range(len(taken)):
            if filling.hold[place] == hold:
                _take(layout, filling, taken, place, filling.wanted[place])
                if ENTRY <= hold < PINNED and filling.job[place] != filling.wanted[place]:
                    filling.hold[place] = USUAL  # A pinned driver works the duty on this date.


@kernel
def _deal(layout: Layout, filling: Filling, taken: NDArray[np.bool_], queue: Ints) -> None:
    """In each column, who can keeps yesterday's duty; the others take the jobs that are left, in order."""
    cells, first = layout.cells, 0
    while first < len(queue):
        base, job = cells[queue[first]]["base"], cells[queue[first]]["period"]
        stop = first
        while stop < len(queue) and cells[queue[stop]]["base"] + cells[queue[stop]]["period"] == base + job:
            yesterday = layout.jobs[filling.job[cells[queue[stop]]["before"]]]
            _take(layout, filling, taken, queue[stop], yesterday["tomorrow"])
            stop += 1
        for place in queue[first:stop]:
            if filling.job[place] == len(layout.jobs) - 1:
                while taken[base + job]:
                    job += 1
                _take(layout, filling, taken, place, job)
        first = stop
