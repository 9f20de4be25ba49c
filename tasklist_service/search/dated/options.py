"""The ways to cover one duty, and the partners for one swap, in the order of the ranks.

These are only candidates. Whoever offers one to a caller has the check judge it first.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from tasklist_service.model.schedule.days import ABSENT, UNEMPLOYED, Flags, Ints
from tasklist_service.rules.frame import Numbers
from tasklist_service.search.dated.call_ins import has_day_off
from tasklist_service.search.dated.dealing import Dealing

# The entries that some people are to have on one day, by person. The first takes the duty to be covered.
Deal = dict[int, int]


def from_reserve(dealing: Dealing, day: int, duty: int) -> Iterator[Deal]:
    """Yield the drivers without a duty who could take one."""
    return ({line: duty} for line in _takers(dealing, day, duty, dealing.idle(day))[0].tolist())


def by_call_in(dealing: Dealing, day: int, duty: int) -> Iterator[Deal]:
    """Yield the drivers with the day off who could take a duty."""
    return ({line: duty} for line in _takers(dealing, day, duty, has_day_off(dealing, day))[0].tolist())


def by_trade(dealing: Dealing, day: int, duty: int) -> Iterator[Deal]:
    """Yield the drivers who could take a duty in place of their own, each with the best to take that over."""
    grid, most = dealing.grid, dealing.parameters.wide_block
    entries = grid.entries_on(day)
    idle = np.flatnonzero(dealing.idle(day))[:most]
    if not len(idle):
        return
    busy, to_take = _takers(dealing, day, duty, dealing.draft.at_work(day) & (entries >= 0))
    # The ablest are tried first, and the rest only if the caller wants more.
    for first in range(0, len(busy), dealing.parameters.block):
        some = slice(first, first + dealing.parameters.block)
        to_give = added_by(dealing, day, idle[None, :], grid.activity[busy[some], day][:, None])
        best = np.lexsort(to_give[::-1], axis=-1)[:, 0]
        added = to_take[:, some] + to_give[:, np.arange(len(best)), best]
        for at in in_order(added).tolist():
            if added[0, at] <= 0:
                trader = int(busy[some][at])
                yield {trader: duty, int(idle[best[at]]): int(entries[trader])}


def partners(dealing: Dealing, person: int, days: Sequence[int]) -> Iterator[int]:
    """Yield those who have something else than a person on some days, and are free to swap it.

    Each day is priced by itself, which on several days is an estimate.
    """
    grid, draft = dealing.grid, dealing.draft
    entries = draft.entries[:, days]
    differs = entries != entries[person]
    barred = draft.held[:, days] | draft.away[:, days] | (entries == ABSENT)
    free = ~(differs & barred).any(axis=1) & (entries != UNEMPLOYED).all(axis=1)
    others = np.flatnonzero(differs.any(axis=1) & free)
    own = np.array([person])
    added = sum(
        added_by(dealing, day, others, grid.activity[own, day])
        + added_by(dealing, day, own, grid.activity[others, day])
        for day in days
    )
    yield from others[in_order(added)].tolist()


def _takers(dealing: Dealing, day: int, duty: int, drivers: Flags) -> tuple[Ints, Numbers]:
    """Return in order those of some drivers who could take a duty, and what each would add to every rank."""
    lines = np.flatnonzero(drivers).astype(np.int32)
    added = added_by(dealing, day, lines, dealing.grid.activities(day, np.array([duty])))
    order = in_order(added)
    order = order[added[0, order] <= 0]
    return lines[order], added[:, order]


def added_by(dealing: Dealing, day: int, lines: Numbers, activities: Numbers) -> Numbers:
    """Return, rank by rank, what some lines would add by taking activities. The two are broadcast."""
    cells = dealing.grid.cells(day, lines)
    held = dealing.grid.activity.take(cells)
    zeros = np.zeros(np.broadcast_shapes(cells.shape, activities.shape))
    ranks = dealing.ranks.for_cover(day)
    return np.array([zeros + rank(cells, activities) - rank(cells, held) for rank in ranks])


def in_order(added: Numbers) -> Numbers:
    """Return the positions of some candidates, the cheapest first, given what each adds rank by rank."""
    return np.lexsort(added[::-1])
