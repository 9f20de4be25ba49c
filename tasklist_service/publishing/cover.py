"""Covering open duties and mending broken rules, with as few changes as can be found."""

from collections.abc import Iterator

import numpy as np

from tasklist_service.engine.deal import is_gain
from tasklist_service.publishing.dealing import BLOCK, Dealing
from tasklist_service.publishing.priorities import CHANGES, NEEDS
from tasklist_service.publishing.records import Flags, Ints

# A few drivers in trouble get a larger block, since only a few others may be able to help them.
WIDE_BLOCK, FEW = 256, 8
# A date is given up after so many sweeps without gain on it or beside it.
PATIENCE, MOST_SWEEPS = 2, 20
# After this many deals, a sweep that ends less than this share of the trouble is the last.
CHEAP_DEALS, LEAST_GAIN = 2_000, 0.05
# Chains tried for each date in trouble, and in all; and the drivers in one.
CHAINS_A_DATE, MOST_CHAINS, CHAIN_BLOCK = 40, 240, 24


def cover_from_reserve(dealing: Dealing) -> Iterator[float]:
    """Give open duties to drivers who have none. Each of these searches yields its share done."""
    for done, day in enumerate(dealing.days):
        yield done / len(dealing.days)
        for block in dealing.blocks(dealing.idle(day), WIDE_BLOCK):
            if len(dealing.board.open_duties(day)):
                dealing.deal(day, block, dealing.priorities.ranks(day))


def cover_by_swaps(dealing: Dealing) -> Iterator[float]:
    """Let everyone at work trade, own duties included, on each date that is still in trouble."""
    # What was handed out open has been given up before.
    near = _near(dealing, dealing.draft.unsettled)
    tries = {day: 0 if day in near or dealing.broken(day).any() else PATIENCE for day in dealing.days}
    before, deals = np.inf, dealing.deals
    for sweep in range(MOST_SWEEPS):
        trouble = {
            day: _in_trouble(dealing, day).sum()
            for day in dealing.days
            if tries[day] < PATIENCE or day in near
        }
        left = sum(trouble.values())
        if dealing.deals - deals > CHEAP_DEALS and left > (1 - LEAST_GAIN) * before:
            return
        days, before = [day for day in trouble if trouble[day] and tries[day] < PATIENCE], left
        if not days:
            return
        for done, day in enumerate(days):
            yield 1 - 0.5**sweep * (1 - 0.5 * done / len(days))
            tries[day] += 1
            if _swap(dealing, day, WIDE_BLOCK if tries[day] > 1 else BLOCK):
                tries.update(dict.fromkeys((day - 1, day, day + 1), 0))


def _near(dealing: Dealing, days: Flags) -> list[int]:
    return [day for day in dealing.days if days[day - 1 : day + 2].any()]


def _in_trouble(dealing: Dealing, day: int) -> Flags:
    """Those who break a rule, or have no duty while one is open."""
    return dealing.broken(day) | (dealing.idle(day) & (len(dealing.board.open_duties(day)) > 0))


def _swap(dealing: Dealing, day: int, size: int) -> bool:
    trouble, at_work = _in_trouble(dealing, day), dealing.draft.at_work(day)
    if trouble.sum() <= FEW or (size > BLOCK and not dealing.broken(day).any()):
        blocks = [_block(dealing, trouble, at_work, size)]
    else:
        blocks = dealing.blocks(at_work)
    ranks, gained = dealing.priorities.ranks(day), False
    for block in blocks:
        if trouble[block].any() and any(dealing.best(day, block, ranks[:NEEDS])[1]):
            gained |= any(dealing.deal(day, block, ranks))
    return gained


def _block(dealing: Dealing, wanted: Flags, at_work: Flags, size: int) -> Ints:
    """Up to half of it is drawn from the `wanted` drivers first, and the rest from all at work."""
    order = dealing.random.permutation(np.flatnonzero(at_work))
    first = np.flatnonzero(wanted[order])[: size // 2]
    return np.concatenate([order[first], np.delete(order, first)])[:size]


def cover_by_chains(dealing: Dealing) -> Iterator[float]:
    """Change several dates at once, where no change to one alone will do, or to change less.

    A revision looks only near the dates that it has had to change, so that the rest stay as handed out.
    """
    draft, entries = dealing.draft, dealing.board.entries()
    near = _near(dealing, draft.unsettled | ((entries != draft.entries).any(axis=0)))
    chains = MOST_CHAINS
    for suspects in (_in_trouble, _displaced):
        days = [day for day in near if suspects(dealing, day).any()]
        count = min(chains, CHAINS_A_DATE * len(days))
        for day in np.resize(dealing.random.permutation(days), count).tolist():
            yield 1 - chains / MOST_CHAINS
            if (drivers := suspects(dealing, day)).any():
                chains -= 1
                _chain(dealing, day, drivers)


def _displaced(dealing: Dealing, day: int) -> Flags:
    """Those who have had to give up a duty that was theirs."""
    draft = dealing.draft
    theirs = dealing.priorities.own[:, day] if draft.fresh[day] else draft.entries[:, day] >= 0
    return np.array(theirs & draft.at_work(day) & (dealing.board.entries_on(day) != draft.entries[:, day]))


def _chain(dealing: Dealing, day: int, suspects: Flags) -> None:
    """Take some duties away on dates near this one, deal all these dates again, and keep that if it gains."""
    board, draft, random = dealing.board, dealing.draft, dealing.random
    reach = 1 if random.random() < 0.5 else random.integers(2, 7)
    around = [each for each in range(day - reach, day + reach + 1) if each != day and draft.loose[each]]
    days = [day, *random.permutation(around)[: random.integers(1, 4)].tolist()]
    for each in days[1:]:
        suspects = suspects | _displaced(dealing, each)
    crew = _block(dealing, suspects, draft.at_work(day), CHAIN_BLOCK)
    ejected = np.zeros(len(suspects), np.bool_)
    ejected[crew] = random.random(len(crew)) < np.where(suspects[crew], 0.7, random.random() ** 2)
    before, added = board.activity[:, days], np.zeros(CHANGES)
    blocks = {
        each: _block(dealing, ejected | dealing.idle(each), draft.at_work(each), BLOCK) for each in days
    }
    blocks[day] = crew
    for each, block in blocks.items():
        lines = block[ejected[block]]
        idle = board.activities(each, np.full(len(lines), draft.idle(each)))
        added += board.dealer.change(board.cells(each, lines), idle, dealing.priorities.ranks(each)[:CHANGES])
    order = days if random.random() < 0.7 else random.permutation(days).tolist()
    for each in order + order[:-1]:
        ranks = dealing.priorities.ranks(each)[:CHANGES]
        added += dealing.deal(each, blocks[each], [*ranks, dealing.chance])[:CHANGES]
    # Only now is it worth the time to choose among equal deals.
    if is_gain(added) and added[1] <= 0:
        for each in order:
            dealing.deal(each, blocks[each], dealing.priorities.ranks(each))
        return
    for each, held in zip(days, before.T, strict=True):
        board.dealer.put(board.cells(each, blocks[each]), held[blocks[each]])
