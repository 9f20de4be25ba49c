"""Covering open duties and mending broken rules one date at a time, with as few changes as can be found."""

from collections.abc import Iterator

import numpy as np

from tasklist_service.model.schedule.days import Flags, Ints
from tasklist_service.rules.frame import Numbers
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.ranks import NEEDS


def cover_from_reserve(dealing: Dealing) -> Iterator[float]:
    """Give open duties to drivers who have none. Like every stage, it yields its share done."""
    days = days_near(dealing, dealing.draft.unsettled) if dealing.draft.task.repair else dealing.days
    for done, day in enumerate(days):
        yield done / len(days)
        for block in dealing.blocks(dealing.idle(day), dealing.parameters.wide_block):
            if len(dealing.grid.open_duties(day)):
                dealing.deal(day, block, dealing.ranks.for_cover(day))


def cover_by_swaps(dealing: Dealing) -> Iterator[float]:
    """Let everyone at work trade, own duties included, on each date that is still in trouble."""
    parameters, first_deal = dealing.parameters, dealing.deals
    near = set(days_near(dealing, dealing.draft.unsettled))
    # An open duty on any other day has been given up before.
    stale = {day for day in dealing.days if day in near or dealing.broken(day).any()}
    tries, trouble = dict.fromkeys(dealing.days, 0), dict.fromkeys(dealing.days, 0)
    trouble_before = np.inf
    for sweep in range(parameters.most_sweeps):
        for day in stale & trouble.keys():
            trouble[day] = in_trouble(dealing, day).sum()
        left = sum(trouble.values())
        is_slow = left > (1 - parameters.least_gain) * trouble_before
        if is_slow and dealing.deals - first_deal > parameters.cheap_deals:
            return
        trouble_before = left
        days = [day for day in dealing.days if trouble[day] and tries[day] < parameters.patience]
        if not days:
            return
        stale.clear()
        for done, day in enumerate(days):
            yield 1 - 0.5**sweep * (1 - 0.5 * done / len(days))
            tries[day] += 1
            is_first_try = tries[day] == 1 and dealing.draft.fresh[day]
            if _swap(dealing, day, wide=not is_first_try, is_retry=tries[day] > 1):
                tries.update(dict.fromkeys((day - 1, day, day + 1), 0))
                stale.update((day - 1, day, day + 1))


def bring_starts_near(dealing: Dealing) -> Iterator[float]:
    """Deal a date again among everyone at work where a change has left someone's start far off.

    A large crew has no such deal, and its helpers were picked by their starts in the first place.
    """
    grid, draft = dealing.grid, dealing.draft
    days = [] if dealing.is_large else dealing.days
    for done, day in enumerate(days):
        yield done / len(days)
        lines = np.flatnonzero(draft.at_work(day)).astype(np.int32)
        is_far = dealing.ranks.of(Priority.START, day)(grid.cells(day, lines), grid.activity[lines, day]) > 0
        is_changed = draft.fresh[day] | (grid.entries_on(day) != draft.entries[:, day])[lines]
        if np.any(is_far & is_changed):
            dealing.deal(day, lines, dealing.ranks.for_cover(day))


def days_near(dealing: Dealing, days: Flags) -> list[int]:
    """Return the loose days that are among some days, or next to one."""
    return [day for day in dealing.days if days[day - 1 : day + 2].any()]


def in_trouble(dealing: Dealing, day: int) -> Flags:
    """Return who breaks a rule on a day, or has no duty while one is open."""
    return dealing.broken(day) | _idle_in_need(dealing, day)


def block_of(dealing: Dealing, wanted: Flags, at_work: Flags, size: int) -> Ints:
    """Draw a block of drivers at work, up to half of it from the `wanted` ones."""
    order = dealing.random.permutation(np.flatnonzero(at_work))
    first = np.flatnonzero(wanted[order])[: size // 2]
    return np.concatenate([order[first], np.delete(order, first)])[:size]


def _idle_in_need(dealing: Dealing, day: int) -> Flags:
    """A large crew is only sampled, so trying again what was given up would change its work by chance."""
    given_up = dealing.draft.given_up[day] if dealing.is_large else 0
    return dealing.idle(day) & (len(dealing.grid.open_duties(day)) > given_up)


def _swap(dealing: Dealing, day: int, wide: bool, is_retry: bool) -> bool:
    """Deal a day again among those in trouble and others who may help, and say whether that gained."""
    parameters = dealing.parameters
    broken, at_work = dealing.broken(day), dealing.draft.at_work(day)
    trouble = broken | _idle_in_need(dealing, day)
    if not trouble.any():
        return False  # A deal of the day before has mended it.
    only_cover = not broken.any()
    busy = at_work & (dealing.grid.entries_on(day) >= 0)
    if only_cover and at_work.sum() > parameters.wide_block and busy.any():
        blocks = [_likely_helpers(dealing, day, busy, is_retry)]
    elif trouble.sum() <= parameters.few or (wide and only_cover):
        size = parameters.wide_block if wide else parameters.block
        # In a large crew a random block would seldom hold those in reserve, who can help with one change.
        wanted = trouble | _some_idle(dealing, day) if dealing.is_large else trouble
        blocks = [block_of(dealing, wanted, at_work, size)]
    else:
        blocks = dealing.blocks(at_work)
    ranks, gained = dealing.ranks.for_cover(day), False
    for block in blocks:
        if trouble[block].any() and any(dealing.best(day, block, ranks[:NEEDS])[1]):
            gained |= any(dealing.deal(day, block, ranks))
    return gained


def _some_idle(dealing: Dealing, day: int) -> Flags:
    idle = dealing.idle(day)
    idle[dealing.random.permutation(np.flatnonzero(idle))[dealing.parameters.block // 3 :]] = False
    return idle


def _likely_helpers(dealing: Dealing, day: int, busy_flags: Flags, is_retry: bool) -> Ints:
    """Pick a block: idle drivers, with those who could take an open duty, or hand theirs to one, or both.

    A retry takes no note of starts, which would have it pick the same drivers again. A repair has few dates,
    and so can ask more drivers on each.
    """
    grid, parameters, shuffled = dealing.grid, dealing.parameters, dealing.random.permutation
    times = parameters.asked_in_repair if dealing.draft.task.repair else 1
    place, start = dealing.ranks.of(Priority.PLACE, day), dealing.ranks.of(Priority.START, day)

    def obstacles(lines: Ints, activities: Ints) -> Numbers:
        """A breach is worse than two moves to another depot, and one of those worse than any start."""
        cells = grid.cells(day, lines)[:, None]
        is_breach = dealing.breaches(day, lines[:, None], activities) > 0
        hours_moved = 0 if is_retry else start(cells, activities)
        return 3 * is_breach + place(cells, activities) + hours_moved / 100

    idle = shuffled(np.flatnonzero(dealing.idle(day)))[: parameters.block // 3]
    busy = shuffled(np.flatnonzero(busy_flags))[: times * parameters.most_asked]
    left_open = grid.activities(day, shuffled(grid.open_duties(day))[: parameters.few])
    to_take = np.min(obstacles(busy, left_open), axis=1)
    half = times * parameters.wide_block // 2
    ablest = np.argsort(to_take, kind="stable")[:half]
    asked = np.union1d(ablest, np.arange(min(len(busy), half)))
    to_take = to_take[asked]
    to_give = np.min(obstacles(idle, grid.activity[busy[asked], day]), axis=0)
    best = [
        np.argsort(each, kind="stable")[: times * parameters.block // 4]
        for each in (to_take + to_give, to_take, to_give)
    ]
    return np.union1d(idle, busy[asked[np.concatenate(best)]])
