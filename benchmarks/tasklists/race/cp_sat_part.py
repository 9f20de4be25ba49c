"""A CP-SAT model of a few freed cells of rotating lists, on the search's own cost tables.

The hard rules are soft, at their weights. A joint between two freed blocks is a flow, whose relaxation is
tight. A convex cost of a sum is drawn by chords, one of which ends at the present sum. Every variable has a
hint, so the solver starts from the present roster.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import LinearExpr

from tasklist_service.engine.compiled import Floats, Ints, Record
from tasklist_service.engine.costs import WINDOW, Costs, JointCosts, Sums
from tasklist_service.engine.filling import Filling
from tasklist_service.engine.grid import NONE, Grid
from tasklist_service.model.duties import DAY

SCALE = 10_000
STEPS = np.array([0, 1, 3, 9, 27, 81, 243])

# [block, day]: the cells of blocks that may trade what they hold.
Pool = Ints


class Part:
    def __init__(self, grid: Grid, filling: Filling, sums: Sums, costs: Costs, pools: list[Pool]) -> None:
        self.model, self._grid, self._costs, self._held = cp_model.CpModel(), grid, costs, filling.activity
        self._takes: list[list[cp_model.IntVar]] = []  # by block: whose work it takes
        self._own: list[int] = []
        self._block_of: dict[int, int] = {}
        self._options: dict[int, Ints] = {}  # by cell: its activity, for each choice of its block
        self._prices: dict[int, Floats] = defaultdict(float)  # by block, for each choice
        self._terms: list[LinearExpr] = []
        for pool in pools:
            self._free(pool)
        for line, cells in _grouped(self._block_of, grid.line_of.item).items():
            self._joints(grid.lines[line], cells)
            self._away(filling.home[line], cells)
            self._sums(line, cells, sums)
        priced = (_weighted(self._takes[block], SCALE * prices) for block, prices in self._prices.items())
        self.model.minimize(LinearExpr.sum([*priced, *self._terms]))

    def solution(self, solver: cp_model.CpSolver) -> Ints:
        values, activity = np.array(solver.response_proto.solution), self._held.copy()
        for cell, block in self._block_of.items():
            first = self._takes[block][0].index
            activity[cell] = self._options[cell][values[first : first + len(self._takes[block])].argmax()]
        return activity

    def _matrix(
        self, rows: int, columns: int, hinted: Callable[[int, int], bool]
    ) -> list[list[cp_model.IntVar]]:
        matrix = [[self.model.new_bool_var("") for _ in range(columns)] for _ in range(rows)]
        hint = self.model.proto.solution_hint
        hint.vars.extend(range(matrix[0][0].index, matrix[-1][-1].index + 1))
        hint.values.extend([int(hinted(row, column)) for row in range(rows) for column in range(columns)])
        return matrix

    def _free(self, pool: Pool) -> None:
        takes = self._matrix(len(pool), len(pool), int.__eq__)
        for each in (*takes, *zip(*takes, strict=True)):
            self.model.add_exactly_one(each)
        for own, cells in enumerate(pool.tolist()):
            self._block_of |= dict.fromkeys(cells, len(self._takes))
            self._options |= zip(cells, self._held[pool].T, strict=True)
            self._takes.append(takes[own])
            self._own.append(own)

    def _joints(self, line: Record, cells: list[int]) -> None:
        """A joint over a day in reserve is left out: it next to never costs anything."""
        joints, activities, pairs = self._costs.joints, self._grid.activities, set()
        for cell in cells:
            for way in (-1, 1):
                for days in range(1, joints.reach + 1):
                    other = _on(line, cell, way * days)
                    if not activities[self._held[other]]["day_off"]:
                        pairs.add((*(cell, other)[::way], days))
                        break
        for earlier, later, days in pairs:
            one, other = self._block_of.get(earlier), self._block_of.get(later)
            if one == other:
                continue
            before, after = (
                activities[self._options.get(c, self._held[c : c + 1])] for c in (earlier, later)
            )
            prices = _joint_costs(joints, before[:, None], after[None, :], days)
            if one is None or other is None:
                self._prices[other if one is None else one] += prices.ravel()
            elif prices.any():
                self._flow(one, other, prices)

    def _flow(self, one: int, other: int, prices: Floats) -> None:
        present = self._own[one], self._own[other]
        arcs = self._matrix(*prices.shape, lambda *pair: pair == present)
        for block, rows in ((one, arcs), (other, zip(*arcs, strict=True))):
            for taken, row in zip(self._takes[block], rows, strict=True):
                self.model.add_exactly_one(~taken, *row)
        self._terms.append(_weighted([arc for row in arcs for arc in row], SCALE * prices.ravel()))

    def _away(self, home: int, cells: list[int]) -> None:
        for cell in cells if len(self._grid.sites) > 1 else ():
            duties, site = self._grid.activities[self._options[cell]], self._grid.sites[home]
            elsewhere = sum(duties[part] != site[part] for part in ("subset", "depot"))
            self._prices[self._block_of[cell]] += self._costs.away[0] * elsewhere * (duties["duty"] != NONE)

    def _sums(self, number: int, cells: list[int], sums: Sums) -> None:
        costs, line, paid = self._costs, self._grid.lines[number], self._grid.activities["paid"]
        for total, values, excess in zip(costs.totals, costs.values.T, sums.excess[number], strict=False):
            self._convex(cells, values, partial(_total_cost, total, excess))
        curve = costs.week[costs.classes[number]["profile"]]
        for week, its_cells in _grouped(cells, lambda cell: _on(line, cell, -costs.week_start) // 7).items():
            self._convex(its_cells, paid, partial(_looked_up, curve, sums.week_paid[week]))
        for window in costs.scans.scans[costs.scans.scans["kind"] == WINDOW]:
            values = costs.scans.values[window["values"]]
            curve = window["weight"] * costs.scans.curves[window["curve"] :][: window["size"]]
            for first in {_on(line, cell, -back) for cell in cells for back in range(window["length"])}:
                days = [_on(line, first, day) for day in range(window["length"])]
                present = values[self._held[days]].sum() - window["least"]
                self._convex(set(days) & self._block_of.keys(), values, partial(_looked_up, curve, present))

    def _convex(self, cells: Iterable[int], values: Ints, cost: Callable[[Ints], Floats]) -> None:
        """`cost` is of the change in the sum of the cells' values."""
        changes: dict[int, Ints] = defaultdict(int)
        for cell in cells:
            changes[self._block_of[cell]] += values[self._options[cell]] - values[self._held[cell]]
        if len(changes) == 1:
            ((block, change),) = changes.items()
            self._prices[block] += cost(change)
            return
        reach = np.arange(sum(map(np.min, changes.values())), sum(map(np.max, changes.values())) + 1)
        heights = SCALE * cost(reach)
        if not np.ptp(heights):
            return
        corners = np.add.outer([-reach[0], heights.argmin()], np.r_[-STEPS, STEPS])
        corners = np.unique(np.r_[0, len(reach) - 1, corners.ravel()].clip(0, len(reach) - 1))
        slopes = np.diff(heights[corners]) / np.diff(corners)
        slopes, bases = np.rint([slopes, heights[corners[:-1]] - slopes * reach[corners[:-1]]]).astype(int)
        change = self.model.new_int_var(reach[0], reach[-1], "")
        size = self.model.new_int_var(0, int(np.outer(reach[[0, -1]], slopes).max() + bases.max() + 1), "")
        self.model.add(change == sum(_weighted(self._takes[block], each) for block, each in changes.items()))
        for slope, base in zip(slopes.tolist(), bases.tolist(), strict=True):
            self.model.add(size >= slope * change + base)
        self.model.add_hint(change, 0)
        self.model.add_hint(size, max(0, int(bases.max())))
        self._terms.append(size)


