"""Column generation solves a covering problem whose unrolled network is too large for CP-SAT.

The master is the linear covering problem over whole subcycles, and a longest path prices new ones.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import pywraplp

from pattern_service.limits import LIMITS
from pattern_service.network.graph import Integers
from pattern_service.network.unrolled import SOURCE, Unrolled
from pattern_service.solver.instance import Circuit, Instance
from service_kit.kernels import cached

_SHORTFALL_COST = 1_000
_TOLERANCE = 1e-7
_GLOP_SETTINGS = "use_preprocessing: false"


class _Column(NamedTuple):
    variable: pywraplp.Variable
    links: list[int]


class Columns:
    """Maximises the sum of each arc's `gains`. Any row may fall short at a cost, so it is always solvable."""

    def __init__(self, instance: Instance, unrolled: Unrolled, gains: Integers) -> None:
        self._instance = instance
        self._parameters = instance.parameters.cover
        self._unrolled = unrolled
        self._scale = max(1, int(np.abs(gains).max()))
        self._gains = gains / self._scale
        crews = (weeks for weeks, _ in instance.shift_crews(instance.needs))
        self._usage = np.column_stack([instance.network.cover, instance.network.weeks, *crews])
        self._tails, self._heads = np.array(unrolled.ends).T.copy()
        self._closing = np.flatnonzero(unrolled.closes)
        self._master = pywraplp.Solver.CreateSolver("GLOP")
        self._master.SetSolverSpecificParametersAsString(_GLOP_SETTINGS)
        self._master.Objective().SetMaximization()
        self._rows = [self._master.Constraint() for _ in self._usage.T]
        self._shortfalls = [self._variable(-_SHORTFALL_COST, row) for row in np.eye(len(self._rows))]
        self._columns: list[_Column] = []

    def bound(self, needs: Integers, fewest: int, most: int) -> float | None:
        """Bound the gain of `fewest` to `most` drivers who cover `needs`, if pricing converges."""
        # There is a row for each period, one for the crew, and one for the crew of each shift.
        ranges = [(need, need if self._instance.rules.exact_cover else math.inf) for need in needs.tolist()]
        ranges.append((fewest, most))
        ranges += [(drivers, math.inf) for _, drivers in self._instance.shift_crews(needs)]
        for row, (low, high) in zip(self._rows, ranges, strict=True):
            row.SetBounds(low, high)
        for _ in range(self._parameters.pricing_rounds):
            self._instance.watch.check()
            self._instance.watch.work += 1_000 + len(self._tails) // 100 + 2 * len(self._columns)
            if not self._solve_master():
                return None
            if not self._price(np.array([row.dual_value() for row in self._rows])):
                unseen = _TOLERANCE * min(most, LIMITS["max_drivers"])
                return float(self._master.Objective().Value() + unseen) * self._scale
        return None

    def covers(self, needs: Integers, drivers: int) -> bool:
        return self.bound(needs, drivers, drivers) is not None and not self.falls_short()

    def falls_short(self) -> bool:
        """Say whether the last solution leaves some row unmet."""
        return bool(sum(shortfall.solution_value() for shortfall in self._shortfalls) > 1e-5)

    def most_used(self) -> list[Circuit]:
        """Give the subcycles of the last solution, each with its c rounded down, but to at least 1."""
        amounts = [(round(column.variable.solution_value(), 5), column.links) for column in self._columns]
        used = sorted((pair for pair in amounts if pair[0]), reverse=True)
        return [Circuit(max(1, int(amount)), self._unrolled.arcs[links].tolist()) for amount, links in used]

    def _solve_master(self) -> bool:
        """Solve the master, and again without scaling, which now and then makes GLOP lose precision."""
        if self._master.Solve() == pywraplp.Solver.OPTIMAL:
            return True
        self._master.SetSolverSpecificParametersAsString(f"{_GLOP_SETTINGS} use_scaling: false")
        return bool(self._master.Solve() == pywraplp.Solver.OPTIMAL)

    def _price(self, duals: NDArray[np.float64]) -> bool:
        """Add the best subcycles that would improve the master, and say whether there were any."""
        tails = self._tails
        closing = self._closing
        reduced = (self._gains - (self._usage * duals).sum(axis=1))[self._unrolled.arcs]
        nodes = self._heads.max() + 1
        lengths = np.full(nodes, -np.inf)
        last_links = np.zeros(nodes, np.int64)
        longest_paths(tails, self._heads, reduced, lengths, last_links)
        profits = lengths[tails[closing]] + reduced[closing]
        best = np.argsort(-profits, kind="stable")[: self._parameters.columns_per_round]
        for link in closing[best[profits[best] > _TOLERANCE]].tolist():
            links = [link]
            while tails[links[-1]] != SOURCE:
                links.append(int(last_links[tails[links[-1]]]))
            arcs = self._unrolled.arcs[links]
            variable = self._variable(self._gains[arcs].sum(), self._usage[arcs].sum(axis=0))
            self._columns.append(_Column(variable, links[::-1]))
        return bool(profits[best[0]] > _TOLERANCE)

    def _variable(self, gain: float, usage: NDArray[np.float64]) -> pywraplp.Variable:
        variable = self._master.NumVar(0, math.inf, "")
        self._master.Objective().SetCoefficient(variable, float(gain))
        for row in np.flatnonzero(usage).tolist():
            self._rows[row].SetCoefficient(variable, float(usage[row]))
        return variable


@cached
def longest_paths(
    tails: Integers,
    heads: Integers,
    gains: NDArray[np.float64],
    lengths: NDArray[np.float64],
    last_links: Integers,
) -> None:
    """Fill in the longest path from node 0 to each node, and its last link, by Bellman-Ford.

    Links back to node 0 are ignored. The links come nearly in order, so the passes are few.
    """
    lengths[0] = 0.0
    changed = True
    while changed:
        changed = False
        for link in range(len(tails)):
            length = lengths[tails[link]] + gains[link]
            head = heads[link]
            if head != 0 and length > lengths[head]:
                lengths[head] = length
                last_links[head] = link
                changed = True
