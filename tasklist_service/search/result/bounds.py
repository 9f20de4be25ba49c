"""Lower bounds on a crew's total deviation from a target. Everything is in minutes a week."""

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.search.fixed.table import ListTable
from tasklist_service.search.setup.layout import Layout

Reach = tuple[Floats, Floats]


def line_reach(layout: Layout, shift: Ints) -> Reach:
    """The least and the most that each line can be paid over its weeks, given only each cell's shift.

    The cells of a rotating line in one column take different activities: the k-th at best the k-th shortest.
    """
    grid = layout.grid
    least, most = np.zeros(len(grid.lines)), np.zeros(len(grid.lines))
    for pool, cells in layout.periods(shift):
        paid, days = (
            np.sort(grid.activities["paid"][pool]),
            np.bincount(grid.line_of[cells.ravel()], None, len(least)),
        )
        for reach, best_first in ((least, paid), (most, paid[::-1])):
            reach += days * best_first[0] if layout.own_lines else np.append(0, np.cumsum(best_first))[days]
    return least, most


def rounding_bound(layout: Layout, reach: Reach) -> float:
    """The least deviation if work could be cut to any multiple of the duties' greatest common divisor.

    Each line starts at the reachable total nearest its target. What that leaves over or short is then moved
    in the cheapest steps: a line's first step may cost less than its size, by crossing the target.
    """
    paid = layout.grid.activities["paid"][np.concatenate(list(layout.pools.values()))]
    grain = max(1, int(np.gcd.reduce(paid)))
    weeks = int(layout.weeks[0]) if layout.own_lines else 1
    least, most = (each / grain for each in reach)
    targets = layout.weeks * layout.weekly_targets / grain
    totals = np.clip(np.rint(targets), least, most)
    short = round(int(paid.sum()) * weeks / grain - totals.sum())
    stepped = totals + np.sign(short)
    first_steps = (np.abs(stepped - targets) - np.abs(totals - targets))[
        (least <= stepped) & (stepped <= most)
    ]
    cheapest = np.sort(first_steps)[: abs(short)]
    return float(
        (np.abs(totals - targets).sum() + cheapest.sum() + abs(short) - len(cheapest)) * grain / weeks
    )


def list_bound(table: ListTable, repeatable: Ints, holders: np.ndarray, lists: int) -> float:
    """A bound for rosters with at least so many fixed lists, each of which is tied to its main duty.

    With P the hours over the target and N those under, P = N, so the deviation P + N is twice a bound on
    either. All drivers must have one target. `holders` is e_i.
    """
    weekly_target = table.target
    least, most = table.periods["shortest"], table.periods["longest"]
    mains = np.zeros(len(table.days), np.int64)
    mains[table.drivers["subcycle"]] = table.drivers["main"]
    gaps = []
    for period in np.unique(mains):
        slots = table.slots[table.periods["first"][period] : table.periods["stop"][period]]
        days, joints = table.days[mains == period], table.joints[mains == period]
        overnight = (joints["earlier"] == period) & (joints["later"] == period) & (joints["days_apart"] == 1)
        barred = np.outer(overnight.any(axis=1), repeatable[slots["activity"]] < 0)
        over = (
            (days @ least)[:, None] + np.outer(days[:, period], slots["paid"] - least[period]) - weekly_target
        )
        under = (
            weekly_target - (days @ most)[:, None] - np.outer(days[:, period], slots["paid"] - most[period])
        )
        both = np.where(barred, np.inf, [over.clip(0), under.clip(0), over.clip(0) + under.clip(0)])
        gaps.append(np.repeat(both.min(axis=1), min(holders[period], table.clashes.shape[1]), axis=1))
    smallest = np.sort(np.concatenate(gaps, axis=1), axis=1)[:, :lists]
    over, under, either = np.where(np.isfinite(smallest), smallest, 0).sum(axis=1)
    return float(max(2 * over, 2 * under, either))
