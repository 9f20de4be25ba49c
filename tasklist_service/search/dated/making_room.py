"""Covering a duty with a driver in reserve whose day before or after stands in the way, by one swap on it.

In a large crew a random chain seldom meets the right colleague, so here all of them are tried.
"""

from collections.abc import Iterator

import numpy as np

from tasklist_service.model.schedule.days import Ints
from tasklist_service.search.dated.cover import days_near
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.options import added_by, in_order


def cover_by_making_room(dealing: Dealing) -> Iterator[float]:
    """Try the first few open duties of each date that has changed, and yield the share done."""
    draft, few = dealing.draft, dealing.parameters.few
    days = days_near(dealing, draft.unsettled) if dealing.is_large else []
    for done, day in enumerate(days):
        yield done / len(days)
        for duty in dealing.grid.open_duties(day)[:few]:
            if len(dealing.grid.open_duties(day)) > draft.given_up[day]:
                _cover(dealing, day, dealing.grid.activities(day, duty[None]))


def _cover(dealing: Dealing, day: int, offered: Ints) -> None:
    """Give an open duty to the first of a few idle drivers, the least in breach, for whom room is found."""
    grid = dealing.grid
    idle = np.flatnonzero(dealing.idle(day)).astype(np.int32)
    if not len(idle):
        return
    added = added_by(dealing, day, idle, offered)
    for place in in_order(added)[: dealing.parameters.few]:
        line = idle[place, None]
        cell, held = grid.cells(day, line), grid.activity[line, day]
        grid.dealer.put(cell, offered)
        breach = added[0, place]
        if breach <= 0 or any(_swap_away(dealing, beside, line, breach) for beside in (day - 1, day + 1)):
            return
        grid.dealer.put(cell, held)


def _swap_away(dealing: Dealing, day: int, line: Ints, breach: float) -> bool:
    """Make the best swap of one driver's day that ends a breach and makes none, and say if there was one."""
    grid, at_work = dealing.grid, dealing.draft.at_work(day)
    if not dealing.draft.loose[day] or not at_work[line].all():
        return False
    at_work[line] = False
    others, own = np.flatnonzero(at_work).astype(np.int32), grid.activity[line, day]
    mended = dealing.breaches(day, line, own) - dealing.breaches(day, line, grid.activity[others, day])
    others = others[mended >= breach]
    others = others[dealing.breaches(day, others, own) == 0]
    if not len(others):
        return False
    added = added_by(dealing, day, others, own) + added_by(dealing, day, line, grid.activity[others, day])
    pair = np.append(line, others[in_order(added)[0]])
    grid.dealer.put(grid.cells(day, pair), grid.activity[pair[::-1], day])
    return True
