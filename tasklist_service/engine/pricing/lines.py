"""What a line costs, worked out from the filling as it stands, and the one way to change a cell."""

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Floats, Ints, Record, kernel, routine, step
from tasklist_service.engine.costs import Costs, Sums
from tasklist_service.engine.filling import EARLIER, Filling
from tasklist_service.engine.grid import NONE, Grid
from tasklist_service.engine.pricing.formulas import days_away, total_cost
from tasklist_service.engine.pricing.joints import joints_cost, shifted
from tasklist_service.engine.pricing.scans import LineView, scans_cost


@step
def week_of(costs: Costs, line: Record, cell: int) -> int:
    """The number of a cell's week, counted through all lines."""
    return shifted(line, cell, -costs.week_start) // 7


@step
def misses(filling: Filling, cell: int, activity: int) -> int:
    """1 if the cell wants another activity than this one."""
    return int(filling.wanted[cell] != activity and filling.wanted[cell] != NONE)


@step
def put(grid: Grid, filling: Filling, sums: Sums, costs: Costs, cell: int, new: int) -> None:
    """Give a cell a new activity, and keep every sum but `scan_cost` up to date."""
    number, old = grid.line_of[cell], filling.activity[cell]
    filling.activity[cell] = new
    gain = grid.activities[new]["paid"] - grid.activities[old]["paid"]
    sums.week_paid[week_of(costs, grid.lines[number], cell)] += gain
    for total in range(len(costs.totals)):
        sums.excess[number, total] += costs.values[new, total] - costs.values[old, total]
    if filling.hold[cell] == EARLIER:
        sums.lost[number] += misses(filling, cell, new) - misses(filling, cell, old)


@routine
def quick_cost(grid: Grid, filling: Filling, sums: Sums, costs: Costs, cell: int, length: int) -> float:
    """Every cost but the scans' that a change to this stretch of days can alter."""
    number = grid.line_of[cell]
    line, classes, home = grid.lines[number], costs.classes[number], filling.home[number]
    cost = joints_cost(costs.joints, grid.activities, filling.activity, line, cell, length)
    cost += costs.disturb * (line["days"] // 7) * (sums.lost[number] > 0)
    for total in range(len(costs.totals)):
        cost += total_cost(costs.totals[total], sums.excess[number, total])
    first_week = last_week = week_of(costs, line, cell)
    cost += costs.week[classes["profile"], sums.week_paid[first_week]]
    for _ in range(length):
        held, week = filling.activity[cell], week_of(costs, line, cell)
        if first_week != week != last_week:
            cost += costs.week[classes["profile"], sums.week_paid[week]]
        cost += costs.away[filling.role[number]] * days_away(grid.activities[held], grid.sites[home])
        cost += costs.prices[home] * grid.activities[held]["paid"]
        cost += costs.permits[classes["permit"], costs.values[held, len(costs.totals)]]
        cost += costs.keep[min(filling.hold[cell], EARLIER)] * misses(filling, cell, held)
        cell, last_week = shifted(line, cell, 1), week
    return float(cost)


@step
def slow_cost(
    grid: Grid, filling: Filling, sums: Sums, costs: Costs, cell: int, length: int, of_shifts: int
) -> float:
    """The cost of the line's scans that a change to this stretch of days can alter."""
    number = grid.line_of[cell]
    view = LineView(
        grid.lines[number],
        costs.classes[number],
        grid.sites[filling.home[number]],
        costs.away_factors[filling.role[number]],
        number,
    )
    return scans_cost(
        costs.scans, grid.activities, filling.activity, sums.scoped_targets, view, cell, length, of_shifts
    )


@step
def stretch_cost(grid: Grid, filling: Filling, sums: Sums, costs: Costs, cell: int, length: int) -> float:
    """Every cost that a change to this stretch of days can alter.

    For a whole line, that is all of its cost.
    """
    cost = quick_cost(grid, filling, sums, costs, cell, length)
    for of_shifts in range(2):
        if costs.scans.any_weighed[of_shifts]:
            cost += slow_cost(grid, filling, sums, costs, cell, length, of_shifts)
    return cost


@kernel
def add_up(grid: Grid, filling: Filling, sums: Sums, costs: Costs) -> None:
    """Add the filling to sums that start at 0."""
    for number in range(len(grid.lines)):
        line = grid.lines[number]
        first, days = line["first"], line["days"]
        for cell in range(first, first + days):
            held = filling.activity[cell]
            sums.week_paid[week_of(costs, line, cell)] += grid.activities[held]["paid"]
            sums.lost[number] += filling.hold[cell] == EARLIER and misses(filling, cell, held) > 0
            for total in range(len(costs.totals)):
                sums.excess[number, total] += costs.values[held, total]
        for of_shifts in range(2):
            sums.scan_cost[number, of_shifts] = slow_cost(grid, filling, sums, costs, first, days, of_shifts)


@kernel
def price_changes(
    grid: Grid,
    filling: Filling,
    sums: Sums,
    costs: Costs,
    cells: NDArray[np.int64],
    lengths: NDArray[np.int64],
    activities: Ints,
    prices: Floats,
) -> None:
    """The `stretch_cost` from each cell if it held the activity beside it, all else being as it is."""
    for number in range(len(cells)):
        cell = cells[number]
        held = filling.activity[cell]
        put(grid, filling, sums, costs, cell, activities[number])
        prices[number] = stretch_cost(grid, filling, sums, costs, cell, lengths[number])
        put(grid, filling, sums, costs, cell, held)
