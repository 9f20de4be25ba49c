"""Sharing out the holidays' duties, for the most even numbers of holidays worked."""

from collections.abc import Iterator

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from tasklist_service.engine.grid import numbered
from tasklist_service.publishing.dealing import BLOCK, Dealing
from tasklist_service.publishing.draft import Draft
from tasklist_service.publishing.priorities import FAIRNESS
from tasklist_service.publishing.records import RELEASED, Flags, Ints
from tasklist_service.rules.frame import Numbers

MOST_SWEEPS = 20
# After so many deals a sweep takes only one block a holiday, so that a city's year stays quick.
CHEAP_DEALS = 500


def share_holidays(draft: Draft) -> None:
    """A first sharing, which is blind to the rules."""
    days = np.flatnonzero(draft.timeline.shared_out & draft.fresh).tolist()
    if not days:
        return
    at_work, dues = np.array([draft.at_work(day) for day in days]), list(map(draft.timeline.due, days))
    draft.entries[:, days] = np.where(at_work.T, RELEASED, draft.entries[:, days])
    needed = np.minimum(list(map(len, dues)), at_work.sum(axis=1))
    subsets = numbered(duty.subset for duty in draft.timeline.duties)
    subset, paid = draft.of_duties(lambda duty: subsets[duty.subset]), draft.of_duties(lambda duty: duty.paid)
    turns = fairest_turns(at_work, needed, _turns(draft, draft.entries))
    for day, due, chosen in zip(days, dues, turns, strict=True):
        # Where drivers run out, the shortest duties stay open. Sorting pairs off most subsets.
        drivers = np.flatnonzero(chosen)
        duties = due[np.argsort(-paid[due], kind="stable")[: len(drivers)]]
        drivers = drivers[np.argsort(subset[draft.rostered.entries[drivers, day]], kind="stable")]
        draft.entries[drivers, day] = duties[np.argsort(subset[duties], kind="stable")]


def settle_holidays(dealing: Dealing) -> Iterator[float]:
    """Mend what `share_holidays` breaks, with the least harm to the sharing. It yields its share done."""
    draft, deals = dealing.draft, dealing.deals
    days = np.flatnonzero(draft.timeline.shared_out & draft.fresh).tolist()

    def unfairness() -> int:
        return int(np.square(_turns(draft, dealing.board.entries())).sum())

    def sweep(at_random: bool) -> bool:
        gained, takes_all = False, dealing.deals - deals < CHEAP_DEALS
        for day in dealing.random.permutation(days).tolist():
            ranks = dealing.priorities.ranks(day)
            for block in dealing.blocks(draft.at_work(day)) if takes_all else [_least_even(dealing, day)]:
                added = dealing.deal(day, block, [*ranks[:FAIRNESS], dealing.chance] if at_random else ranks)
                gained |= any(added[:FAIRNESS])
        return gained

    fairest = unfairness() if days else 0
    for done in range(MOST_SWEEPS if days else 0):
        yield done / MOST_SWEEPS / 2
        if not sweep(at_random=False):
            break
    # A turn too many may reach a driver with one too few only through others, in steps that gain nothing.
    for done in range(MOST_SWEEPS if days else 0):
        yield (1 + done / MOST_SWEEPS) / 2
        if unfairness() <= fairest:
            break
        sweep(at_random=True)


def _least_even(dealing: Dealing, day: int) -> Ints:
    """Those who work this holiday and have the most turns, and those who are spared and have the fewest."""
    drivers = dealing.random.permutation(np.flatnonzero(dealing.draft.at_work(day)))
    drivers = drivers[np.argsort(_turns(dealing.draft, dealing.board.entries())[drivers], kind="stable")]
    works = dealing.board.entries_on(day)[drivers] >= 0
    return np.concatenate([drivers[works][-BLOCK // 2 :], drivers[~works][: BLOCK // 2]])


def _turns(draft: Draft, entries: Ints) -> Numbers:
    """By driver: the holidays worked, with those of earlier periods."""
    return (entries[:, draft.timeline.holiday] >= 0).sum(axis=1) + [work.holidays for work in draft.carried]


def fairest_turns(at_work: Flags, needed: Numbers, worked: Numbers) -> Flags:
    """Who works each holiday, for the least sum of squares of holidays worked: an optimal semi-matching.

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
    """Turns by group and holiday. A driver's k-th holiday costs k, which sums to a square."""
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
