"""Bounds the size of the crew, by the covering problem of each regime."""

import math
from typing import NamedTuple

import numpy as np

from pattern_service.network.forms import Forms
from pattern_service.network.unrolled import Unrolled
from pattern_service.solver.grouping.regimes import allowed_regimes
from pattern_service.solver.grouping.splitting import rounded_cover
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.programs.columns import Columns
from pattern_service.solver.programs.cover import covering
from pattern_service.solver.programs.integer import Program
from pattern_service.solver.programs.portfolio import suits_portfolio


class Floor(NamedTuple):
    """No rotation within this regime has fewer drivers."""

    drivers: int
    regime: Forms


class CrewBounds:
    """It finds a floor for each regime that may hold a rotation, and keeps the rotations that it meets."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._cover = instance.parameters.cover
        self._has_seen_all_regimes = False
        self.floors: list[Floor] = []
        self.witnesses: dict[int, list[Circuit]] = {}  # by their number of drivers

    def find(self, fewest: int, most: int) -> None:
        """Find the smallest cover of `fewest` to `most` drivers in each regime."""
        instance = self._instance
        instance.watch.activity = "solving the covering problem"
        for number, regime in enumerate(allowed_regimes(instance)):
            drivers = self._smallest_cover(regime, fewest, most, None)
            if drivers is not None and all(drivers < floor.drivers for floor in self.floors):
                drivers = self._smallest_split_cover(regime, drivers, most)
            if drivers is not None:
                self.floors.append(Floor(drivers, regime))
            has_seen_enough = number >= instance.parameters.crew.many_regimes and drivers == fewest
            if has_seen_enough or fewest in self.witnesses:
                return
        self._has_seen_all_regimes = True

    def _smallest_split_cover(self, forms: Forms, fewest: int, most: int) -> int | None:
        """Raise the bound `fewest` to that for covers that split into subcycles. None means no cover."""
        instance = self._instance
        # One cycle is sooner settled size by size.
        if instance.rules.max_subcycles == 1 and suits_portfolio(instance):
            return fewest
        unrolled = instance.unrolled(forms, self._cover.links_for_pricing)
        if not unrolled:
            return fewest
        instance.watch.work += 5 * len(unrolled.links)
        if len(unrolled.links) <= self._cover.links_for_program:
            return self._smallest_cover(forms, fewest, most, unrolled)
        columns = Columns(instance, unrolled, -instance.network.weeks)
        bound = columns.bound(instance.needs, fewest, most)
        if bound is None:
            return fewest
        # With drivers to spare, any subcycle would have been cheaper than falling short.
        if columns.falls_short() and not instance.rules.exact_cover and not instance.rules.drivers:
            return None
        fewest = max(fewest, math.ceil(-bound))
        return fewest if fewest <= most else None

    def _smallest_cover(self, forms: Forms, fewest: int, most: int, unrolled: Unrolled | None) -> int | None:
        """Give a lower bound on the drivers of a cover, or None if it is proved that there is no cover."""
        instance = self._instance
        # CP-SAT crawls through wide domains, and the answer is nearly always close to the bound.
        close = min(most, fewest + fewest // 16 + 8)
        double = min(most, 2 * fewest + 8)
        for limit in sorted({fewest, close, double, most}):
            program = covering(instance, forms, fewest, limit, unrolled)
            result = program.maximize(-instance.network.weeks, self._cover.effort)
            if 0 < len(result.pooled) <= instance.most_subcycles:
                self.witnesses[instance.drivers(result.pooled)] = result.pooled
            if result.circuits is not None or not result.complete:
                bound = math.ceil(-result.bound - 1e-6)
                return min(limit, max(fewest, bound))
            fewest = limit + 1
        return None

    def round_up(self) -> None:
        """Find a witness with a few drivers to spare, for when the smallest crews resist."""
        instance = self._instance
        lowest = min(self.floors, key=lambda floor: floor.drivers)
        circuits = rounded_cover(instance, lowest.regime)
        if 0 < len(circuits) <= instance.most_subcycles:
            self.witnesses.setdefault(instance.drivers(circuits), circuits)

    def largest_useful(self, fewest: int, most: int) -> int:
        """Give a size beyond which no crew need be tried, or 0 if no crew has a rotation."""
        if not self._has_seen_all_regimes:
            return most
        instance = self._instance
        if not instance.rules.exact_cover:
            return most if any(self._may_reach_every_period(floor.regime) for floor in self.floors) else 0
        largest = 0
        for floor in self.floors:
            program = covering(instance, floor.regime, fewest, most)
            result = program.maximize(instance.network.weeks, self._cover.effort)
            if not result.complete:
                return most
            if result.circuits is not None:
                largest = max(largest, round(result.bound))
        return largest

    def _may_reach_every_period(self, forms: Forms) -> bool:
        """Say whether subcycles may work each period with demand once, so that enough drivers cover it."""
        instance = self._instance
        program = Program(instance)
        once = np.minimum(instance.needs, 1)
        for _ in range(min(int(once.sum()), instance.most_subcycles)):
            program.add_subcycle(1, forms, optional=True)
        program.cover(once)
        result = program.solve(self._cover.effort)
        return result.circuits is not None or not result.complete
