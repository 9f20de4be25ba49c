"""Bounds on the size of the crew, from the covering problem of each regime."""

import math
from operator import itemgetter

import numpy as np

from pattern_service.network.shapes import Shapes
from pattern_service.network.unrolled import Unrolled
from pattern_service.solver import cycles
from pattern_service.solver.columns import Columns
from pattern_service.solver.cover import EFFORT, LINKS_FOR_PRICING, LINKS_FOR_PROGRAM, covering
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.peeling import MOST_SUBCYCLES
from pattern_service.solver.program import Program
from pattern_service.solver.regimes import allowed_regimes
from pattern_service.solver.splitting import rounded_cover

MANY_REGIMES = 50


class CrewBounds:
    """`floors` has each regime that may hold a rotation, with its bound. `witnesses` are found by the way."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._all_regimes = False
        self.floors: list[tuple[int, Shapes]] = []
        self.witnesses: dict[int, list[Piece]] = {}

    def find(self, fewest: int, most: int) -> None:
        """Find the smallest cover in each regime. Where it is exact it is a rotation, but for S."""
        instance = self._instance
        instance.watch.activity = "solving the covering problem"
        for count, shapes in enumerate(allowed_regimes(instance)):
            floor = self._smallest_cover(shapes, fewest, most, None)
            if floor is not None and all(floor < other for other, _ in self.floors):
                floor = self._smallest_split_cover(shapes, floor, most)
            if floor is not None:
                self.floors.append((floor, shapes))
            lowest_reached = count >= MANY_REGIMES and floor == fewest
            if lowest_reached or fewest in self.witnesses:
                return
        self._all_regimes = True

    def _smallest_split_cover(self, shapes: Shapes, fewest: int, most: int) -> int | None:
        instance = self._instance
        # One cycle is sooner settled size by size.
        if instance.rules.max_subcycles == 1 and cycles.suits(instance):
            return fewest
        if not (unrolled := instance.unrolled(shapes, LINKS_FOR_PRICING)):
            return fewest
        instance.watch.work += 5 * len(unrolled.links)
        if len(unrolled.links) <= LINKS_FOR_PROGRAM:
            return self._smallest_cover(shapes, fewest, most, unrolled)
        columns = Columns(instance, unrolled, -instance.network.weeks)
        if (bound := columns.bound(instance.needs, fewest, most)) is None:
            return fewest
        # With drivers to spare, any subcycle would have been cheaper than falling short.
        if columns.falls_short() and not instance.rules.exact_cover and not instance.rules.drivers:
            return None
        fewest = max(fewest, math.ceil(-bound))
        return fewest if fewest <= most else None

    def _smallest_cover(
        self, shapes: Shapes, fewest: int, most: int, unrolled: Unrolled | None
    ) -> int | None:
        instance = self._instance
        # CP-SAT crawls through wide domains, and the answer is nearly always close to the bound.
        for limit in sorted({fewest, min(most, fewest + fewest // 16 + 8), min(most, 2 * fewest + 8), most}):
            program = covering(instance, shapes, fewest, limit, unrolled)
            result = program.maximize(-instance.network.weeks, EFFORT)
            if 0 < len(result.pooled) <= (instance.rules.max_subcycles or MOST_SUBCYCLES):
                self.witnesses[instance.drivers(result.pooled)] = result.pooled
            if result.pieces is not None or not result.complete:
                return min(limit, max(fewest, math.ceil(-result.bound - 1e-6)))
            fewest = limit + 1
        return None

    def round_up(self) -> None:
        """Find a witness with a few drivers to spare, for when the smallest crews resist."""
        instance = self._instance
        _, shapes = min(self.floors, key=itemgetter(0))
        if (
            0
            < len(pieces := rounded_cover(instance, shapes))
            <= (instance.rules.max_subcycles or MOST_SUBCYCLES)
        ):
            self.witnesses.setdefault(instance.drivers(pieces), pieces)

    def largest_useful(self, fewest: int, most: int) -> int:
        """A crew that is enough if any is; 0 if none is."""
        if not self._all_regimes:
            return most
        instance, largest = self._instance, 0
        for _, shapes in self.floors:
            if instance.rules.exact_cover:
                result = covering(instance, shapes, fewest, most).maximize(instance.network.weeks, EFFORT)
                if not result.complete:
                    return most
                largest = max(largest, 0 if result.pieces is None else round(result.bound))
            elif self._may_reach_every_period(shapes):
                return most
        return largest

    def _may_reach_every_period(self, shapes: Shapes) -> bool:
        """Subcycles that between them work every period with demand cover it, given enough drivers."""
        instance, program = self._instance, Program(self._instance)
        wanted = np.minimum(instance.needs, 1)
        for _ in range(min(int(wanted.sum()), instance.rules.max_subcycles or MOST_SUBCYCLES)):
            program.add_subcycle(1, shapes, optional=True)
        program.cover(wanted)
        result = program.solve(EFFORT)
        return result.pieces is not None or not result.complete
