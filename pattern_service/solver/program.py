"""The one integer program: flows in the network that together cover the demand.

A *subcycle* is a closed walk, worked by a given c. A *pool* stands for any number of subcycles at
once. With one node the flows are the chapter's g_kj and x_j.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from pattern_service.limits import check_limit
from pattern_service.model.rotation import Decomposition
from pattern_service.network.graph import WEEKENDS, Integers
from pattern_service.network.joining import joined
from pattern_service.network.shapes import Shapes, plain_shape
from pattern_service.network.unrolled import Unrolled
from pattern_service.network.walks import Ends, euler_tours
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.sat import dot, solve
from pattern_service.solver.watch import SECOND


class Result(NamedTuple):
    """`pieces` are the subcycles, or None if no solution was found. `complete` means proved."""

    pieces: list[Piece] | None
    pooled: list[Piece]
    complete: bool
    bound: float


@dataclass(frozen=True)
class _Flow:
    weight: int
    variables: list[IntVar]
    arcs: Integers

    def total(self, column: Integers) -> LinearExpr:
        return dot(self.variables, column[self.arcs])

    def amounts(self, solution: Integers) -> list[int]:
        first = self.variables[0].index if self.variables else 0
        return list(solution[first : first + len(self.variables)].tolist())


class Program:
    def __init__(self, instance: Instance, may_split_into: Shapes = ()) -> None:
        """A subcycle may come out as several, if each of them has a shape in `may_split_into`."""
        self._split_shapes = tuple(shape for shape in may_split_into if not shape.odd_one)
        self.model = CpModel()
        self._instance = instance
        self._network = instance.network
        self._subcycles: list[_Flow] = []
        self._pool: _Flow | None = None
        self._unrolled: Unrolled | None = None
        self._variables = 0

    def add_subcycle(self, drivers_per_week: int, shapes: Shapes, optional: bool = False) -> None:
        flow = self._circulation(drivers_per_week, shapes[0].weeks, None)
        copies = self._shaped(flow, shapes, shapes[0].weeks)
        self.model.add_linear_constraint(LinearExpr.sum(copies), int(not optional), 1)
        self._subcycles.append(flow)

    def add_pool(self, shapes: Shapes, fewest: int, most: int, unrolled: Unrolled | None = None) -> None:
        """For this many drivers. It is exact on an unrolled network, and otherwise a relaxation."""
        self._pool, self._unrolled = self._circulation(1, most, unrolled), unrolled
        copies = self._shaped(self._pool, shapes, most)
        self.model.add_linear_constraint(self._pool.total(self._network.weeks), fewest, most)
        if unrolled:
            for shape, count in zip(shapes, copies, strict=True):
                self.model.add(dot(self._pool.variables, 1 * (unrolled.closes == shape.weeks)) == count)

    def cover(self, needs: Integers) -> None:
        for period, need in enumerate(needs.tolist()):
            working = self.total(self._network.cover[:, period])
            self.model.add(working == need if self._instance.rules.exact_cover else working >= need)
        for weeks, fewest in self._instance.shift_crews(needs):
            self.model.add(self.total(weeks) >= fewest)

    def limit_weekend_gap(self, lengths: Sequence[int], gap: Fraction) -> None:
        weekends = [flow.total(self._network.marks[:, WEEKENDS]) for flow in self._subcycles]
        for (more, s), (fewer, t) in permutations(zip(weekends, lengths, strict=True), 2):
            self._instance.watch.check()
            self.model.add(t * more - s * fewer <= int(gap * s * t))

    def total(self, column: Integers) -> LinearExpr:
        """The sum over the whole crew of a figure given for each arc."""
        flows = [*self._subcycles, self._pool] if self._pool else self._subcycles
        return LinearExpr.weighted_sum(
            [flow.total(column) for flow in flows], [flow.weight for flow in flows]
        )

    def maximize(self, gains: Integers, effort: float) -> Result:
        self.model.maximize(self.total(gains))
        return self.solve(effort)

    def solve(self, effort: float, hard: bool = False) -> Result:
        """Solve, and cut off subcycles that fall apart, until none does."""
        give_up = self._instance.watch.work + 4 * effort * SECOND
        while True:
            solution, complete, bound = solve(self.model, self._instance.watch, effort, hard)
            if solution is None:
                return Result(None, [], complete, bound)
            tours = [(flow, self._tours(flow, solution)) for flow in self._subcycles]
            broken = [(flow, parts) for flow, parts in tours if not self._acceptable(parts)]
            if not broken:
                pieces = [Piece(flow.weight, part) for flow, parts in tours for part in parts]
                return Result(pieces, self._pooled(solution), complete, bound)
            if self._instance.watch.work > give_up:
                return Result(None, [], False, bound)
            for flow, parts in broken:
                for part in parts:
                    self._connect(flow, part)

    def _acceptable(self, parts: list[list[int]]) -> bool:
        return len(parts) <= 1 or all(
            self._instance.fits(Piece(1, part), self._split_shapes) for part in parts
        )

    def _circulation(self, weight: int, most: int, unrolled: Unrolled | None) -> _Flow:
        self._instance.watch.check()
        ends: Ends = (unrolled or self._network).ends
        self._variables += len(ends)
        check_limit("max_program_variables", self._variables, "problem")
        variables = [self.model.new_int_var(0, most, "") for _ in ends]
        leaving, entering = defaultdict(list), defaultdict(list)
        for variable, (tail, head) in zip(variables, ends, strict=True):
            if tail != head:
                leaving[tail].append(variable)
                entering[head].append(variable)
        for node, out in leaving.items():
            signs = [1] * len(out) + [-1] * len(entering[node])
            self.model.add(LinearExpr.weighted_sum(out + entering[node], signs) == 0)
        return _Flow(weight, variables, unrolled.arcs if unrolled else np.arange(len(ends)))

    def _shaped(self, flow: _Flow, shapes: Shapes, most: int) -> list[IntVar]:
        """Tie the flow's weeks and marks to the number of walks of each shape, and return those numbers."""
        copies = [
            self.model.new_int_var(0, 1 if shape.odd_one else most // shape.weeks, "") for shape in shapes
        ]
        weeks = [shape.weeks for shape in shapes]
        self.model.add(flow.total(self._network.weeks) == LinearExpr.weighted_sum(copies, weeks))
        for bounds in zip(*(shape.bounds for shape in shapes), strict=True):
            marks, lows, highs = zip(*bounds, strict=True)
            marked = flow.total(self._network.marks[:, marks[0]])
            self.model.add(marked >= LinearExpr.weighted_sum(copies, lows))
            self.model.add(marked <= LinearExpr.weighted_sum(copies, highs))
        return copies

    def _connect(self, flow: _Flow, part: list[int]) -> None:
        """A walk that is both at this part's nodes and elsewhere must pass from them to the others."""
        ends = np.array(self._network.ends)
        from_part, to_part = np.isin(ends, ends[part]).T
        here, elsewhere = self.model.new_bool_var(""), self.model.new_bool_var("")
        self.model.add(flow.total(1 * from_part) == 0).only_enforce_if(~here)
        self.model.add(flow.total(1 * ~from_part) == 0).only_enforce_if(~elsewhere)
        self.model.add(flow.total(1 * (from_part & ~to_part)) >= here + elsewhere - 1)

    def _tours(self, flow: _Flow, solution: Integers) -> list[list[int]]:
        parts = euler_tours(self._network.ends, {arc: n for arc, n in enumerate(flow.amounts(solution)) if n})
        return [whole] if len(parts) > 1 and (whole := joined(self._network, parts)) else parts

    def _pooled(self, solution: Integers) -> list[Piece]:
        """The subcycles in an exact pool."""
        if self._pool is None or self._unrolled is None:
            return []
        return [Piece(*path) for path in self._unrolled.paths(self._pool.amounts(solution))]


def decomposed(instance: Instance, terms: Decomposition) -> Program:
    """A subcycle for each term, and no pool."""
    program = Program(instance)
    for c, s in terms:
        program.add_subcycle(c, (plain_shape(instance.rules, s),))
    program.cover(instance.needs)
    return program
