"""A problem made ready for search, and the pieces that searches pass around."""

import math
import sys
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from pattern_service.model.options import Part
from pattern_service.model.problem import Problem
from pattern_service.model.rotation import Term
from pattern_service.model.rules import Family
from pattern_service.model.weeks import weeks_of
from pattern_service.network.blocks import Block, Blocks, contract
from pattern_service.network.graph import Integers, build_network
from pattern_service.network.shapes import Shapes, plain_shape
from pattern_service.network.unrolled import Unrolled, unroll
from pattern_service.solver.watch import Watch
from service_kit.fields import inside

LINKS_REMEMBERED, SHAPES_REMEMBERED = 20_000, 200
MANY_CELLS, MANY_NODES = 2_400, 80
"""Cells are arcs times periods: five shifts have many. Two with the rule ANY and blocks have many nodes."""


class Piece(NamedTuple):
    """A subcycle as a closed walk, in any order of its weeks that keeps the rules."""

    drivers_per_week: int
    walk: list[int]


class Instance:
    def __init__(
        self, problem: Problem, watch: Watch, proportion: Sequence[Part] = (), most_links: int = sys.maxsize
    ) -> None:
        """`most_links` is for a brief search, as unrolling the network is not counted as work."""
        self._most_links = most_links
        self.problem = problem
        self.rules = problem.rotation
        self.watch = watch
        with inside("problem"):
            self.network = build_network(problem, proportion, watch.check)
        watch.work += 1_000 + 35 * len(self.network.arcs)
        self.needs: Integers = np.array(problem.needs, np.int64)
        self._unrolled: dict[tuple[Shapes, int], Unrolled | None] = {}

    @cached_property
    def shapes(self) -> Shapes:
        """Every length that the rules allow to a subcycle by itself."""
        limits = self.rules.max_weeks, self.rules.max_horizon_weeks, self.rules.drivers
        return tuple(plain_shape(self.rules, weeks) for weeks in range(min(filter(None, limits)), 0, -1))

    @property
    def is_large(self) -> bool:
        """Whether an integer program on the whole crew is too slow to be solved many times over."""
        return self.network.cover.size > MANY_CELLS or self.network.nodes > MANY_NODES

    def allowance(self, work: float) -> AbstractContextManager[None]:
        """For one attempt. In a small network an attempt's own count of steps is bound enough."""
        return self.watch.allowance(work if self.is_large else math.inf)

    @cached_property
    def blocks(self) -> Blocks:
        return contract(Block(tail, head, (arc,)) for arc, (tail, head) in enumerate(self.network.ends))

    def unrolled(self, shapes: Shapes, most_links: int) -> Unrolled | None:
        most_links = min(most_links, self._most_links)
        if (shapes, most_links) not in self._unrolled:
            unrolled = unroll(self.network, shapes, most_links, self.watch.check)
            links = sum(len(kept.links) for kept in self._unrolled.values() if kept)
            if (unrolled and links > LINKS_REMEMBERED) or len(self._unrolled) > SHAPES_REMEMBERED:
                self._unrolled.clear()
            self._unrolled[shapes, most_links] = unrolled
        return self._unrolled[shapes, most_links]

    def spare_days(self, drivers: int, needs: Iterable[int]) -> int:
        """The most spare driver-days that a crew can have in a week, over all periods."""
        work = self.problem.most_work
        spare = drivers * work.numerator // work.denominator - sum(max(need, 0) for need in needs)
        return min(spare, 0) if self.rules.exact_cover else spare

    def shift_crews(self, needs: Integers) -> list[tuple[Integers, int]]:
        """The formula for C, applied to each shift: the weeks on it of each arc, and the fewest needed.

        Cover implies these. But they round up, which a linear relaxation would never do.
        """
        rows = np.maximum(needs, 0).reshape(-1, 7).sum(axis=1).tolist()
        return [(weeks, -(-rows[row] // most_days)) for row, weeks, most_days in self._shift_weeks]

    @cached_property
    def _shift_weeks(self) -> list[tuple[int, Integers, int]]:
        if self.problem.patterns.rule == Family.ANY or len(self.problem.shifts) == 1:
            return []
        found = []
        for row, shift in enumerate(self.problem.shifts):
            days = [[week.count(shift) for week in weeks_of(arc.step.cells)] for arc in self.network.arcs]
            if most_days := max(chain.from_iterable(days), default=0):
                found.append((row, np.array([len(counts) - counts.count(0) for counts in days]), most_days))
        return found

    def term(self, piece: Piece) -> Term:
        return Term(piece.drivers_per_week, int(self.network.weeks[piece.walk].sum()))

    def drivers(self, pieces: Iterable[Piece]) -> int:
        return sum(self.term(piece).drivers for piece in pieces)

    def cover(self, pieces: Iterable[Piece]) -> Integers:
        return sum((c * self.network.cover[walk].sum(axis=0) for c, walk in pieces), 0 * self.needs)

    def value(self, pieces: Iterable[Piece]) -> int:
        return sum(c * int(self.network.values[walk].sum()) for c, walk in pieces)

    def fits(self, piece: Piece, shapes: Shapes) -> bool:
        marks, weeks = self.network.marks[piece.walk].sum(axis=0).tolist(), self.term(piece).weeks
        return any(shape.weeks == weeks and shape.holds(marks) for shape in shapes)