def _on(line: Record, cell: int, days: int) -> int:
    first, length = line.item()
    return first + (cell - first + days) % length


def _grouped(cells: Iterable[int], key: Callable[[int], int]) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for cell in cells:
        groups[key(cell)].append(cell)
    return groups


def _weighted(variables: list[cp_model.IntVar], weights: np.ndarray) -> LinearExpr:
    return LinearExpr.weighted_sum(variables, np.rint(weights).astype(int).tolist())


def _joint_costs(costs: JointCosts, earlier: Record, later: Record, days: int) -> Floats:
    rest = days * DAY + later["begins"] - earlier["ends"] - costs.least_rest
    timed = earlier["timed"] & later["timed"]
    cost = timed * costs.rest[int(days > 1)].take(rest, mode="clip")
    if days == 1:
        cost += timed * costs.start[len(costs.start) // 2 + timed * (later["start"] - earlier["start"])]
        cost += costs.change * (
            (earlier["day_type"] == later["day_type"]) & (earlier["duty"] != later["duty"])
        )
    return cost


def _total_cost(total: Record, excess: float, change: Ints) -> Floats:
    off = np.abs(excess + change)
    curved = off.clip(max=total["curved_up_to"])
    return total["cost"] * off + total["square_cost"] * curved * (2 * off - curved)


def _looked_up(curve: Floats, present: int, change: Ints) -> Floats:
    return curve.take(present + change, mode="clip")
