"""Branch and cut finds a closed walk in each copy of a network, branching on connectivity first.

Where a flow falls into parts, take a set of nodes that holds just one of them. A closed walk crosses
that set's border, or stays inside, or stays outside. As three branches these keep the relaxation
tight, which one cut with a switch for each case does not.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import linear_solver_pb2, pywraplp

from pattern_service.limits import LIMITS
from pattern_service.network.chains import Chains
from pattern_service.network.graph import Integers
from pattern_service.network.walks import parts_of, territory
from pattern_service.solver.watch import Undecided, Watch

Reals = NDArray[np.float64]
Bounded: TypeAlias = pywraplp.Variable | pywraplp.Constraint
_TOLERANCE = 1e-6
# Each solve starts from the basis before it, which presolve would throw away.
_GLOP_SETTINGS = "use_preprocessing: false use_dual_simplex: true use_scaling: false"


class Row(NamedTuple):
    """Bounds on the sum of a figure that is given for each arc of the network."""

    figures: Integers
    low: float
    high: float


class Optimum(NamedTuple):
    flow: Reals
    reduced_costs: Reals


class Relaxation:
    """The linear program for a circulation of chains, within the rows' bounds and at the highest gain.

    A caller may change the bounds of the `flows` between solves.
    """

    def __init__(self, chains: Chains, rows: Sequence[Row], gains: Integers, watch: Watch) -> None:
        self._watch = watch
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.LoadModelFromProto(_model(chains, rows, gains))
        self._solver.SetSolverSpecificParametersAsString(_GLOP_SETTINGS)
        self._totals: dict[tuple[int, ...], pywraplp.Constraint] = {}
        self.flows: list[pywraplp.Variable] = self._solver.variables()

    def total(self, chains: Sequence[int]) -> pywraplp.Constraint:
        """Give the row for the sum of these chains' flows, which binds nothing until it is given bounds."""
        key = tuple(chains)
        if key not in self._totals:
            row = self._solver.Constraint(0, math.inf)
            for chain in chains:
                row.SetCoefficient(self.flows[chain], 1)
            self._totals[key] = row
        return self._totals[key]

    def solve(self) -> Optimum | None:
        """Give the best flow within the bounds, or None if there is none."""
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


def _model(chains: Chains, rows: Sequence[Row], gains: Integers) -> linear_solver_pb2.MPModelProto:
    model = linear_solver_pb2.MPModelProto(maximize=True)
    balances = [model.constraint.add(lower_bound=0, upper_bound=0) for _ in range(chains.nodes)]
    for number, (tail, head) in enumerate(chains.ends):
        model.variable.add(
            lower_bound=0, upper_bound=LIMITS["max_drivers"], objective_coefficient=gains[number]
        )
        if tail != head:
            for node, sign in (tail, 1), (head, -1):
                balances[node].var_index.append(number)
                balances[node].coefficient.append(sign)
    figures = chains.sums(np.column_stack([column for column, _, _ in rows]))
    for column, (_, low, high) in zip(figures.T, rows, strict=True):
        used = np.flatnonzero(column)
        model.constraint.add(
            var_index=used.tolist(), coefficient=column[used].tolist(), lower_bound=low, upper_bound=high
        )
    return model


class _Branch(NamedTuple):
    """Holds each of `bounded` between `low` and `high`."""

    bounded: list[Bounded]
    low: float
    high: float


