"""Sharing out the holidays' duties, for the most even numbers of holidays worked."""

from collections.abc import Iterator

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from tasklist_service.model.schedule.days import Flags, Ints
from tasklist_service.model.schedule.draft import Draft
from tasklist_service.rules.frame import Numbers
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.ranks import FAIRNESS, TURNS


def share_holidays(draft: Draft) -> None:
    """Give a draft's fresh holidays a first sharing, which is blind to the rules."""
    days = np.flatnonzero(draft.shared_out & draft.fresh).tolist()
    if not days:
        return
    at_work = np.array([draft.at_work(day) for day in days])
    left = [np.setdiff1d(draft.due[day], draft.entries[:, day]) for day in days]
    needed = np.minimum(list(map(len, left)), at_work.sum(axis=1))
    subsets = draft.labels(lambda duty: duty.subset)
    starts = draft.of_duties(lambda duty: duty.start or 0)

    def in_order(entries: Ints) -> Numbers:
        return np.lexsort((starts[entries], subsets[entries]))

    turns = fairest_turns(at_work, needed, draft.shares.turns(draft.entries))
    for day, due, chosen in zip(days, left, turns, strict=True):
        drivers = np.flatnonzero(chosen)
        # Where drivers run out, the shortest duties stay open.
        duties = due[np.argsort(-draft.paid[due], kind="stable")[: len(drivers)]]
        # Sorting both sides alike pairs off most subsets, and within them near starts.
        draft.entries[drivers[in_order(draft.planned[drivers, day])], day] = duties[in_order(duties)]


def settle_holidays(dealing: Dealing) -> Iterator[float]:
    """Mend what `share_holidays` breaks, with the least harm to the sharing, and yield the share done."""
    draft, parameters, first_deal = dealing.draft, dealing.parameters, dealing.deals
    days = np.flatnonzero(draft.shared_out & draft.fresh).tolist()
    if not days:
        return

    def unfairness() -> int:
        return int(np.square(draft.shares.turns(dealing.grid.entries())).sum())

    def sweep(at_random: bool) -> bool:
        gained = False
        takes_all = dealing.deals - first_deal < parameters.holiday_deals
        for day in dealing.random.permutation(days).tolist():
            ranks = dealing.ranks.for_cover(day)
            if at_random:
                ranks = [*ranks[:TURNS], dealing.chance]
            blocks = dealing.blocks(draft.at_work(day)) if takes_all else [_least_even(dealing, day)]
            for block in blocks:
                gained |= any(dealing.deal(day, block, ranks)[:FAIRNESS])
        return gained

    fairest = unfairness()
    for done in range(parameters.most_sweeps):
        yield done / parameters.most_sweeps / 2
        if not sweep(at_random=False):
            break
    # A turn too many may reach a driver with one too few only through others, in steps that gain nothing.
    for done in range(parameters.most_sweeps):
        yield (1 + done / parameters.most_sweeps) / 2
        if unfairness() <= fairest:
            break
        sweep(at_random=True)


def _least_even(dealing: Dealing, day: int) -> Ints:
    """Return those who work a holiday and have the most turns, with those spared who have the fewest."""
    drivers = dealing.random.permutation(np.flatnonzero(dealing.draft.at_work(day)))
    turns = dealing.draft.shares.turns(dealing.grid.entries())
    drivers = drivers[np.argsort(turns[drivers], kind="stable")]
    works = dealing.grid.entries_on(day)[drivers] >= 0
    half = dealing.parameters.block // 2
    return np.concatenate([drivers[works][-half:], drivers[~works][:half]])


def fairest_turns(at_work: Flags, needed: Numbers, worked: Numbers) -> Flags:
    """Return who works each holiday, for the least sum of squares of turns: an optimal semi-matching.

    `at_work` is holidays by drivers, and `worked` is what each driver has already. Drivers who are alike
    in both form one node of the flow, and then take that node's turns in rotation.
    """
    alike: dict[tuple[bytes, int], list[int]] = {}
    for driver, present in enumerate(at_work.T):
        alike.setdefault((present.tobytes(), worked[driver]), []).append(driver)
    groups = [np.array(group) for group in alike.values()]
    firsts, sizes = [group[0] for group in groups], np.array([len(group) for group in groups])
    turns = _convex_flow(at_work[:, firsts].T, sizes, worked[firsts], needed)
    chosen = np.zeros_like(at_work)
    for group, counts in zip(groups, turns, strict=True):
        holidays = np.repeat(np.arange(len(needed)), counts)
        chosen[holidays, group[np.arange(len(holidays)) % len(group)]] = True
    return chosen


def _convex_flow(present: Flags, sizes: Numbers, worked: Numbers, needed: Numbers) -> Numbers:
    """Return the turns by group and holiday. A driver's k-th holiday costs k, which sums to a square."""
    groups, holidays = present.shape
    source = groups + holidays
    group, holiday = np.nonzero(present)
    earlier = present.cumsum(axis=1)[group, holiday]
    flow = SimpleMinCostFlow()
    add_arcs = flow.add_arcs_with_capacity_and_unit_cost
    add_arcs(np.full(len(group), source), group, sizes[group], worked[group] + earlier)
    arcs = add_arcs(group, groups + holiday, sizes[group], np.zeros_like(group))
    flow.set_nodes_supplies(np.arange(groups, source + 1), np.append(-needed, needed.sum()))
    if flow.solve() != flow.OPTIMAL:
        raise AssertionError("no holiday needs more drivers than are at work, so a flow exists")
    turns = np.zeros(present.shape, dtype=np.int64)
    turns[group, holiday] = flow.flows(arcs)
    return turns
