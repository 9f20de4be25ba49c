"""Groups a cover into subcycles by peeling them off, the largest first.

Each step fixes one subcycle and leaves the other drivers in a pool that must still reach the target
value. So it groups x*, but may change to an equally good cover whenever that groups better.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pattern_service.model.rotation import Term
from pattern_service.network.graph import Integers
from pattern_service.network.shapes import Shape, Shapes
from pattern_service.solver.cover import unrolled_for_search
from pattern_service.solver.days_off import passes_by_period
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.program import Program
from pattern_service.solver.splitting import split_cover

EFFORT = 0.05
PATIENCE = 100
MOST_SUBCYCLES = 400
TIGHT = 8
"""With room for so few subcycles, sizes are tried closely and never rise."""

Move = list[tuple[int, Shape]]
"""Subcycles to fix together, each as its c and its shape."""


class Tier(NamedTuple):
    """The shapes for the next subcycle, and those for the drivers left. Later tiers ask for less."""

    peeled: Shapes
    pooled: Shapes


class _Rest(NamedTuple):
    drivers: int
    needs: Integers
    value: int | None
    room: int  # for more subcycles
    largest: int  # drivers in one of them
    tier: int
    peeled: list[Piece]


class Peeling:
    """A depth-first search. It gives up after PATIENCE programs without getting further than before."""

    def __init__(self, instance: Instance, tiers: Sequence[Tier], drivers: int, largest: int) -> None:
        self._instance = instance
        self._tiers = tiers
        self._drivers = drivers
        self._largest = largest
        self._solved: dict[object, list[Piece] | None] = {}

    def group(self, value: int | None, subcycles: int, work: float = math.inf) -> list[Piece] | None:
        """At most so many subcycles that are worth at least `value`, if they are found within `work`."""
        self._patience, self._give_up = PATIENCE, self._instance.watch.work + work
        room = min(subcycles, MOST_SUBCYCLES)
        self._start = self._furthest = _Rest(
            self._drivers, self._instance.needs, value, room, self._largest, 0, []
        )
        with self._instance.allowance(work):
            return self._descend(self._start)
        return None

    def completions(self, work: float, afresh: bool) -> Iterator[list[Piece]]:
        """After `group` has failed: as far as it got and a split cover for the rest; then one `afresh`."""
        values = self._instance.network.values
        for rest in [self._furthest] * bool(self._furthest.peeled) + [self._start] * afresh:
            for shapes in dict.fromkeys(tier.pooled for tier in self._tiers[rest.tier :]):
                pieces = split_cover(self._instance, shapes, rest.needs, rest.drivers, values, work)
                if 0 < len(pieces) <= rest.room:
                    yield rest.peeled + pieces
                    break

    def _descend(self, rest: _Rest) -> list[Piece] | None:
        if rest.room <= 0 or not rest.drivers:
            return None if rest.room < 0 or rest.drivers else rest.peeled
        if rest.drivers < self._furthest.drivers:
            self._furthest, self._patience = rest, PATIENCE
        for tier in range(first := rest.tier, len(self._tiers)):
            rest = rest._replace(tier=tier)
            if first < tier < len(self._tiers) - 1 and self._solve(rest, []) is None:
                continue
            for pieces in self._closings(rest) if rest.room <= 2 else self._largest_first(rest):
                if grouped := self._descend(self._after(rest, pieces)):
                    return grouped
        return None

    def _largest_first(self, rest: _Rest) -> Iterator[list[Piece]]:
        """Long subcycles before short ones, which share out the weeks less well."""
        shapes = self._tiers[rest.tier].peeled
        long = tuple(shape for shape in shapes if 4 * shape.weeks >= 3 * shapes[0].weeks)
        yield from self._by_size(rest, long, rest.largest)
        yield from self._by_size(
            rest, shapes[len(long) :], rest.largest if rest.room <= TIGHT else self._largest
        )

    def _by_size(self, rest: _Rest, shapes: Shapes, largest: int) -> Iterator[list[Piece]]:
        """While c is large, a miss skips the sizes just below."""
        size, stride = min(rest.drivers, largest), 95 if rest.room <= TIGHT else 80
        while shapes and size * rest.room >= rest.drivers and not self._spent():
            missed = False
            for way in _ways(shapes, size, rest.drivers):
                if pieces := self._solve(rest, [way]):
                    yield pieces
                missed = not pieces
            size = min(size - 1, size * stride // 100) if missed and size > 2 * shapes[0].weeks else size - 1

    def _closings(self, rest: _Rest) -> Iterator[list[Piece]]:
        """The last one or two subcycles, chosen together."""
        shapes, drivers = self._tiers[rest.tier].peeled, rest.drivers
        for size in range(min(drivers, rest.largest), (drivers - 1) // rest.room, -1):
            lasts: list[Move] = [[way] for way in _ways(shapes, drivers - size, drivers - size)]
            for first in _ways(shapes, size, drivers):
                for last in lasts if size < drivers else [[]]:
                    if self._spent():
                        return
                    if pieces := self._solve(rest, [first, *last]):
                        yield pieces

    def _solve(self, rest: _Rest, move: Move) -> list[Piece] | None:
        instance, terms = self._instance, tuple(Term(c, shape.weeks) for c, shape in move)
        left = rest.drivers - sum(term.drivers for term in terms)
        instance.watch.check()
        if self._spent() or not (left or passes_by_period(instance, terms, rest.needs.tolist())):
            return None
        self._patience -= 1
        key = rest.drivers, rest.needs.tobytes(), rest.value, rest.tier, rest.room > TIGHT, tuple(move)
        if key not in self._solved:
            instance.watch.activity = f"grouping: {rest.drivers} drivers are left"
            self._solved[key] = self._program(rest, move, left)
        return self._solved[key]

    def _program(self, rest: _Rest, move: Move, left: int) -> list[Piece] | None:
        instance = self._instance
        peeled, pooled = self._tiers[rest.tier]
        unrolled = unrolled_for_search(instance, pooled)
        # In a large network a subcycle that falls into valid parts is too hard won to throw away.
        program = Program(instance, may_split_into=() if unrolled or rest.room <= TIGHT else peeled)
        for c, shape in move:
            program.add_subcycle(c, (shape,))
        if left:
            program.add_pool(pooled, left, left, unrolled)
        program.cover(rest.needs)
        if rest.value is not None:
            program.model.add(program.total(instance.network.values) >= rest.value)
        return program.maximize(
            instance.network.values, EFFORT * max(1, len(instance.network.arcs) / 100)
        ).pieces

    def _after(self, rest: _Rest, pieces: list[Piece]) -> _Rest:
        instance = self._instance
        drivers = instance.drivers(pieces)
        return _Rest(
            rest.drivers - drivers,
            rest.needs - instance.cover(pieces),
            None if rest.value is None else rest.value - instance.value(pieces),
            rest.room - len(pieces),
            min(self._largest, max(drivers * (1 if rest.room <= TIGHT else 4), instance.shapes[0].weeks)),
            rest.tier,
            rest.peeled + pieces,
        )

    def _spent(self) -> bool:
        return self._patience <= 0 or self._instance.watch.work > self._give_up


def _ways(shapes: Shapes, size: int, left: int) -> Move:
    """The ways to make a subcycle of `size` drivers out of the `left` that are left."""
    fitting = (shape for shape in shapes if size and size % shape.weeks == 0)
    return [
        (size // shape.weeks, shape) for shape in fitting if not shape.odd_one or shape.weeks == size == left
    ]
