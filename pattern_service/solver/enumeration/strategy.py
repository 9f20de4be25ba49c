"""Strategy 1 tries each decomposition of C, and gives the best rotation of each that has one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from pattern_service.model.options import Options, Order
from pattern_service.model.results import Found, Position, Rejection, Report
from pattern_service.model.rotation import Decomposition, written
from pattern_service.solver.enumeration.judge import Decision, Judge
from pattern_service.solver.ordering import Ordering

_DECISIONS_REMEMBERED = 20_000


def enumerate_rotations(judge: Judge, options: Options, position: Position) -> Iterator[Report]:
    """Make one pass over the decompositions for each rank, the best first. Each finds the next one's rank.

    In the default order all candidates have the same rank. In the others no rotation has to be stored or
    sorted: a position is a rank, a decomposition, and a bit for each one that needs no second look.
    """
    instance = judge.instance
    ordering = Ordering(instance)
    hopeful = judge.decompositions()
    has_one_pass = options.order == Order.FEWEST_SUBCYCLES
    bits = 0 if has_one_pass else instance.parameters.enumeration.remembered
    ranked = lru_cache(maxsize=0 if has_one_pass else _DECISIONS_REMEMBERED)(_ranked)
    while True:
        explain = options.explain and position.rank is None
        rank = _best_possible_rank(judge, options.order) if position.rank is None else position.rank
        decompositions = judge.decompositions(hopeless_too=explain)
        for terms in decompositions.up_to(judge.deduced.max_subcycles, after=position.last):
            # Only an explanation goes through the hopeless ones, so they have no bit.
            has_bit = position.passed < bits and hopeful.within_limits(terms)
            bit = 1 << position.passed if has_bit else 0
            position = replace(position, last=terms, passed=position.passed + has_bit)
            if position.settled & bit:
                continue
            instance.watch.activity = f"trying {written(terms)}"
            decision, its_rank = ranked(judge, terms, options.order)
            if bit and (not decision.circuits or its_rank == rank):
                position = replace(position, settled=position.settled | bit)

            finding: Found | Rejection | None = None
            if not decision.circuits:
                if explain:
                    finding = Rejection(terms, judge.first_failed_test(terms), position.candidates)
            elif its_rank == rank:
                position = replace(position, candidates=position.candidates + 1)
                finding = Found(ordering.rotation(decision.circuits), decision.best_value_proved)
            elif its_rank > rank and (position.next_rank is None or its_rank < position.next_rank):
                position = replace(position, next_rank=its_rank)
            yield finding, position
        if position.next_rank is None:
            return
        position = replace(position, last=(), passed=0, rank=position.next_rank, next_rank=None)


def _best_possible_rank(judge: Judge, order: Order) -> Fraction:
    return Fraction(-judge.value_bound if order == Order.BEST_VALUE else 0)


def _ranked(judge: Judge, terms: Decomposition, order: Order) -> tuple[Decision, Fraction]:
    """Decide a decomposition and give its rank in this order, in which the lowest comes first."""
    allowed_gap = judge.instance.rules.max_weekend_gap
    best = judge.decide_for_certain(terms, allowed_gap)
    if not best.circuits or order == Order.FEWEST_SUBCYCLES:
        return best, Fraction(0)
    value = judge.instance.value(best.circuits)
    if order == Order.BEST_VALUE:
        return best, Fraction(-value)
    gap = _smallest_gap(judge, terms, Fraction(1) if allowed_gap is None else allowed_gap)
    fairest = judge.decide_for_certain(terms, gap).circuits or []
    is_also_best = best.best_value_proved and judge.instance.value(fairest) == value
    return Decision(fairest, best_value_proved=is_also_best), gap


def _smallest_gap(judge: Judge, terms: Decomposition, enough: Fraction) -> Fraction:
    """Find the smallest weekend gap by bisection. Any gap is a multiple of one over the horizon."""
    horizon = math.lcm(*(term.weeks for term in terms))
    low, high = 0, int(enough * horizon)
    while low < high:
        middle = (low + high) // 2
        if judge.decide_for_certain(terms, Fraction(middle, horizon)).circuits:
            high = middle
        else:
            low = middle + 1
    return Fraction(high, horizon)
