"""Orders a subcycle's weeks so that Sundays off, and then weekends off, are spread evenly."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from pattern_service.model.rotation import Rotation, Subcycle
from pattern_service.model.weeks import OFF, SATURDAY, SUNDAY, Cells, weeks_of
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.kernels import NONE, best_permutation, exchange_segments

MOST_PERMUTED, MOST_REMEMBERED = 9, 1_000
EXCHANGES_PER_PATTERN = 40

Steps = tuple[Cells, ...]
"""A pattern as the network reads it: whole, or a day at a time."""
_Row = tuple[Cells, list[int], list[int]]
"""A pattern's days, where it leads from each joint, and its weeks as the kernels' `rests`."""


class Ordering:
    """Every order of a short subcycle's patterns is tried; a long one is improved by local search."""

    def __init__(self, instance: Instance) -> None:
        self._network = network = instance.network
        self._check = instance.watch.check
        self._subcycles: dict[tuple[int, ...], Subcycle] = {}
        self._rows: dict[Steps, _Row] = {}
        self._joints = sorted(
            {arc.head for arc in network.arcs if arc.step.cells and not arc.step.next_stage}
        )
        self._numbers = {node: number for number, node in enumerate(self._joints)}

    def rotation(self, pieces: Iterable[Piece]) -> Rotation:
        subcycles = map(self._subcycle, pieces)
        return Rotation(tuple(sorted(subcycles, key=lambda subcycle: (subcycle.term, subcycle.days))))

    def _subcycle(self, piece: Piece) -> Subcycle:
        """Remembered, since one subcycle turns up in many decompositions."""
        if (key := (piece.drivers_per_week, *piece.walk)) not in self._subcycles:
            if len(self._subcycles) >= MOST_REMEMBERED:
                self._subcycles.clear()
                self._rows.clear()
            self._subcycles[key] = Subcycle(piece.drivers_per_week, self._ordered(self._patterns(piece.walk)))
        return self._subcycles[key]

    def _patterns(self, walk: list[int]) -> list[Steps]:
        steps = [step for arc in walk if (step := self._network.arcs[arc].step).cells]
        first = next(at for at, step in enumerate(steps) if step.weekday == 0)
        patterns: list[Steps] = []
        for step in steps[first:] + steps[:first]:
            patterns.append((*(patterns.pop() if step.weekday else ()), step.cells))
        return patterns

    def _ordered(self, patterns: list[Steps]) -> Cells:
        distinct = sorted(set(patterns))
        order = np.array([distinct.index(pattern) for pattern in patterns])
        kinds, joints, weeks = zip(*map(self._row, distinct), strict=True)
        longest = max(map(len, weeks))
        rests = np.array([(*row, *[NONE] * (longest - len(row))) for row in weeks])
        follow = np.array(list(zip(*joints, strict=True)))
        if len(order) <= MOST_PERMUTED:
            best_permutation(order, rests, follow)
        else:
            # RandomState, unlike Generator, gives the same numbers under every version of numpy.
            cuts = np.random.RandomState(0).randint(
                len(order) + 1, size=(EXCHANGES_PER_PATTERN * len(order), 3)
            )
            exchange_segments(order, rests, follow, np.sort(cuts))
        return tuple(chain.from_iterable(kinds[kind] for kind in order.tolist()))

    def _row(self, pattern: Steps) -> _Row:
        if pattern in self._rows:
            return self._rows[pattern]
        days = tuple(chain.from_iterable(pattern))
        rests = [(week[SUNDAY] == OFF) * (1 + (week[SATURDAY] == OFF)) for week in weeks_of(days)]
        return self._rows.setdefault(
            pattern, (days, [self._after(node, pattern) for node in self._joints], rests)
        )

    def _after(self, node: int, pattern: Steps) -> int:
        """The joint reached from `node` by working `pattern`."""
        self._check()
        walk = self._network.trace(node, pattern)
        return self._numbers[self._network.arcs[walk[-1]].head] if walk else NONE
