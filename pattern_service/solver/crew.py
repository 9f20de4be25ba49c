"""The true fewest drivers: a bound from the covering problem, then each size in turn."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from pattern_service.limits import check_limit
from pattern_service.model.rotation import Decomposition
from pattern_service.network.shapes import Shapes
from pattern_service.solver.crew_bounds import CrewBounds
from pattern_service.solver.cutting import cut_cycle
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.judge import Judge
from pattern_service.solver.peeling import Peeling, Tier
from pattern_service.solver.splitting import padded_cover, split_cover
from pattern_service.solver.table import Table
from pattern_service.solver.watch import SECOND, Undecided

FEW_DECOMPOSITIONS = 24
WORK_PER_SIZE, WORK_PER_LATER_SIZE = 4 * SECOND, SECOND
REGIMES_PEELED = 3
NEAR_ENOUGH = 1.01
"""In a large network, a crew in hand that is within this factor of an unsettled one ends the search."""
LARGEST_PROOF, TABLE_FIRST = 3_000, 1_500


@dataclass(frozen=True)
class Crew:
    judge: Judge
    witness: list[Piece]
    lower_bound: int


class CrewSearch:
    def __init__(self, instance: Instance, table: Callable[[], Table]) -> None:
        self._instance = instance
        self._table = table
        self._bounds = CrewBounds(instance)

    def smallest(self) -> Crew | None:
        """The given crew, or the smallest for which a rotation is found. None is a proof that none exists."""
        problem, given = self._instance.problem, self._instance.rules.drivers
        if not self._instance.network.arcs or (given or math.inf) < problem.formula_drivers:
            return None
        if given:
            judge = Judge(self._instance, given, self._table)
            if not judge.has_at_most(FEW_DECOMPOSITIONS):
                self._bounds.find(given, given)
                if not self._bounds.floors:
                    return None
            witness = self._rotation(judge, math.inf)
            return Crew(judge, witness, problem.formula_drivers) if witness else None
        # No subcycle need have more weeks than L for each duty that it covers.
        most = problem.formula_drivers + problem.rotation.max_weeks * (sum(problem.needs) + 1)
        self._bounds.find(problem.formula_drivers, most)
        floors = [floor for floor, _ in self._bounds.floors]
        return self._climb(min(floors), most) if floors else None

    def _climb(self, first: int, most: int) -> Crew | None:
        drivers = first
        undecided: list[int] = []
        while drivers <= most:
            check_limit("max_drivers", drivers, "problem.demand")
            self._instance.watch.activity = f"looking for a rotation of {drivers} drivers"
            judge = Judge(self._instance, drivers, self._table)
            work = WORK_PER_LATER_SIZE if undecided and self._instance.is_large else WORK_PER_SIZE
            give_up = self._instance.watch.work + work
            try:
                if witness := self._rotation(judge, give_up):
                    return Crew(judge, witness, min([drivers, *undecided]))
            except Undecided:
                undecided.append(drivers)
                if len(undecided) == 1:
                    self._bounds.round_up()
            if drivers == first and (self._instance.rules.max_subcycles or not undecided):
                most = self._bounds.largest_useful(first, most)
            drivers = max(drivers + 1, min(most, self._next_size(drivers, undecided)))
        if undecided and most:
            raise Undecided
        return None

    def _next_size(self, drivers: int, undecided: list[int]) -> int:
        """Where proofs are out of reach, ever longer strides find some crew in good time."""
        known = min((size for size in self._bounds.witnesses if size > drivers), default=0)
        if undecided and self._instance.is_large and 0 < known <= undecided[0] * NEAR_ENOUGH:
            return known
        stride: int = drivers + 2 ** len(undecided) // 4
        return min(stride, known or stride)

    def _rotation(self, judge: Judge, give_up: float) -> list[Piece] | None:
        """Some rotation of the judge's crew, or None if it is proved that there is none."""
        if witness := self._bounds.witnesses.get(judge.drivers):
            return witness
        if quick := self._among_the_first(judge):
            return quick
        if not judge.has_at_most(FEW_DECOMPOSITIONS) and (grouped := self._by_grouping(judge, give_up)):
            return grouped
        return self._by_enumeration(judge, give_up)

    def _among_the_first(self, judge: Judge) -> list[Piece] | None:
        """With one shift and a small crew the table answers at once, and Strategy 1 will need it anyway."""
        instance = self._instance
        if len(instance.problem.shifts) > 1 or judge.drivers * len(instance.network.arcs) > TABLE_FIRST:
            return None
        first = islice(judge.all_decompositions(), FEW_DECOMPOSITIONS)
        return next(
            filter(None, (judge.verdict(terms, instance.rules.max_weekend_gap).pieces for terms in first)),
            None,
        )

    def _by_grouping(self, judge: Judge, give_up: float) -> list[Piece] | None:
        most = judge.parameters.max_subcycles
        regimes = (shapes for floor, shapes in self._bounds.floors if floor <= judge.drivers)
        for shapes in islice(regimes, REGIMES_PEELED):
            for pieces in self._groupings(shapes, judge.drivers, most, give_up):
                if 0 < len(pieces) <= most:
                    return pieces
        return None

    def _groupings(self, shapes: Shapes, drivers: int, most: int, give_up: float) -> Iterator[list[Piece]]:
        """Each way of grouping in turn. One that fails gives no pieces."""
        instance, network = self._instance, self._instance.network
        watch, split = instance.watch, partial(split_cover, instance, shapes, instance.needs, drivers)
        if instance.is_large:
            # These two aim at the value, so that the witness can serve as a candidate.
            yield cut_cycle(instance, shapes, drivers)
            yield split(network.values, (give_up - watch.work) / 4)
        # Aiming at the most days worked leaves the most to spare for the last subcycles.
        yield split(network.cover.sum(axis=1), (give_up - watch.work) * 3 / 4)
        work = min(give_up - watch.work, WORK_PER_SIZE) / 2
        yield Peeling(instance, [Tier(shapes, shapes)], drivers, drivers).group(None, most, work) or []
        if instance.rules.drivers:
            yield padded_cover(instance, shapes, drivers)

    def _by_enumeration(self, judge: Judge, give_up: float) -> list[Piece] | None:
        instance = self._instance
        undecided = False
        for terms in _finest_decompositions(judge):
            too_large = give_up < math.inf and (len(terms) - 1) * len(instance.network.arcs) > LARGEST_PROOF
            if too_large or instance.watch.work > give_up:
                raise Undecided
            gap = instance.rules.max_weekend_gap
            verdict = judge.verdict(terms, gap) if give_up < math.inf else judge.final_verdict(terms, gap)
            if verdict.pieces:
                return verdict.pieces
            undecided |= verdict.reason is None
        if undecided:
            raise Undecided
        return None


def _finest_decompositions(judge: Judge) -> Iterator[Decomposition]:
    """Splitting a subcycle's c in two keeps a rotation valid, so try only those that S keeps whole."""
    decompositions, most = judge.decompositions(), judge.parameters.max_subcycles
    yield from replace(decompositions, max_per_pattern=1).up_to(most - 1)
    if most > 0:
        yield from decompositions.of(most)
