"""Branch and cut for a closed walk in each copy of a network, on connectivity before integrality.

Where a flow falls into parts, take a set of nodes that holds just one of them. A closed walk crosses
that set's border, or stays inside, or stays outside. As three branches these keep the relaxation
tight, which one cut with a switch for each case does not.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pattern_service.network.blocks import Blocks
from pattern_service.network.graph import Integers
from pattern_service.network.walks import parts_of, territory
from pattern_service.solver.relaxation import Bounded, Optimum, Reals, Relaxation, Row
from pattern_service.solver.watch import Undecided, Watch

TOLERANCE = 1e-6


class _Branch(NamedTuple):
    """Holds each of `bounded` between `low` and `high`."""

    bounded: list[Bounded]
    low: float
    high: float


class Branching:
    """Depth first, for the most of each arc's `gains`. With no gains it is done at the first flow.

    `best` is the best connected flow of whole numbers that it has found, by block.
    """

    def __init__(
        self, blocks: Blocks, copies: int, rows: Sequence[Row], gains: Integers, watch: Watch
    ) -> None:
        self._blocks, self._watch = blocks, watch
        self._unit = max(1, int(np.gcd.reduce(gains)))
        self._gains = blocks.sums(gains // self._unit)
        self._slack = TOLERANCE * max(1, np.abs(self._gains).max())
        self._relaxation = Relaxation(blocks, rows, self._gains, watch)
        self._tails, self._heads = np.array(blocks.ends).T
        self._copies = self._tails // (blocks.nodes // copies)
        self._trail: list[list[tuple[Bounded, float, float]]] = []
        self._record = -math.inf
        self.best: dict[int, int] = {}
        self.restart(0)

    def restart(self, seed: int) -> None:
        """Go back to the root. A seed other than 0 varies the choice of branches."""
        self._stack = [(0, math.inf, _Branch([], 0, 0))]
        # RandomState, unlike Generator, gives the same numbers under every version of numpy.
        self._leanings = np.random.RandomState(seed).rand(len(self._gains)) if seed else 0.0 * self._gains

    def beat(self, gain: int) -> None:
        """Look only for more than this, which was found elsewhere."""
        if gain // self._unit > self._record:
            self._record, self.best = gain // self._unit, {}

    def search(self, work: float) -> bool:
        """Go on for this much work. True once it is proved that no better flow is left."""
        give_up = self._watch.work + work
        while self._stack and self._watch.work <= give_up:
            depth, bound, branch = self._stack[-1]
            try:
                hopeful = bound > self._record and self._enter(depth, branch)
                optimum = self._relaxation.solve() if hopeful else None
            except Undecided:
                return False
            self._stack.pop()
            if optimum:
                self._expand(optimum, depth)
        return not self._stack

    def _expand(self, optimum: Optimum, depth: int) -> None:
        if (bound := math.floor(math.fsum(optimum.flow * self._gains) + self._slack)) <= self._record:
            return
        if branches := self._on_connectivity(optimum) or self._on_integrality(optimum.flow):
            self._stack += [(depth + 1, bound, branch) for branch in reversed(branches)]
        elif (whole := np.rint(optimum.flow).astype(np.int64)) @ self._gains > self._record:
            self.best = {block: times for block, times in enumerate(whole.tolist()) if times}
            self._record = int(whole @ self._gains)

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
        ends, used = self._blocks.ends, optimum.flow > TOLERANCE
        for copy in range(self._copies[-1] + 1):
            own = self._copies == copy
            if len(parts := parts_of([ends[block] for block in np.flatnonzero(used & own).tolist()])) > 1:
                break
        else:
            return []
        # A border that only costly blocks cross lowers the bound most.
        cheapest_first = np.argsort(np.round(-optimum.reduced_costs, 6), kind="stable").tolist()
        inside = np.zeros(self._blocks.nodes, bool)
        inside[territory(sorted(parts, key=len), [ends[block] for block in cheapest_first])] = True
        from_inside, to_inside = inside[self._tails], inside[self._heads]
        border = self._relaxation.total(np.flatnonzero(from_inside & ~to_inside).tolist())
        return [
            _Branch([border], 1, math.inf),
            self._without(from_inside | to_inside),
            self._without(own & ~(from_inside & to_inside)),
        ]

    def _without(self, blocks: NDArray[np.bool_]) -> _Branch:
        return _Branch([self._relaxation.flows[block] for block in np.flatnonzero(blocks).tolist()], 0, 0)

    def _on_integrality(self, flow: Reals) -> list[_Branch]:
        """Round up the flow that is nearest to it, and failing that round it down."""
        fractions = flow - np.floor(flow + TOLERANCE)
        if fractions.max() <= TOLERANCE:
            return []
        block = int(np.argmax((fractions > TOLERANCE) * (fractions + self._leanings)))
        variable, below = self._relaxation.flows[block], math.floor(flow[block])
        return [_Branch([variable], below + 1, math.inf), _Branch([variable], 0, below)]
