"""Evening the hours, by trading holiday duties and floating days."""

from collections.abc import Iterator

import numpy as np

from tasklist_service.publishing.dealing import Dealing
from tasklist_service.publishing.priorities import NEEDS
from tasklist_service.publishing.records import OFF, Flags

MOST_SWEEPS = 20
# After this many deals, a sweep that adds less than this share to the gain in evenness is the last.
CHEAP_DEALS, LEAST_GAIN = 2_000, 0.05
# Cover for absences was chosen with an eye to hours already, so it is dealt again this often at most.
COVER_DEALS = 500


def even_hours(dealing: Dealing) -> Iterator[float]:
    """It yields its share done."""
    excess, deals = dealing.board.dealer.sums.excess[:, :1], dealing.deals
    days = [day for day in dealing.days if dealing.draft.fresh[day] and _tradable(dealing, day).any()]
    at_first = np.square(excess).sum()
    for sweep in range(MOST_SWEEPS):
        before, gained, mended = np.square(excess).sum(), False, False
        # In date order, the first weeks would take all the correction.
        for done, day in enumerate(dealing.random.permutation(days).tolist()):
            yield 1 - 0.5**sweep * (1 - 0.5 * done / len(days))
            holiday = bool(dealing.draft.timeline.shared_out[day])
            if holiday and sweep and dealing.deals - deals > CHEAP_DEALS // 2:
                continue  # its deals take in everyone at work, and so cost most
            if not (holiday or dealing.priorities.trades_for_hours or dealing.deals - deals < COVER_DEALS):
                continue
            ranks = dealing.priorities.ranks(day, for_hours=not holiday)
            for block in dealing.blocks(_tradable(dealing, day)):
                added = dealing.deal(
                    day, block, ranks, cover=holiday or not dealing.priorities.trades_for_hours
                )
                gained, mended = gained or any(added), mended or any(added[:NEEDS])
        after = np.square(excess).sum()
        slow = before - after <= LEAST_GAIN * (at_first - after) and not mended
        if not gained or (slow and dealing.deals - deals > CHEAP_DEALS):
            return


def _tradable(dealing: Dealing, day: int) -> Flags:
    """Beside another period nothing is traded, since that period may count on the plain roster."""
    draft, period = dealing.draft, dealing.draft.timeline.period
    if draft.timeline.shared_out[day]:
        return draft.at_work(day)
    # Whoever has not got the roster's entry can trade at no further cost.
    moved = dealing.board.entries_on(day) != draft.plain[:, day]
    if dealing.priorities.trades_for_hours:
        tradable = draft.rostered.floats[:, day] | (draft.plain[:, day] != draft.rostered.entries[:, day])
    else:
        tradable = draft.plain[:, day] < 0
    for beyond in (day - 1, day + 1) if draft.problem.table.has_times else ():
        if beyond not in period:
            tradable &= (draft.entries[:, beyond] == OFF) | draft.known[:, beyond]
    return np.array((tradable | moved) & draft.at_work(day))
