"""The linear relaxation of a cover: a circulation of blocks, within bounds on sums over its arcs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import linear_solver_pb2, pywraplp

from pattern_service.limits import LIMITS
from pattern_service.network.blocks import Blocks
from pattern_service.network.graph import Integers
from pattern_service.solver.watch import Undecided, Watch

Reals = NDArray[np.float64]
Bounded = pywraplp.Variable | pywraplp.Constraint
# Each solve starts from the basis before it, which presolve would throw away.
SETTINGS = "use_preprocessing: false use_dual_simplex: true use_scaling: false"


class Row(NamedTuple):
    """Bounds on the sum of a figure that is given for each arc of the network."""

    figures: Integers
    low: float
    high: float


class Optimum(NamedTuple):
    flow: Reals
    reduced_costs: Reals


class Relaxation:
    """Maximises the blocks' `gains`. A caller may change the bounds of their `flows` between solves."""

    def __init__(self, blocks: Blocks, rows: Sequence[Row], gains: Integers, watch: Watch) -> None:
        self._watch = watch
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.LoadModelFromProto(_model(blocks, rows, gains))
        self._solver.SetSolverSpecificParametersAsString(SETTINGS)
        self._totals: dict[tuple[int, ...], pywraplp.Constraint] = {}
        self.flows: list[pywraplp.Variable] = self._solver.variables()

    def total(self, blocks: Sequence[int]) -> pywraplp.Constraint:
        """The row for the sum of these blocks' flows, which binds nothing until it is given bounds."""
        if (key := tuple(blocks)) not in self._totals:
            row = self._totals[key] = self._solver.Constraint(0, math.inf)
            for block in blocks:
                row.SetCoefficient(self.flows[block], 1)
        return self._totals[key]

    def solve(self) -> Optimum | None:
        """None if there is no flow within the bounds."""
        self._watch.check()
        status = self._solver.Solve()
        size = len(self.flows) + 4 * self._solver.NumConstraints()
        self._watch.work += 200 + size * (50 + self._solver.iterations()) // 60
        if status == pywraplp.Solver.INFEASIBLE:
            return None
        if status != pywraplp.Solver.OPTIMAL:
            raise Undecided
        response = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        return Optimum(np.array(response.variable_value), np.array(response.reduced_cost))


def _model(blocks: Blocks, rows: Sequence[Row], gains: Integers) -> linear_solver_pb2.MPModelProto:
    model = linear_solver_pb2.MPModelProto(maximize=True)
    balances = [model.constraint.add(lower_bound=0, upper_bound=0) for _ in range(blocks.nodes)]
    for number, (tail, head) in enumerate(blocks.ends):
        model.variable.add(
            lower_bound=0, upper_bound=LIMITS["max_drivers"], objective_coefficient=gains[number]
        )
        for node, sign in ((tail, 1), (head, -1)) if tail != head else ():
            balances[node].var_index.append(number)
            balances[node].coefficient.append(sign)
    figures = blocks.sums(np.column_stack([column for column, _, _ in rows]))
    for column, (_, low, high) in zip(figures.T, rows, strict=True):
        used = np.flatnonzero(column)
        model.constraint.add(
            var_index=used.tolist(), coefficient=column[used].tolist(), lower_bound=low, upper_bound=high
        )
    return model
