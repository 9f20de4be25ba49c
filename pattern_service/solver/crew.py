"""The true fewest drivers: a bound from the covering problem, then each size in turn."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from pattern_service.limits import check_limit
from pattern_service.model.rotation import Decomposition
from pattern_service.network.shapes import Shapes
from pattern_service.solver.cover import EFFORT, LINKS_FOR_PROOF, covering
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.judge import Judge
from pattern_service.solver.peeling import MOST_SUBCYCLES, Peeling, Tier
from pattern_service.solver.program import Program
from pattern_service.solver.regimes import allowed_regimes
from pattern_service.solver.table import Table
from pattern_service.solver.watch import SECOND

FEW_DECOMPOSITIONS = 24
WORK_PER_SIZE = 4 * SECOND
REGIMES_PEELED = 3


class Undecided(Exception):
    """The work allowed ran out with neither a rotation nor a proof that there is none."""


@dataclass(frozen=True)
class Crew:
    judge: Judge
    witness: list[Piece]
    lower_bound: int


class CrewSearch:
    def __init__(self, instance: Instance, table: Callable[[], Table], work: float = math.inf) -> None:
        self._instance = instance
        self._table = table
        self._give_up = instance.watch.work + work
        self._floors: list[tuple[int, Shapes]] = []
        self._witnesses: dict[int, list[Piece]] = {}

    def smallest(self) -> Crew | None:
        """The given crew, or the smallest for which a rotation is found. None is a proof that none exists."""
        problem, given = self._instance.problem, self._instance.rules.drivers
        if not self._instance.network.arcs or (given or math.inf) < problem.formula_drivers:
            return None
        if given:
            judge = Judge(self._instance, given, self._table)
            if not judge.has_at_most(FEW_DECOMPOSITIONS):
                self._bound(given, given)
                if not self._floors:
                    return None
            witness = self._rotation(judge, self._give_up)
            return Crew(judge, witness, problem.formula_drivers) if witness else None
        # No subcycle need have more weeks than L for each duty that it covers.
        most = problem.formula_drivers + problem.rotation.max_weeks * (sum(problem.needs) + 1)
        self._bound(problem.formula_drivers, most)
        return self._climb(min(floor for floor, _ in self._floors), most) if self._floors else None

    def _climb(self, first: int, most: int) -> Crew | None:
        drivers = first
        undecided: list[int] = []
        while drivers <= most:
            check_limit("max_drivers", drivers, "problem.demand")
            self._instance.watch.activity = f"looking for a rotation of {drivers} drivers"
            judge = Judge(self._instance, drivers, self._table)
            try:
                if witness := self._rotation(
                    judge, min(self._give_up, self._instance.watch.work + WORK_PER_SIZE)
                ):
                    return Crew(judge, witness, min([drivers, *undecided]))
            except Undecided:
                undecided.append(drivers)
            if drivers == first:
                most = self._largest_useful(first, most)
            if self._instance.watch.work > self._give_up and drivers < most:
                raise Undecided
            # Where proofs are out of reach, ever longer strides find some crew in good time.
            drivers = max(drivers + 1, min(most, drivers + 2 ** len(undecided) // 4))
        if undecided and most:
            raise Undecided
        return None

    def _bound(self, fewest: int, most: int) -> None:
        """Find the smallest cover in each regime. Where it is exact it is a rotation, but for S."""
        instance = self._instance
        instance.watch.activity = "solving the covering problem"
        for shapes in allowed_regimes(instance):
            if instance.watch.work > self._give_up:
                raise Undecided
            floor = self._smallest_cover(shapes, fewest, most, exact=False)
            if floor is not None and floor <= min((other for other, _ in self._floors), default=floor):
                floor = self._smallest_cover(shapes, floor, most, exact=True)
            if floor is not None:
                self._floors.append((floor, shapes))
            if fewest in self._witnesses:
                return

    def _smallest_cover(self, shapes: Shapes, fewest: int, most: int, exact: bool) -> int | None:
        instance = self._instance
        unrolled = instance.unrolled(shapes, LINKS_FOR_PROOF) if exact else None
        if exact and not unrolled:
            return fewest
        # Tight domains make the usual case, in which the bound is met, far quicker.
        for limit in sorted({fewest, most}):
            program = covering(instance, shapes, fewest, limit, unrolled)
            program.model.minimize(program.total(instance.network.weeks))
            result = program.solve(EFFORT)
            if 0 < len(result.pooled) <= (instance.rules.max_subcycles or MOST_SUBCYCLES):
                self._witnesses[sum(instance.term(piece).drivers for piece in result.pooled)] = result.pooled
            if result.pieces is not None or not result.complete:
                return max(fewest, math.ceil(result.bound - 1e-6))
        return None

    def _rotation(self, judge: Judge, give_up: float) -> list[Piece] | None:
        """Some rotation of the judge's crew, or None if it is proved that there is none."""
        instance, drivers = self._instance, judge.drivers
        if drivers in self._witnesses:
            return self._witnesses[drivers]
        if not judge.has_at_most(FEW_DECOMPOSITIONS):
            for shapes in islice(
                (shapes for floor, shapes in self._floors if floor <= drivers), REGIMES_PEELED
            ):
                peeling = Peeling(instance, [Tier(shapes, shapes)], drivers, drivers)
                work = min(give_up - instance.watch.work, WORK_PER_SIZE) / 2
                if pieces := peeling.group(None, judge.parameters.max_subcycles, work):
                    return pieces
        undecided = False
        for terms in _finest_decompositions(judge):
            if instance.watch.work > give_up:
                raise Undecided
            gap = instance.rules.max_weekend_gap
            verdict = judge.verdict(terms, gap) if give_up < math.inf else judge.final_verdict(terms, gap)
            if verdict.pieces:
                return verdict.pieces
            undecided |= verdict.reason is None
        if undecided:
            raise Undecided
        return None

    def _largest_useful(self, fewest: int, most: int) -> int:
        """A crew that is enough if any is; 0 if none is."""
        instance, largest = self._instance, 0
        for _, shapes in self._floors:
            if instance.rules.exact_cover:
                program = covering(instance, shapes, fewest, most)
                program.model.maximize(program.total(instance.network.weeks))
                result = program.solve(EFFORT)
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


def _finest_decompositions(judge: Judge) -> Iterator[Decomposition]:
    """Splitting a subcycle's c in two keeps a rotation valid, so try only those that S keeps whole."""
    decompositions, most = judge.decompositions(), judge.parameters.max_subcycles
    yield from replace(decompositions, max_per_pattern=1).up_to(most - 1)
    if most > 0:
        yield from decompositions.of(most)