class BranchAndCut:
    """A depth-first search for the highest sum of the arcs' `gains`. With no gains, the first flow ends it.

    `best` is the best connected flow of whole numbers that it has found, by chain.
    """

    def __init__(
        self, chains: Chains, copies: int, rows: Sequence[Row], gains: Integers, watch: Watch
    ) -> None:
        self._chains = chains
        self._watch = watch
        self._unit = max(1, int(np.gcd.reduce(gains)))
        self._gains = chains.sums(gains // self._unit)
        self._slack = _TOLERANCE * max(1, np.abs(self._gains).max())
        self._relaxation = Relaxation(chains, rows, self._gains, watch)
        self._tails, self._heads = np.array(chains.ends).T
        self._copies = self._tails // (chains.nodes // copies)
        self._trail: list[list[tuple[Bounded, float, float]]] = []  # for each depth, the bounds to restore
        self._gain_to_beat = -math.inf
        self.best: dict[int, int] = {}
        self.restart(0)

    def restart(self, seed: int) -> None:
        """Go back to the root. A seed other than 0 varies the choice of branches."""
        self._stack = [(0, math.inf, _Branch([], 0, 0))]
        # RandomState, unlike Generator, gives the same numbers under every version of numpy.
        size = len(self._gains)
        self._leanings = np.random.RandomState(seed).rand(size) if seed else np.zeros(size)

    def beat(self, gain: int) -> None:
        """Look only for more than this, which was found elsewhere."""
        if gain // self._unit > self._gain_to_beat:
            self._gain_to_beat = gain // self._unit
            self.best = {}

    def search(self, work: float) -> bool:
        """Go on for this much work, and say whether it is proved that no better flow is left."""
        give_up = self._watch.work + work
        while self._stack and self._watch.work <= give_up:
            depth, bound, branch = self._stack[-1]
            try:
                hopeful = bound > self._gain_to_beat and self._enter(depth, branch)
                optimum = self._relaxation.solve() if hopeful else None
            except Undecided:
                return False
            self._stack.pop()
            if optimum:
                self._expand(optimum, depth)
        return not self._stack

    def _expand(self, optimum: Optimum, depth: int) -> None:
        """Branch on a node's optimum, or keep it if it is whole, connected and the best so far."""
        bound = math.floor(math.fsum(optimum.flow * self._gains) + self._slack)
        if bound <= self._gain_to_beat:
            return
        branches = self._on_connectivity(optimum) or self._on_integrality(optimum.flow)
        if branches:
            self._stack += [(depth + 1, bound, branch) for branch in reversed(branches)]
            return
        whole = np.rint(optimum.flow).astype(np.int64)
        gain = int(whole @ self._gains)
        if gain > self._gain_to_beat:
            self.best = {chain: times for chain, times in enumerate(whole.tolist()) if times}
            self._gain_to_beat = gain

    def _enter(self, depth: int, branch: _Branch) -> bool:
        """Undo the branches from `depth` down, and take this one unless it contradicts those above."""
        while len(self._trail) > depth:
            for each, low, high in self._trail.pop():
                each.SetBounds(low, high)
        before = [(each, each.lb(), each.ub()) for each in branch.bounded]
        if any(low > branch.high or high < branch.low for _, low, high in before):
            return False
        self._trail.append(before)
        for each, low, high in before:
            each.SetBounds(max(low, branch.low), min(high, branch.high))
        return True

    def _on_connectivity(self, optimum: Optimum) -> list[_Branch]:
        """Give the three branches for the first copy whose flow falls apart, or none if none does."""
        ends = self._chains.ends
        used = optimum.flow > _TOLERANCE
        for copy in range(self._copies[-1] + 1):
            own = self._copies == copy
            parts = parts_of([ends[chain] for chain in np.flatnonzero(used & own).tolist()])
            if len(parts) > 1:
                break
        else:
            return []
        # A border that only costly chains cross lowers the bound most.
        cheapest_first = np.argsort(np.round(-optimum.reduced_costs, 6), kind="stable").tolist()
        inside = np.zeros(self._chains.nodes, bool)
        inside[territory(sorted(parts, key=len), [ends[chain] for chain in cheapest_first])] = True
        from_inside, to_inside = inside[self._tails], inside[self._heads]
        border = self._relaxation.total(np.flatnonzero(from_inside & ~to_inside).tolist())
        return [
            _Branch([border], 1, math.inf),
            self._without(from_inside | to_inside),
            self._without(own & ~(from_inside & to_inside)),
        ]

    def _without(self, chains: NDArray[np.bool_]) -> _Branch:
        return _Branch([self._relaxation.flows[chain] for chain in np.flatnonzero(chains).tolist()], 0, 0)

    def _on_integrality(self, flow: Reals) -> list[_Branch]:
        """Round up the flow that is nearest to it, and failing that round it down."""
        fractions = flow - np.floor(flow + _TOLERANCE)
        if fractions.max() <= _TOLERANCE:
            return []
        chain = int(np.argmax((fractions > _TOLERANCE) * (fractions + self._leanings)))
        variable = self._relaxation.flows[chain]
        below = math.floor(flow[chain])
        return [_Branch([variable], below + 1, math.inf), _Branch([variable], 0, below)]
