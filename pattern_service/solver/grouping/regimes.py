"""A regime is a set of forms within which any rotation has a bounded horizon and weekend gap.

Both measures tie the subcycles together. Within a regime, whose lengths all divide one horizon and
whose shares of weekends off all lie in one window, each subcycle can be chosen by itself.
"""

import heapq
import math
from collections.abc import Iterator
from enum import Enum, auto
from fractions import Fraction
from itertools import combinations_with_replacement, count, groupby, repeat
from typing import NamedTuple

from pattern_service.model.options import Order
from pattern_service.network.forms import Bound, Forms
from pattern_service.network.graph import WEEKENDS, Integers
from pattern_service.solver.instance import Instance
from pattern_service.solver.parameters import RegimeParameters
from pattern_service.solver.programs.cover import best_value, covering, split_value


class _Stage(Enum):
    """How far the ranking has come with a regime. It passes through these in turn."""

    WINDOW = auto()
    SOLVED_WINDOW = auto()
    HORIZON = auto()
    SOLVED_HORIZON = auto()


class _Waiting(NamedTuple):
    """A regime in the ranking's queue. Until its stage is solved, its `value` is an optimistic one."""

    cost: tuple[Fraction, ...]
    arrival: int
    stage: _Stage
    gap: Fraction
    regime: Forms
    value: int


def allowed_regimes(instance: Instance) -> Iterator[Forms]:
    """Give regimes that between them hold exactly the rotations within the problem's bounds."""
    gap = instance.rules.max_weekend_gap
    for horizon in _maximal_horizons(instance.forms[0].weeks, instance.rules.max_horizon_weeks):
        forms = _dividing(instance.forms, horizon)
        if gap is None:
            instance.watch.check()
            yield forms
            continue
        for low in _shares(forms):
            instance.watch.check()
            if regime := _within(forms, low, low + gap):
                yield regime


def ranked_regimes(instance: Instance, drivers: int, order: Order) -> Iterator[Forms]:
    """Give the regimes that may hold a rotation of this crew, the most promising for `order` first.

    This is a best-first search. A window, and then each horizon in it, waits at an optimistic cost until
    it is at the front, and only then is its covering problem solved.
    """
    parameters = instance.parameters.regimes
    forms = instance.forms[-parameters.longest_ranked :]
    top = best_value(instance, forms, drivers)
    if top is None:
        return
    queue: list[_Waiting] = []
    arrivals = count()

    def push(stage: _Stage, gap: Fraction, regime: Forms, value: int) -> None:
        is_window = stage in (_Stage.WINDOW, _Stage.SOLVED_WINDOW)
        horizon = 1 if is_window else math.lcm(*(form.weeks for form in regime))
        value_lost = Fraction(top - value, max(abs(top), drivers))
        longest_first = Fraction(-regime[0].weeks)
        cost = (*_cost(order, gap, value_lost, horizon, parameters), longest_first)
        heapq.heappush(queue, _Waiting(cost, next(arrivals), stage, gap, regime, value))

    for low, high in _windows(instance, forms, drivers, order):
        regime = _within(forms, low, high)
        if regime and _adds_up(regime, drivers):
            push(_Stage.WINDOW, high - low, regime, top)
    seen = set()
    links_left = parameters.links_for_ranking
    while queue and links_left > 0:
        _, _, stage, gap, regime, value = heapq.heappop(queue)
        if stage is _Stage.WINDOW:
            solved = best_value(instance, regime, drivers)
            if solved is not None:
                push(_Stage.SOLVED_WINDOW, gap, regime, solved)
        elif stage is _Stage.SOLVED_WINDOW:
            for part in _by_horizon(regime, instance.rules.max_horizon_weeks):
                if part not in seen and _adds_up(part, drivers):
                    seen.add(part)
                    push(_Stage.HORIZON, gap, part, value)
        elif stage is _Stage.HORIZON:
            solved, links = split_value(instance, regime, drivers)
            links_left -= links
            if solved is not None:
                push(_Stage.SOLVED_HORIZON, gap, regime, solved)
        else:
            yield regime


