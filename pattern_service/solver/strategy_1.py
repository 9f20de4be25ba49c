"""Strategy 1: try each decomposition of C, and give the best rotation of each that has one."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

from pattern_service.model.options import Options, Order
from pattern_service.model.results import Found, Position, Rejection
from pattern_service.model.rotation import Decomposition, written
from pattern_service.solver.judge import Judge, Verdict
from pattern_service.solver.ordering import Ordering

Stride = tuple[Found | Rejection | None, Position]
"""What a strategy has to report, if anything, and where it stands after that."""


def enumerate_rotations(judge: Judge, options: Options, position: Position) -> Iterator[Stride]:
    """One pass over the decompositions for each rank, the best first. Each pass finds the next one's rank.

    In the default order all candidates have the same rank. In the others, nothing has to be stored
    or sorted, and a position is still just a rank and a decomposition.
    """
    instance, ordering = judge.instance, Ordering(judge.instance)
    ranked = lru_cache(maxsize=0 if options.order == Order.FEWEST_SUBCYCLES else 20_000)(_ranked)
    while True:
        explain = options.explain and position.rank is None
        rank = position.rank
        if rank is None:
            rank = Fraction(-judge.value_bound if options.order == Order.BEST_VALUE else 0)
        for terms in judge.decompositions(explain).up_to(judge.parameters.max_subcycles, position.last):
            instance.watch.activity = f"trying {written(terms)}"
            verdict, its_rank = ranked(judge, terms, options.order)
            position = replace(position, last=terms)
            if not verdict.pieces:
                reason = explain and judge.first_failed_test(terms)
                yield Rejection(terms, reason, position.candidates) if reason else None, position
            elif its_rank == rank:
                position = replace(position, candidates=position.candidates + 1)
                yield Found(ordering.rotation(verdict.pieces), verdict.best_value_proved), position
            else:
                if its_rank > rank and (position.next_rank is None or its_rank < position.next_rank):
                    position = replace(position, next_rank=its_rank)
                yield None, position
        if position.next_rank is None:
            return
        position = replace(position, last=(), rank=position.next_rank, next_rank=None)


def _ranked(judge: Judge, terms: Decomposition, order: Order) -> tuple[Verdict, Fraction]:
    allowed = judge.instance.rules.max_weekend_gap
    verdict = judge.final_verdict(terms, allowed)
    if not verdict.pieces or order == Order.FEWEST_SUBCYCLES:
        return verdict, Fraction(0)
    value = judge.instance.value(verdict.pieces)
    if order == Order.BEST_VALUE:
        return verdict, Fraction(-value)
    gaps = [gap for gap in _possible_gaps(terms) if allowed is None or gap <= allowed]
    gap = gaps[bisect_left(gaps, True, key=lambda gap: bool(judge.final_verdict(terms, gap).pieces))]
    pieces = judge.final_verdict(terms, gap).pieces or []
    return Verdict(pieces, None, verdict.best_value_proved and judge.instance.value(pieces) == value), gap


def _possible_gaps(terms: Decomposition) -> list[Fraction]:
    """Two shares of s and t weeks differ by a multiple of 1 / lcm(s, t)."""
    lcms = {1, *(math.lcm(one.weeks, other.weeks) for one, other in combinations(terms, 2))}
    return sorted({Fraction(steps, lcm) for lcm in lcms for steps in range(lcm + 1)})
