"""Evening the hours, by trading holiday duties and floating days."""

from collections.abc import Iterator

import numpy as np

from tasklist_service.model.schedule.days import OFF, Flags
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.ranks import NEEDS


def even_hours(dealing: Dealing) -> Iterator[float]:
    """Deal the fresh dates again for equal hours, until that gains little, and yield the share done."""
    draft, parameters, first_deal = dealing.draft, dealing.parameters, dealing.deals
    days = [day for day in dealing.days if draft.fresh[day] and _tradable(dealing, day).any()]
    if not days:
        return
    targets = draft.shares.hours_targets(draft.entries)

    def unevenness() -> float:
        return float(np.square(draft.paid[dealing.grid.entries()].sum(axis=1) - targets).sum())

    at_first = after = unevenness()
    for sweep in range(parameters.most_sweeps):
        gained = mended = False
        # In date order, the first weeks would take all the correction.
        for done, day in enumerate(dealing.random.permutation(days).tolist()):
            yield 1 - 0.5**sweep * (1 - 0.5 * done / len(days))
            if not _is_worth_dealing(dealing, day, sweep, dealing.deals - first_deal):
                continue
            holiday = bool(draft.shared_out[day])
            ranks = dealing.ranks.for_cover(day) if holiday else dealing.ranks.for_hours(day)
            for block in dealing.blocks(_tradable(dealing, day)):
                added = dealing.deal(day, block, ranks, cover=holiday or not draft.trades_for_hours)
                gained |= any(added)
                mended |= any(added[:NEEDS])
        before, after = after, unevenness()
        is_slow = before - after <= parameters.least_gain * (at_first - after) and not mended
        if not gained or (is_slow and dealing.deals - first_deal > parameters.cheap_deals):
            return


def _is_worth_dealing(dealing: Dealing, day: int, sweep: int, deals: int) -> bool:
    """A holiday's deals take in everyone at work, and so cost most. Cover has been dealt for hours before."""
    if dealing.draft.shared_out[day]:
        return not sweep or deals <= dealing.parameters.cheap_deals // 2
    return dealing.draft.trades_for_hours or deals < dealing.parameters.cover_deals


def _tradable(dealing: Dealing, day: int) -> Flags:
    """Return who may trade a day for hours."""
    draft = dealing.draft
    if draft.shared_out[day]:
        return draft.at_work(day)
    plain = draft.plain[:, day]
    if draft.trades_for_hours:
        tradable = draft.floats[:, day] | (plain != draft.planned[:, day])
    else:
        tradable = plain < 0
    # A period that is yet to be published may count on the plain roster, so nothing is traded beside it.
    for beside in (day - 1, day + 1):
        if draft.has_times and not draft.stored[beside]:
            tradable &= draft.entries[:, beside] == OFF
    # Whoever has not got the roster's entry can trade at no further cost.
    moved = dealing.grid.entries_on(day) != plain
    return np.array((tradable | moved) & draft.at_work(day))
