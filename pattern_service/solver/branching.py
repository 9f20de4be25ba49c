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
    """`best` is the best connected flow of whole numbers so far, by block, that the last search found."""

    def __init__(self, blocks: Blocks, copies: int, rows: Sequence[Row], watch: Watch) -> None:
        self._relaxation, self._blocks, self._watch = Relaxation(blocks, rows, watch), blocks, watch
        self._tails, self._heads = np.array(blocks.ends).T
        self._copies = self._tails // (blocks.nodes // copies)
        self._trail: list[list[tuple[Bounded, float, float]]] = []
        self.best: dict[int, int] = {}

    def search(self, gains: Integers, work: float, record: float = -math.inf, seed: int = 0) -> bool:
        """Look for flows with more than `record` of each arc's `gains`. True if none better is left.

        With no gains that is as soon as any flow is found. A `seed` varies the choice of branches.
        """
        unit = max(1, int(np.gcd.reduce(gains)))
        gains, record = gains // unit, record / unit
        by_block, slack = self._blocks.sums(gains), TOLERANCE * max(1, np.abs(gains).max())
        # RandomState, unlike Generator, gives the same numbers under every version of numpy.
        leanings = np.random.RandomState(seed).rand(len(by_block)) * bool(seed)
        self._relaxation.aim_at(by_block)
        self.best = {}
        give_up, stack = self._watch.work + work, [(0, math.inf, _Branch([], 0, 0))]
        while stack:
            depth, bound, branch = stack.pop()
            if bound <= record or not self._enter(depth, branch):
                continue
            if self._watch.work > give_up:
                return False
            try:
                optimum = self._relaxation.solve()
            except Undecided:
                return False
            if optimum is None or (bound := math.floor(math.fsum(optimum.flow * by_block) + slack)) <= record:
                continue
            if branches := self._on_connectivity(optimum) or self._on_integrality(optimum.flow, leanings):
                stack += [(depth + 1, bound, branch) for branch in reversed(branches)]
            elif (whole := np.rint(optimum.flow).astype(np.int64)) @ by_block > record:
                self.best = {block: times for block, times in enumerate(whole.tolist()) if times}
                record = int(whole @ by_block)
        return True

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

    def _on_integrality(self, flow: Reals, leanings: Reals) -> list[_Branch]:
        """Round up the flow that is nearest to it, and failing that round it down."""
        fractions = flow - np.floor(flow + TOLERANCE)
        if fractions.max() <= TOLERANCE:
            return []
        block = int(np.argmax((fractions > TOLERANCE) * (fractions + leanings)))
        variable, below = self._relaxation.flows[block], math.floor(flow[block])
        return [_Branch([variable], below + 1, math.inf), _Branch([variable], 0, below)]
