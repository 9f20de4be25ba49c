"""Changing several dates at once, where no change to one alone will do, or to change less."""

from collections.abc import Iterator

import numpy as np

from tasklist_service.engine.deal import is_gain
from tasklist_service.model.schedule.days import Flags
from tasklist_service.search.dated.cover import block_of, days_near, in_trouble
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.ranks import CHANGES, NEEDS


def cover_by_chains(dealing: Dealing) -> Iterator[float]:
    """Try random chains, but only near the dates that have had to change, so that the rest stay."""
    draft, parameters = dealing.draft, dealing.parameters
    near = days_near(dealing, draft.unsettled | (dealing.grid.entries() != draft.entries).any(axis=0))
    rounds = parameters.chains_a_date if dealing.is_large else parameters.most_chains
    allowed = (
        parameters.chains_in_repair if dealing.is_large and draft.task.repair else parameters.most_chains
    )
    tried = 0
    for suspects in (_newly_in_trouble, _displaced):
        days = [day for day in dealing.random.permutation(near).tolist() if suspects(dealing, day).any()]
        if suspects is _displaced and _is_least_change(dealing):
            return
        if suspects is _displaced:
            allowed = max(allowed, tried + parameters.chains_to_shorten)
        for _ in range(rounds):
            for day in days.copy():
                if tried == allowed:
                    return
                yield tried / allowed
                drivers = suspects(dealing, day)
                if not drivers.any():
                    days.remove(day)
                    continue
                tried += 1
                if _chain(dealing, day, drivers):
                    allowed += parameters.chains_earned


def _newly_in_trouble(dealing: Dealing, day: int) -> Flags:
    """Return who is in trouble, but not for a duty that was already handed out open."""
    is_worse = len(dealing.grid.open_duties(day)) > dealing.draft.given_up[day]
    return in_trouble(dealing, day) if is_worse else dealing.broken(day)


def _is_least_change(dealing: Dealing) -> bool:
    """Two changes to what was handed out can be bettered only by cover from reserve, which has been tried."""
    draft = dealing.draft
    return not draft.fresh.any() and int((dealing.grid.entries() != draft.entries).sum()) <= 2


def _displaced(dealing: Dealing, day: int) -> Flags:
    """Return who has had to give up a duty that was theirs."""
    draft = dealing.draft
    theirs = draft.own[:, day] if draft.fresh[day] else draft.entries[:, day] >= 0
    return np.array(theirs & draft.at_work(day) & (dealing.grid.entries_on(day) != draft.entries[:, day]))


def _chain(dealing: Dealing, day: int, suspects: Flags) -> bool:
    """Take some duties away on dates near this one, deal all these dates again, and keep that if it gains.

    Return whether the gain was in rules or cover.
    """
    grid, draft, random, parameters = dealing.grid, dealing.draft, dealing.random, dealing.parameters
    reach = 1 if random.random() < 0.5 else random.integers(2, parameters.chain_reach + 1)
    around = [each for each in range(day - reach, day + reach + 1) if each != day and draft.loose[each]]
    days = [day, *random.permutation(around)[: random.integers(1, 4)].tolist()]
    for each in days[1:]:
        suspects = suspects | _displaced(dealing, each)
    crew = block_of(dealing, suspects, draft.at_work(day), parameters.chain_block)
    ejected = np.zeros(len(suspects), np.bool_)
    ejected[crew] = random.random(len(crew)) < np.where(suspects[crew], 0.7, random.random() ** 2)
    blocks = {
        each: block_of(dealing, ejected | dealing.idle(each), draft.at_work(each), parameters.block)
        for each in days
    }
    blocks[day] = crew
    ranks = {each: dealing.ranks.for_cover(each) for each in days}

    before, added = grid.activity[:, days], np.zeros(CHANGES)
    for each, block in blocks.items():
        lines = block[ejected[block]]
        idle = grid.activities(each, np.full(len(lines), draft.idle(each)))
        added += grid.dealer.change(grid.cells(each, lines), idle, ranks[each][:CHANGES])
    order = days if random.random() < 0.7 else random.permutation(days).tolist()
    for each in order + order[:-1]:
        added += dealing.deal(each, blocks[each], [*ranks[each][:CHANGES], dealing.chance])[:CHANGES]

    opens_a_duty = added[1] > 0
    if is_gain(added) and not opens_a_duty:
        # Only now is it worth the time to choose among equal deals.
        for each in order:
            dealing.deal(each, blocks[each], ranks[each])
        return bool(added[:NEEDS].any())
    for each, held in zip(days, before.T, strict=True):
        grid.dealer.put(grid.cells(each, blocks[each]), held[blocks[each]])
    return False
