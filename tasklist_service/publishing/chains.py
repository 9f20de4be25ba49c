"""Changing several dates at once, where no change to one alone will do, or to change less."""

from collections.abc import Iterator

import numpy as np

from tasklist_service.engine.deal import is_gain
from tasklist_service.publishing.cover import WIDE_BLOCK, block_of, days_near, in_trouble
from tasklist_service.publishing.dealing import BLOCK, Dealing
from tasklist_service.publishing.priorities import CHANGES, NEEDS
from tasklist_service.publishing.records import Flags

# Chains tried for each date in trouble, unless the crew is small, and in all; and the drivers in one.
CHAINS_A_DATE, MOST_CHAINS, CHAIN_BLOCK = 40, 240, 24
# One that covers a duty or mends a rule earns this many more, so a long period gets them while they pay.
EARNED = 3


def cover_by_chains(dealing: Dealing) -> Iterator[float]:
    """A revision looks only near the dates that it has had to change, so that the rest stay as handed out."""
    draft = dealing.draft
    near = days_near(dealing, draft.unsettled | (dealing.board.entries() != draft.entries).any(axis=0))
    allowed, tried = MOST_CHAINS, 0
    for suspects in (_newly_in_trouble, _displaced):
        days = [day for day in dealing.random.permutation(near).tolist() if suspects(dealing, day).any()]
        if suspects is _displaced and _is_least_change(dealing):
            return
        for _ in range(CHAINS_A_DATE if len(draft.names) > WIDE_BLOCK else MOST_CHAINS):
            for day in days.copy():
                if tried == allowed:
                    return
                yield tried / allowed
                if (drivers := suspects(dealing, day)).any():
                    tried, allowed = tried + 1, allowed + EARNED * _chain(dealing, day, drivers)
                else:
                    days.remove(day)


def _newly_in_trouble(dealing: Dealing, day: int) -> Flags:
    """A revision does not change several dates for a duty that was handed out open."""
    is_worse = len(dealing.board.open_duties(day)) > dealing.draft.given_up[day]
    return in_trouble(dealing, day) if is_worse else dealing.broken(day)


def _is_least_change(dealing: Dealing) -> bool:
    """Two changes in a revision can be bettered only by cover from reserve, which has been tried."""
    draft = dealing.draft
    return not draft.fresh.any() and int((dealing.board.entries() != draft.entries).sum()) <= 2


def _displaced(dealing: Dealing, day: int) -> Flags:
    """Those who have had to give up a duty that was theirs."""
    draft = dealing.draft
    theirs = dealing.priorities.own[:, day] if draft.fresh[day] else draft.entries[:, day] >= 0
    return np.array(theirs & draft.at_work(day) & (dealing.board.entries_on(day) != draft.entries[:, day]))


def _chain(dealing: Dealing, day: int, suspects: Flags) -> bool:
    """Take some duties away on dates near this one, deal all these dates again, and keep that if it gains.

    Gives whether the gain was in rules or cover.
    """
    board, draft, random = dealing.board, dealing.draft, dealing.random
    reach = 1 if random.random() < 0.5 else random.integers(2, 7)
    around = [each for each in range(day - reach, day + reach + 1) if each != day and draft.loose[each]]
    days = [day, *random.permutation(around)[: random.integers(1, 4)].tolist()]
    for each in days[1:]:
        suspects = suspects | _displaced(dealing, each)
    crew = block_of(dealing, suspects, draft.at_work(day), CHAIN_BLOCK)
    ejected = np.zeros(len(suspects), np.bool_)
    ejected[crew] = random.random(len(crew)) < np.where(suspects[crew], 0.7, random.random() ** 2)
    before, added = board.activity[:, days], np.zeros(CHANGES)
    blocks = {
        each: block_of(dealing, ejected | dealing.idle(each), draft.at_work(each), BLOCK) for each in days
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
        return bool(added[:NEEDS].any())
    for each, held in zip(days, before.T, strict=True):
        board.dealer.put(board.cells(each, blocks[each]), held[blocks[each]])
    return False
