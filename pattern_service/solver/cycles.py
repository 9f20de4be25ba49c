"""The best rotation of a decomposition, in a network so large that its flows tend to fall apart.

Three searches take turns, as each is quick where another is slow. Branching on the value settles most
problems by itself. CP-SAT sees at once where no whole numbers fit the demand. Branching with no aim finds
a rotation where the valuable flows all fall apart. One that is found is improved within a fixed budget.
"""

import math
from functools import cached_property
from itertools import count, islice

import numpy as np

from pattern_service.model.rotation import Decomposition
from pattern_service.network.graph import Integers
from pattern_service.network.shapes import plain_shape
from pattern_service.network.walks import euler_tours
from pattern_service.solver.branching import Branching
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.program import Program, decomposed
from pattern_service.solver.relaxation import Row
from pattern_service.solver.watch import SECOND

FEWEST_NODES, MOST_BLOCKS = 40, 4_000
"""Below the one, flows seldom fall apart. Above the other, one linear program would hold up a cancel."""
FIRST_TURN, IMPROVEMENTS = SECOND // 20, (SECOND // 10, SECOND // 10, SECOND // 4)
RESTARTS = 2


def suits(instance: Instance, subcycles: int = 1) -> bool:
    return instance.network.nodes >= FEWEST_NODES and subcycles * len(instance.blocks.ends) <= MOST_BLOCKS


class Cycles:
    """Each term has a copy of the network to itself."""

    def __init__(self, instance: Instance, terms: Decomposition) -> None:
        self._instance, self._terms = instance, terms
        self._starters = np.array([c for c, _ in terms])
        self._blocks = instance.blocks.copies(len(terms), len(instance.network.arcs))
        self._by_value = self._branching(instance.network.values)

    def best(self, work: float) -> tuple[list[Piece], bool]:
        """Empty if none is found in about `work`. The flag: proved the best, or that there is none."""
        proved = self._by_value.search(FIRST_TURN)
        pieces = self._pieces(self._by_value)
        if not (pieces or proved):
            pieces, proved = self._any(work)
        return self._improved(pieces) if pieces and not proved else (pieces, proved)

    def _any(self, work: float) -> tuple[list[Piece], bool]:
        """The first rotation found, and whether the search is over. Each turn is twice the last."""
        watch, aimless, seeds = (
            self._instance.watch,
            self._branching(0 * self._instance.network.values),
            count(),
        )
        give_up, share = watch.work + work, FIRST_TURN
        while watch.work < give_up:
            # A search that has gone wrong near its root stays wrong, so this one starts afresh often.
            for seed in islice(seeds, RESTARTS):
                aimless.restart(seed)
                if aimless.search(share / RESTARTS) or aimless.best:
                    return self._pieces(aimless), not aimless.best
            with watch.allowance(share):
                result = self._program.solve(share / SECOND, hard=True)
                if result.pieces or result.complete:
                    return result.pieces or [], not result.pieces
            share *= 2
            if (proved := self._by_value.search(2 * share)) or self._by_value.best:
                return self._pieces(self._by_value), proved
        return [], False

    def _improved(self, pieces: list[Piece]) -> tuple[list[Piece], bool]:
        """Branching goes on, CP-SAT has a turn, and then branching starts afresh from other seeds."""
        instance = self._instance
        for seed, share in enumerate(IMPROVEMENTS):
            if seed:
                self._by_value.restart(seed)
            self._by_value.beat(instance.value(pieces))
            proved = self._by_value.search(share)
            pieces = self._pieces(self._by_value) or pieces
            if not (proved or seed):
                self._program.model.add(self._program.total(instance.network.values) > instance.value(pieces))
                with instance.watch.allowance(share):
                    result = self._program.maximize(instance.network.values, share / SECOND)
                    pieces, proved = result.pieces or pieces, result.complete
            if proved:
                return pieces, True
        return pieces, False

    @cached_property
    def _program(self) -> Program:
        return decomposed(self._instance, self._terms)

    def _branching(self, gains: Integers) -> Branching:
        return Branching(
            self._blocks, len(self._terms), self._rows(), self._for_the_crew(gains), self._instance.watch
        )

    def _pieces(self, branching: Branching) -> list[Piece]:
        arcs = len(self._instance.network.arcs)
        walks = map(self._blocks.walk, euler_tours(self._blocks.ends, branching.best))
        return [
            Piece(self._terms[walk[0] // arcs].drivers_per_week, [arc % arcs for arc in walk])
            for walk in walks
        ]

    def _for_the_crew(self, figures: Integers) -> Integers:
        return np.outer(self._starters, figures).ravel()

    def _rows(self) -> list[Row]:
        instance, network, rows = self._instance, self._instance.network, []
        for own, (_, s) in zip(np.eye(len(self._terms), dtype=np.int64), self._terms, strict=True):
            bounds = plain_shape(instance.rules, s).bounds
            sums = [
                (network.weeks, s, s),
                *((network.marks[:, mark], low, high) for mark, low, high in bounds),
            ]
            rows += [Row(np.outer(own, figures).ravel(), low, high) for figures, low, high in sums]
        periods = zip(network.cover.T, instance.problem.needs, strict=True)
        totals = [(column, need, instance.rules.exact_cover) for column, need in periods]
        totals += [(weeks, fewest, False) for weeks, fewest in instance.shift_crews(instance.needs)]
        # Drivers come in multiples of the c's common divisor, so their totals round.
        unit = int(np.gcd.reduce(self._starters))
        for figures, need, exact in totals:
            most = need / unit if exact else math.inf
            rows.append(Row(self._for_the_crew(figures) // unit, min(math.ceil(need / unit), most), most))
        return rows
