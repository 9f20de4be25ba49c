"""Covering open duties and mending broken rules, with as few changes as can be found."""

from collections.abc import Iterator

import numpy as np

from tasklist_service.publishing.dealing import BLOCK, Dealing
from tasklist_service.publishing.priorities import NEEDS
from tasklist_service.publishing.records import Flags, Ints
from tasklist_service.rules.frame import Numbers

# A few drivers in trouble get a larger block, since only a few others may be able to help them.
WIDE_BLOCK, FEW = 256, 8
# In a larger crew helpers are picked, from at most this many drivers.
MOST_ASKED = 1_024
# A date is given up after so many sweeps without gain on it or beside it.
PATIENCE, MOST_SWEEPS = 2, 20
# After this many deals, a sweep that ends less than this share of the trouble is the last.
CHEAP_DEALS, LEAST_GAIN = 2_000, 0.05


def cover_from_reserve(dealing: Dealing) -> Iterator[float]:
    """Give open duties to drivers who have none. Each of these searches yields its share done."""
    for done, day in enumerate(dealing.days):
        yield done / len(dealing.days)
        for block in dealing.blocks(dealing.idle(day), WIDE_BLOCK):
            if len(dealing.board.open_duties(day)):
                dealing.deal(day, block, dealing.priorities.ranks(day))


def cover_by_swaps(dealing: Dealing) -> Iterator[float]:
    """Let everyone at work trade, own duties included, on each date that is still in trouble."""
    near, before, deals = days_near(dealing, dealing.draft.unsettled), np.inf, dealing.deals
    # What was handed out open has been given up before.
    stale = {day for day in dealing.days if day in near or dealing.broken(day).any()}
    tries, trouble = dict.fromkeys(dealing.days, 0), dict.fromkeys(dealing.days, 0)
    for sweep in range(MOST_SWEEPS):
        trouble |= {day: in_trouble(dealing, day).sum() for day in stale & trouble.keys()}
        left = sum(trouble.values())
        if dealing.deals - deals > CHEAP_DEALS and left > (1 - LEAST_GAIN) * before:
            return
        days, before = [day for day in dealing.days if trouble[day] and tries[day] < PATIENCE], left
        if not days:
            return
        stale.clear()
        for done, day in enumerate(days):
            yield 1 - 0.5**sweep * (1 - 0.5 * done / len(days))
            tries[day] += 1
            if _swap(dealing, day, BLOCK if tries[day] == 1 and dealing.draft.fresh[day] else WIDE_BLOCK):
                tries.update(dict.fromkeys((day - 1, day, day + 1), 0))
                stale.update((day - 1, day, day + 1))


def days_near(dealing: Dealing, days: Flags) -> list[int]:
    return [day for day in dealing.days if days[day - 1 : day + 2].any()]


def in_trouble(dealing: Dealing, day: int) -> Flags:
    """Those who break a rule, or have no duty while one is open."""
    return dealing.broken(day) | _idle_in_need(dealing, day)


def _idle_in_need(dealing: Dealing, day: int) -> Flags:
    """A large crew is only sampled, so trying again what was given up would change its work by chance."""
    draft = dealing.draft
    given_up = draft.given_up[day] if len(draft.names) > WIDE_BLOCK else 0
    return dealing.idle(day) & (len(dealing.board.open_duties(day)) > given_up)


def _swap(dealing: Dealing, day: int, size: int) -> bool:
    broken, at_work = dealing.broken(day), dealing.draft.at_work(day)
    trouble, only_cover = broken | _idle_in_need(dealing, day), not broken.any()
    if only_cover and at_work.sum() > WIDE_BLOCK and (dealing.board.entries_on(day) >= 0).any():
        blocks = [_likely_helpers(dealing, day)]
    elif trouble.sum() <= FEW or (size > BLOCK and only_cover):
        blocks = [block_of(dealing, trouble, at_work, size)]
    else:
        blocks = dealing.blocks(at_work)
    ranks, gained = dealing.priorities.ranks(day), False
    for block in blocks:
        if trouble[block].any() and any(dealing.best(day, block, ranks[:NEEDS])[1]):
            gained |= any(dealing.deal(day, block, ranks))
    return gained


def _likely_helpers(dealing: Dealing, day: int) -> Ints:
    """A block of idle drivers, with those who could take an open duty, or hand theirs to one, or both."""
    board, priorities, shuffled = dealing.board, dealing.priorities, dealing.random.permutation

    def obstacles(lines: Ints, activities: Ints) -> Numbers:
        cells = board.cells(day, lines)[:, None]
        return 3 * (priorities.rules(cells, activities) > 0) + priorities.strange_depot(cells, activities)

    idle = shuffled(np.flatnonzero(dealing.idle(day)))[: BLOCK // 3]
    busy = shuffled(np.flatnonzero(board.entries_on(day) >= 0))[:MOST_ASKED]
    left_open = board.activities(day, shuffled(board.open_duties(day))[:FEW])
    to_take = np.min(obstacles(busy, left_open), axis=1)
    ablest = np.argsort(to_take, kind="stable")[: WIDE_BLOCK // 2]
    asked = np.union1d(ablest, np.arange(min(len(busy), WIDE_BLOCK // 2)))
    to_take, to_give = to_take[asked], np.min(obstacles(idle, board.activity[busy[asked], day]), axis=0)
    best = (np.argsort(each, kind="stable")[: BLOCK // 4] for each in (to_take + to_give, to_take, to_give))
    return np.union1d(idle, busy[asked[np.concatenate(list(best))]])


def block_of(dealing: Dealing, wanted: Flags, at_work: Flags, size: int) -> Ints:
    """Up to half of it is drawn from the `wanted` drivers first, and the rest from all at work."""
    order = dealing.random.permutation(np.flatnonzero(at_work))
    first = np.flatnonzero(wanted[order])[: size // 2]
    return np.concatenate([order[first], np.delete(order, first)])[:size]
