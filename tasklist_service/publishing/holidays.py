"""A first sharing of the holidays' duties: the most even in holidays worked, but blind to the rules."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from tasklist_service.publishing.crew import IDLE, OFF, Flags, Ints
from tasklist_service.publishing.schedule import Schedule


def share_holidays(schedule: Schedule) -> None:
    days = schedule.shared_out
    if not days:
        return
    at_work = schedule.plain[days] != OFF
    for day, present in zip(days, at_work, strict=True):
        schedule.assign(day, np.flatnonzero(present), np.full(present.sum(), IDLE))
    needed = np.minimum([len(schedule.due(day)) for day in days], at_work.sum(axis=1))
    for day, chosen in zip(days, fairest_turns(at_work, needed, schedule.holidays_worked), strict=True):
        # Where drivers run out, the shortest duties stay open. Sorting pairs off most subsets.
        drivers, due = np.flatnonzero(chosen), schedule.due(day)
        cells = due[np.argsort(-schedule.duties.paid[due], kind="stable")[: len(drivers)]]
        schedule.assign(
            day,
            drivers[np.argsort(schedule.duties.subset[schedule.plain[day, drivers]], kind="stable")],
            cells[np.argsort(schedule.duties.subset[cells], kind="stable")],
        )


def fairest_turns(at_work: Flags, needed: Ints, worked: Ints) -> Flags:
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


def _convex_flow(present: Flags, sizes: Ints, worked: Ints, needed: Ints) -> Ints:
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
