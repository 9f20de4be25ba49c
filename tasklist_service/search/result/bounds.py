"""Lower bounds on a crew's total deviation from a target. Everything is in minutes a week."""

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.search.setup.instance import Instance
from tasklist_service.search.setup.layout import Layout

# The least and the most that each line can be paid over its weeks.
PayRange = tuple[Floats, Floats]


def pay_range(layout: Layout, shift: Ints) -> PayRange:
    """What each line can be paid, given only each cell's shift.

    A line's cells in one column take different activities: the k-th at best the k-th shortest, or longest.
    """
    grid = layout.grid
    least, most = np.zeros(len(grid.lines)), np.zeros(len(grid.lines))
    for pool, cells in layout.periods(shift):
        paid, columns = np.sort(grid.activities["paid"][pool]), len(cells)
        days = np.bincount(grid.line_of[cells.ravel()], minlength=len(grid.lines))
        in_each_column, in_some_more = np.divmod(days, columns)
        for bound, best_first in ((least, paid), (most, paid[::-1])):
            bound += columns * np.append(0, np.cumsum(best_first))[in_each_column]
            bound += in_some_more * np.append(best_first, 0)[in_each_column]
    return least, most


def rounding_bound(layout: Layout, pay: PayRange) -> float:
    """The least deviation if work could be cut to any multiple of the duties' greatest common divisor.

    Each line starts at the possible total nearest its target. What that leaves over or short is then moved
    in the cheapest steps: a line's first step may cost less than its size, by crossing the target.
    """
    pools = [
        (layout.grid.activities["paid"][pool], len(cells)) for pool, cells in layout.periods(layout.shift)
    ]
    all_paid = sum(int(paid.sum()) * columns for paid, columns in pools)
    grain = max(1, int(np.gcd.reduce(np.concatenate([paid for paid, _ in pools]))))
    least, most = (each / grain for each in pay)
    targets = layout.weeks * layout.weekly_targets / grain
    totals = np.clip(np.rint(targets), least, most)
    deviations = np.abs(totals - targets)
    short = round(all_paid / grain - totals.sum())
    stepped = totals + np.sign(short)
    can_step = (least <= stepped) & (stepped <= most)
    first_steps = np.sort((np.abs(stepped - targets) - deviations)[can_step])[: abs(short)]
    steps = deviations.sum() + first_steps.sum() + abs(short) - len(first_steps)
    return float(steps * grain / layout.column_weeks)


def least_deviation(instance: Instance) -> float:
    """A bound that holds before any run, whatever days off the runs come to."""
    layout = instance.layout
    if instance.freedom == FIXED_DAYS:
        return rounding_bound(layout, pay_range(layout, layout.shift))
    return rounding_bound(layout, (np.zeros(len(layout.weeks)), np.full(len(layout.weeks), np.inf)))
