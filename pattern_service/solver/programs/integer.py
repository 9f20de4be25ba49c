"""The one integer program, whose flows in the network together cover the demand.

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
from pattern_service.network.forms import Forms, plain_form
from pattern_service.network.graph import WEEKENDS, Integers
from pattern_service.network.joining import joined
from pattern_service.network.unrolled import Unrolled
from pattern_service.network.walks import Ends, euler_tours
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.programs.sat import dot, solve
from pattern_service.solver.watch import WORK_PER_SECOND


class ProgramResult(NamedTuple):
    """What a program gave. It is `complete` if it proved the optimum, or that there is no solution."""

    circuits: list[Circuit] | None  # of the subcycles that were added; None if no solution was found
    pooled: list[Circuit]  # of the pool, where that is exact
    complete: bool
    bound: float  # on the objective


@dataclass(frozen=True)
class _Flow:
    """A variable for each of `arcs`. Each unit of flow is worked by `weight` drivers."""

    weight: int
    variables: list[IntVar]
    arcs: Integers

    def total(self, column: Integers) -> LinearExpr:
        return dot(self.variables, column[self.arcs])

    def amounts(self, solution: Integers) -> list[int]:
        first = self.variables[0].index if self.variables else 0
        return list(solution[first : first + len(self.variables)].tolist())


class Program:
    def __init__(self, instance: Instance, may_split_into: Forms = ()) -> None:
        """Start an empty program. A subcycle may come out as several with forms in `may_split_into`."""
        self._split_forms = tuple(form for form in may_split_into if not form.odd_one)
        self.model = CpModel()
        self._instance = instance
        self._parameters = instance.parameters.program
        self._network = instance.network
        self._subcycles: list[_Flow] = []
        self._pool: _Flow | None = None
        self._unrolled: Unrolled | None = None
        self._variables = 0

    def add_subcycle(self, drivers_per_week: int, forms: Forms, optional: bool = False) -> None:
        """Add one closed walk, which takes one of these forms. An `optional` one may be empty."""
        longest = forms[0].weeks
        flow = self._circulation(drivers_per_week, longest, None)
        copies = self._tie_to_forms(flow, forms, longest)
        self.model.add_linear_constraint(LinearExpr.sum(copies), 0 if optional else 1, 1)
        self._subcycles.append(flow)

    def add_pool(self, forms: Forms, fewest: int, most: int, unrolled: Unrolled | None = None) -> None:
        """Add `fewest` to `most` drivers. The pool is exact on an unrolled network, and else a relaxation."""
        self._unrolled = unrolled
        self._pool = self._circulation(1, most, unrolled)
        copies = self._tie_to_forms(self._pool, forms, most)
        self.model.add_linear_constraint(self._pool.total(self._network.weeks), fewest, most)
        if unrolled:
            for form, count in zip(forms, copies, strict=True):
                self.model.add(dot(self._pool.variables, 1 * (unrolled.closes == form.weeks)) == count)

    def cover(self, needs: Integers) -> None:
        for period, need in enumerate(needs.tolist()):
            working = self.total(self._network.cover[:, period])
            self.model.add(working == need if self._instance.rules.exact_cover else working >= need)
        for weeks, fewest in self._instance.shift_crews(needs):
            self.model.add(self.total(weeks) >= fewest)

    def limit_weekend_gap(self, lengths: Sequence[int], gap: Fraction) -> None:
        """Keep the subcycles' shares of weekends off within `gap` of one another."""
        weekends = [flow.total(self._network.marks[:, WEEKENDS]) for flow in self._subcycles]
        for (more, s), (fewer, t) in permutations(zip(weekends, lengths, strict=True), 2):
            self._instance.watch.check()
            self.model.add(t * more - s * fewer <= int(gap * s * t))

    def total(self, column: Integers) -> LinearExpr:
        """Give the sum, over the whole crew, of a figure that is given for each arc."""
        flows = [*self._subcycles, self._pool] if self._pool else self._subcycles
        return LinearExpr.weighted_sum(
            [flow.total(column) for flow in flows], [flow.weight for flow in flows]
        )

    def maximize(self, gains: Integers, effort: float) -> ProgramResult:
        self.model.maximize(self.total(gains))
        return self.solve(effort)

    def solve(self, effort: float, hard: bool = False) -> ProgramResult:
        """Solve, and cut off subcycles that fall apart, until none does."""
        watch = self._instance.watch
        give_up = watch.work + 4 * effort * WORK_PER_SECOND
        while True:
            solution, complete, bound = solve(self.model, watch, effort, self._parameters, hard)
            if solution is None:
                return ProgramResult(None, [], complete, bound)
            tours = [(flow, self._tours(flow, solution)) for flow in self._subcycles]
            broken = [(flow, parts) for flow, parts in tours if not self._acceptable(parts)]
            if not broken:
                circuits = [Circuit(flow.weight, part) for flow, parts in tours for part in parts]
                return ProgramResult(circuits, self._pooled(solution), complete, bound)
            if watch.work > give_up:
                return ProgramResult(None, [], False, bound)
            for flow, parts in broken:
                for part in parts:
                    self._connect(flow, part)

    def _acceptable(self, parts: list[list[int]]) -> bool:
        if len(parts) <= 1:
            return True
        return all(self._instance.fits(Circuit(1, part), self._split_forms) for part in parts)

    def _circulation(self, weight: int, most: int, unrolled: Unrolled | None) -> _Flow:
        """Add a flow of at most `most` on each arc, as much of which leaves each node as enters it."""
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

    def _tie_to_forms(self, flow: _Flow, forms: Forms, most: int) -> list[IntVar]:
        """Tie the flow's weeks and marks to the number of walks of each form, and return those numbers."""
        copies = [self.model.new_int_var(0, 1 if form.odd_one else most // form.weeks, "") for form in forms]
        weeks = [form.weeks for form in forms]
        self.model.add(flow.total(self._network.weeks) == LinearExpr.weighted_sum(copies, weeks))
        for bounds in zip(*(form.bounds for form in forms), strict=True):
            marks, lows, highs = zip(*bounds, strict=True)
            marked = flow.total(self._network.marks[:, marks[0]])
            self.model.add(marked >= LinearExpr.weighted_sum(copies, lows))
            self.model.add(marked <= LinearExpr.weighted_sum(copies, highs))
        return copies

    def _connect(self, flow: _Flow, part: list[int]) -> None:
        """Require a walk that is both at this part's nodes and elsewhere to pass from them to the others."""
        ends = np.array(self._network.ends)
        from_part, to_part = np.isin(ends, ends[part]).T
        here, elsewhere = self.model.new_bool_var(""), self.model.new_bool_var("")
        self.model.add(flow.total(1 * from_part) == 0).only_enforce_if(~here)
        self.model.add(flow.total(1 * ~from_part) == 0).only_enforce_if(~elsewhere)
        self.model.add(flow.total(1 * (from_part & ~to_part)) >= here + elsewhere - 1)

    def _tours(self, flow: _Flow, solution: Integers) -> list[list[int]]:
        """Give the closed walks of a solved flow, spliced into one where that can be done."""
        used = {arc: times for arc, times in enumerate(flow.amounts(solution)) if times}
        parts = euler_tours(self._network.ends, used)
        if len(parts) <= 1:
            return parts
        whole = joined(self._network, parts, self._parameters.most_splices, self._parameters.steps_to_rejoin)
        return [whole] if whole else parts

    def _pooled(self, solution: Integers) -> list[Circuit]:
        """Give the subcycles in the pool, if it is exact."""
        if self._pool is None or self._unrolled is None:
            return []
        return [Circuit(*path) for path in self._unrolled.paths(self._pool.amounts(solution))]


def decomposed(instance: Instance, terms: Decomposition) -> Program:
    """Build the program of a decomposition, with a subcycle for each term and no pool."""
    program = Program(instance)
    for c, s in terms:
        program.add_subcycle(c, (plain_form(instance.rules, s),))
    program.cover(instance.needs)
    return program
