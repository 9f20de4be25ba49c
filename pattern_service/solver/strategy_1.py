"""Strategy 1: try each decomposition of C, and give the best rotation of each that has one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from pattern_service.model.options import Options, Order
from pattern_service.model.results import REMEMBERED, Found, Position, Rejection
from pattern_service.model.rotation import Decomposition, written
from pattern_service.solver.judge import Judge, Verdict
from pattern_service.solver.ordering import Ordering

Stride = tuple[Found | Rejection | None, Position]
"""What a strategy has to report, if anything, and where it stands after that."""


def enumerate_rotations(judge: Judge, options: Options, position: Position) -> Iterator[Stride]:
    """One pass over the decompositions for each rank, the best first. Each pass finds the next one's rank.

    In the default order all candidates have the same rank. In the others no rotation has to be stored or
    sorted: a position is a rank, a decomposition, and a bit for each one that needs no second look.
    """
    instance, ordering = judge.instance, Ordering(judge.instance)
    one_pass, hopeful = options.order == Order.FEWEST_SUBCYCLES, judge.decompositions()
    ranked = lru_cache(maxsize=0 if one_pass else 20_000)(_ranked)
    while True:
        explain = options.explain and position.rank is None
        rank = position.rank
        if rank is None:
            rank = Fraction(-judge.value_bound if options.order == Order.BEST_VALUE else 0)
        for terms in judge.decompositions(explain).up_to(judge.parameters.max_subcycles, position.last):
            # Only a trace goes through the hopeless ones, so they have no bit.
            has_bit = not one_pass and position.passed < REMEMBERED and hopeful.within_limits(terms)
            bit = has_bit << position.passed
            position = replace(position, last=terms, passed=position.passed + has_bit)
            if position.settled & bit:
                continue
            instance.watch.activity = f"trying {written(terms)}"
            verdict, its_rank = ranked(judge, terms, options.order)
            if bit and (not verdict.pieces or its_rank == rank):
                position = replace(position, settled=position.settled | bit)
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
        position = replace(position, last=(), passed=0, rank=position.next_rank, next_rank=None)


def _ranked(judge: Judge, terms: Decomposition, order: Order) -> tuple[Verdict, Fraction]:
    allowed = judge.instance.rules.max_weekend_gap
    verdict = judge.final_verdict(terms, allowed)
    if not verdict.pieces or order == Order.FEWEST_SUBCYCLES:
        return verdict, Fraction(0)
    value = judge.instance.value(verdict.pieces)
    if order == Order.BEST_VALUE:
        return verdict, Fraction(-value)
    gap = _smallest_gap(judge, terms, Fraction(1) if allowed is None else allowed)
    pieces = judge.final_verdict(terms, gap).pieces or []
    return Verdict(pieces, None, verdict.best_value_proved and judge.instance.value(pieces) == value), gap


def _smallest_gap(judge: Judge, terms: Decomposition, enough: Fraction) -> Fraction:
    """By bisection: any two shares of weekends off differ by a multiple of one over the horizon."""
    horizon = math.lcm(*(term.weeks for term in terms))
    low, high = 0, int(enough * horizon)
    while low < high:
        middle = (low + high) // 2
        feasible = judge.final_verdict(terms, Fraction(middle, horizon)).pieces
        low, high = (low, middle) if feasible else (middle + 1, high)
    return Fraction(high, horizon)
