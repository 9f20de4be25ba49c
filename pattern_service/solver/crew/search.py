"""Finds the fewest drivers, by taking a bound from the covering problem and then trying each size."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from pattern_service.limits import check_limit
from pattern_service.model.rotation import Decomposition
from pattern_service.network.forms import Forms
from pattern_service.solver.crew.bounds import CrewBounds
from pattern_service.solver.crew.cutting import cut_cycle
from pattern_service.solver.enumeration.judge import Judge
from pattern_service.solver.enumeration.table import Table
from pattern_service.solver.grouping.peeling import Peeling, Tier
from pattern_service.solver.grouping.splitting import padded_cover, split_cover
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.watch import Undecided


@dataclass(frozen=True)
class FoundCrew:
    """A size of crew that has a rotation, its `witness`. Every size below `lower_bound` has none."""

    judge: Judge
    witness: list[Circuit]
    lower_bound: int


class CrewSearch:
    """Its private methods take `give_up`, the reading of the watch's work at which to leave a size."""

    def __init__(self, instance: Instance, table: Callable[[], Table]) -> None:
        self._instance = instance
        self._parameters = instance.parameters.crew
        self._table = table
        self._bounds = CrewBounds(instance)

    def smallest(self) -> FoundCrew | None:
        """Give the problem's own crew, or the smallest that is found. None proves that there is none."""
        problem = self._instance.problem
        if not self._instance.network.arcs:
            return None
        if problem.rotation.drivers:
            return self._given(problem.rotation.drivers)
        # No subcycle need have more weeks than L for each duty that it covers.
        most = problem.formula_drivers + problem.rotation.max_weeks * (sum(problem.needs) + 1)
        self._bounds.find(problem.formula_drivers, most)
        if not self._bounds.floors:
            return None
        return self._climb(min(floor.drivers for floor in self._bounds.floors), most)

    def _given(self, drivers: int) -> FoundCrew | None:
        fewest = self._instance.problem.formula_drivers
        if drivers < fewest:
            return None
        judge = Judge(self._instance, drivers, self._table)
        if not judge.has_at_most(self._parameters.few_decompositions):
            self._bounds.find(drivers, drivers)
            if not self._bounds.floors:
                return None
        witness = self._rotation(judge, give_up=math.inf)
        return FoundCrew(judge, witness, fewest) if witness else None

    def _climb(self, first: int, most: int) -> FoundCrew | None:
        """Try the sizes from `first` up to `most`, passing over those that the work does not settle."""
        instance = self._instance
        drivers = first
        undecided: list[int] = []
        while drivers <= most:
            check_limit("max_drivers", drivers, "problem.demand")
            instance.watch.activity = f"looking for a rotation of {drivers} drivers"
            judge = Judge(instance, drivers, self._table)
            work = self._parameters.work_per_size
            if undecided and instance.is_large:
                work = self._parameters.work_per_later_size
            try:
                if witness := self._rotation(judge, give_up=instance.watch.work + work):
                    return FoundCrew(judge, witness, lower_bound=min([drivers, *undecided]))
            except Undecided:
                undecided.append(drivers)
                if len(undecided) == 1:
                    self._bounds.round_up()
            if drivers == first and (instance.rules.max_subcycles or not undecided):
                most = self._bounds.largest_useful(first, most)
            drivers = max(drivers + 1, min(most, self._next_size(drivers, undecided)))
        if undecided and most:
            raise Undecided
        return None

    def _next_size(self, drivers: int, undecided: list[int]) -> int:
        """Take ever longer strides where proofs are out of reach, but never past a crew that is in hand."""
        after_stride: int = drivers + 2 ** len(undecided) // 4
        in_hand = min((size for size in self._bounds.witnesses if size > drivers), default=None)
        if in_hand is None:
            return after_stride
        if undecided and self._instance.is_large and in_hand <= undecided[0] * self._parameters.near_enough:
            return in_hand
        return min(after_stride, in_hand)

    def _rotation(self, judge: Judge, give_up: float) -> list[Circuit] | None:
        """Give some rotation of the judge's crew, or None if it is proved that there is none."""
        witness = self._bounds.witnesses.get(judge.drivers) or self._among_the_first(judge)
        if not witness and not judge.has_at_most(self._parameters.few_decompositions):
            witness = self._by_grouping(judge, give_up)
        return witness or self._by_enumeration(judge, give_up)

    def _among_the_first(self, judge: Judge) -> list[Circuit] | None:
        """Try the first decompositions where the table, which Strategy 1 needs anyway, answers at once."""
        instance = self._instance
        size = judge.drivers * len(instance.network.arcs)
        if len(instance.problem.shifts) > 1 or size > self._parameters.table_first:
            return None
        for terms in islice(judge.all_decompositions(), self._parameters.few_decompositions):
            if circuits := judge.decide(terms, instance.rules.max_weekend_gap).circuits:
                return circuits
        return None

    def _by_grouping(self, judge: Judge, give_up: float) -> list[Circuit] | None:
        most = judge.deduced.max_subcycles
        regimes = [floor.regime for floor in self._bounds.floors if floor.drivers <= judge.drivers]
        for regime in regimes[: self._parameters.regimes_grouped]:
            for circuits in self._groupings(regime, judge.drivers, most, give_up):
                if 0 < len(circuits) <= most:
                    return circuits
        return None

    def _groupings(self, forms: Forms, drivers: int, most: int, give_up: float) -> Iterator[list[Circuit]]:
        """Try each way of grouping in turn. One that fails gives no circuits."""
        instance = self._instance
        watch = instance.watch
        split = partial(split_cover, instance, forms, instance.needs, drivers)
        if instance.is_large:
            # These two aim at the value, so that the witness can serve as a candidate.
            yield cut_cycle(instance, forms, drivers)
            yield split(instance.network.values, (give_up - watch.work) / 4)

        # Aiming at the most days worked leaves the most to spare for the last subcycles.
        days_worked = instance.network.cover.sum(axis=1)
        yield split(days_worked, (give_up - watch.work) * 3 / 4)

        peeling = Peeling(instance, [Tier(forms, forms)], drivers, largest=drivers)
        work = min(give_up - watch.work, self._parameters.work_per_size) / 2
        yield peeling.group(None, most, work) or []

        if instance.rules.drivers:
            yield padded_cover(instance, forms, drivers)

    def _by_enumeration(self, judge: Judge, give_up: float) -> list[Circuit] | None:
        instance = self._instance
        gap = instance.rules.max_weekend_gap
        undecided = False
        for terms in _finest_decompositions(judge):
            if give_up == math.inf:
                decision = judge.decide_for_certain(terms, gap)
            else:
                size = (len(terms) - 1) * len(instance.network.arcs)
                if size > self._parameters.largest_proof or instance.watch.work > give_up:
                    raise Undecided
                decision = judge.decide(terms, gap)
            if decision.circuits:
                return decision.circuits
            undecided |= decision.is_open
        if undecided:
            raise Undecided
        return None


def _finest_decompositions(judge: Judge) -> Iterator[Decomposition]:
    """Give the decompositions in which no c can be split in two without exceeding S subcycles.

    Such a split keeps a rotation valid, so if any decomposition has a rotation, one of these has.
    """
    decompositions = judge.decompositions()
    most = judge.deduced.max_subcycles
    yield from replace(decompositions, max_per_pattern=1).up_to(most - 1)
    if most > 0:
        yield from decompositions.of(most)