def _cost(
    order: Order, gap: Fraction, value_lost: Fraction, horizon: int, parameters: RegimeParameters
) -> tuple[Fraction, ...]:
    long_horizon = parameters.horizon_cost * max(0, horizon - parameters.free_horizon)
    if order == Order.BALANCED:
        return (gap + value_lost + long_horizon,)
    if order == Order.FAIREST:
        return gap, value_lost, long_horizon
    return value_lost, Fraction(-horizon)


def _windows(instance: Instance, forms: Forms, drivers: int, order: Order) -> list[tuple[Fraction, Fraction]]:
    """Give the ranges of shares that are narrow enough, and hold a share that the whole crew can have."""
    gap = instance.rules.max_weekend_gap
    widest = Fraction(1) if gap is None else gap
    if order in (Order.FAIREST, Order.BALANCED):
        windows = list(combinations_with_replacement(_shares(forms), 2))
    elif widest < 1:
        windows = [(low, low + widest) for low in _shares(forms)]
    else:
        windows = [(Fraction(0), widest)]

    def most_of(gains: Integers) -> float:
        result = covering(instance, forms, drivers, drivers).maximize(gains, instance.parameters.cover.effort)
        return drivers if result.circuits is None else result.bound

    weekends = instance.network.marks[:, WEEKENDS]
    most = most_of(weekends)
    fewest = -most_of(-weekends)
    return [
        (low, high)
        for low, high in windows
        if high - low <= widest and low * drivers <= most and high * drivers >= fewest
    ]


def _shares(forms: Forms) -> Iterator[Fraction]:
    """Give each share of weekends off that some form can have, in ascending order."""
    each = (map(Fraction, range(form.weeks + 1), repeat(form.weeks)) for form in forms)
    return (share for share, _ in groupby(heapq.merge(*each)))


def _within(forms: Forms, low: Fraction, high: Fraction) -> Forms:
    """Narrow the forms to shares of weekends off from `low` to `high`, and drop those that have none."""
    narrowed = []
    for form in forms:
        fewest = math.ceil(low * form.weeks)
        most = min(math.floor(high * form.weeks), form.weeks)
        if fewest <= most:
            narrowed.append(form.narrowed([Bound(WEEKENDS, fewest, most)]))
    return tuple(narrowed)


def _dividing(forms: Forms, horizon: int) -> Forms:
    return tuple(form for form in forms if horizon % form.weeks == 0)


def _adds_up(forms: Forms, drivers: int) -> bool:
    return drivers % math.gcd(*(form.weeks for form in forms)) == 0


def _by_horizon(forms: Forms, most: int | None) -> list[Forms]:
    """Give, for each horizon up to `most` that some of the forms have together, all forms that divide it."""
    horizons: set[int] = set()
    for form in forms:
        horizons |= {form.weeks, *(math.lcm(form.weeks, horizon) for horizon in horizons)}
    return [_dividing(forms, horizon) for horizon in sorted(horizons) if most is None or horizon <= most]


def _maximal_horizons(longest: int, most: int | None) -> Iterator[int]:
    """Give the divisors of lcm(1..longest) that are at most `most` and divide no other such divisor."""
    whole = math.lcm(*range(1, longest + 1))
    if most is None or whole <= most:
        yield whole
        return
    primes = [n for n in range(2, longest + 1) if all(n % factor for factor in range(2, n))]
    # Factors are taken in ascending order, so that each divisor is reached once.
    stack = [(1, 2)]
    while stack:
        horizon, last_factor = stack.pop()
        factors = [prime for prime in primes if whole % (horizon * prime) == 0 and horizon * prime <= most]
        stack += [(horizon * prime, prime) for prime in reversed(factors) if prime >= last_factor]
        if not factors:
            yield horizon
