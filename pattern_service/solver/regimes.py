"""Regimes: sets of shapes within which any rotation has a bounded horizon and weekend gap.

Both measures tie the subcycles together. Within a regime, whose lengths all divide one horizon and
whose shares of weekends off all lie in one window, each subcycle can be chosen by itself.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations_with_replacement, count, groupby, repeat

from pattern_service.model.options import Order
from pattern_service.network.graph import WEEKENDS
from pattern_service.network.shapes import Bound, Shapes
from pattern_service.solver.cover import EFFORT, best_value, covering, split_value
from pattern_service.solver.instance import Instance

LONGEST_RANKED, LINKS_FOR_RANKING = 12, 300_000
FREE_HORIZON, HORIZON_COST = 8, Fraction(1, 200)


def allowed_regimes(instance: Instance) -> Iterator[Shapes]:
    """Regimes that between them hold exactly the rotations within the problem's bounds."""
    gap, longest = instance.rules.max_weekend_gap, instance.shapes[0].weeks
    for horizon in _maximal_horizons(longest, instance.rules.max_horizon_weeks):
        shapes = _dividing(instance.shapes, horizon)
        for low in [None] if gap is None else _shares(shapes):
            instance.watch.check()
            if gap is None or low is None:
                yield shapes
            elif within := _within(shapes, low, low + gap):
                yield within


def ranked_regimes(instance: Instance, drivers: int, order: Order) -> Iterator[Shapes]:
    """Regimes that may hold a rotation of this crew, the most promising for `order` first.

    Best-first search: a window, and then each horizon in it, waits at an optimistic cost until it
    is at the front, and only then is its covering problem solved.
    """
    rules, shapes = instance.rules, instance.shapes[-LONGEST_RANKED:]
    if (top := best_value(instance, shapes, drivers)) is None:
        return
    heap: list[tuple[tuple[Fraction, ...], int, str, Fraction, Shapes, int]] = []
    serial, seen = count(), set()

    def push(stage: str, gap: Fraction, regime: Shapes, value: int) -> None:
        horizon = 1 if stage.endswith("window") else math.lcm(*(shape.weeks for shape in regime))
        cost = _cost(order, gap, Fraction(top - value, max(abs(top), drivers)), horizon)
        heapq.heappush(heap, ((*cost, Fraction(-regime[0].weeks)), next(serial), stage, gap, regime, value))

    for low, high in _windows(instance, shapes, drivers, order):
        if (regime := _within(shapes, low, high)) and _adds_up(regime, drivers):
            push("window", high - low, regime, top)
    links_left = LINKS_FOR_RANKING
    while heap and links_left > 0:
        _, _, stage, gap, regime, value = heapq.heappop(heap)
        if stage == "solved":
            yield regime
        elif stage == "solved window":
            for horizon in _lcms(shape.weeks for shape in regime):
                part = _dividing(regime, horizon)
                if (
                    horizon <= (rules.max_horizon_weeks or horizon)
                    and part not in seen
                    and _adds_up(part, drivers)
                ):
                    seen.add(part)
                    push("horizon", gap, part, value)
        elif stage == "horizon":
            found, links = split_value(instance, regime, drivers)
            links_left -= links
            if found is not None:
                push("solved", gap, regime, found)
        elif (found := best_value(instance, regime, drivers)) is not None:
            push("solved window", gap, regime, found)


def _cost(order: Order, gap: Fraction, value_lost: Fraction, horizon: int) -> tuple[Fraction, ...]:
    long_horizon = HORIZON_COST * max(0, horizon - FREE_HORIZON)
    if order == Order.BALANCED:
        return (gap + value_lost + long_horizon,)
    return (gap, value_lost, long_horizon) if order == Order.FAIREST else (value_lost, Fraction(-horizon))


def _windows(
    instance: Instance, shapes: Shapes, drivers: int, order: Order
) -> list[tuple[Fraction, Fraction]]:
    """The ranges of shares that are narrow enough and hold a share that the crew as a whole can have."""
    widest = Fraction(1) if (gap := instance.rules.max_weekend_gap) is None else gap
    if order in (Order.FAIREST, Order.BALANCED):
        windows = list(combinations_with_replacement(_shares(shapes), 2))
    else:
        windows = [(low, low + widest) for low in (_shares(shapes) if widest < 1 else [Fraction(0)])]
    most, fewest = (sign * _most_weekends(instance, shapes, drivers, sign) for sign in (1, -1))
    return [
        (low, high)
        for low, high in windows
        if high - low <= widest and low * drivers <= most and high * drivers >= fewest
    ]


def _most_weekends(instance: Instance, shapes: Shapes, drivers: int, sign: int) -> float:
    result = covering(instance, shapes, drivers, drivers).maximize(
        sign * instance.network.marks[:, WEEKENDS], EFFORT
    )
    return drivers if result.pieces is None else result.bound


def _shares(shapes: Shapes) -> Iterator[Fraction]:
    """Each share of weekends off that some shape can have, in ascending order."""
    each = (map(Fraction, range(shape.weeks + 1), repeat(shape.weeks)) for shape in shapes)
    return (share for share, _ in groupby(heapq.merge(*each)))


def _within(shapes: Shapes, low: Fraction, high: Fraction) -> Shapes:
    bounds = (
        Bound(WEEKENDS, math.ceil(low * s.weeks), min(math.floor(high * s.weeks), s.weeks)) for s in shapes
    )
    return tuple(
        s.narrowed([bound]) for s, bound in zip(shapes, bounds, strict=True) if bound.low <= bound.high
    )


def _dividing(shapes: Shapes, horizon: int) -> Shapes:
    return tuple(shape for shape in shapes if horizon % shape.weeks == 0)


def _adds_up(shapes: Shapes, drivers: int) -> bool:
    return drivers % math.gcd(*(shape.weeks for shape in shapes)) == 0


def _lcms(lengths: Iterable[int]) -> list[int]:
    lcms: set[int] = set()
    for length in lengths:
        lcms |= {length, *(math.lcm(length, lcm) for lcm in lcms)}
    return sorted(lcms)


def _maximal_horizons(longest: int, most: int | None) -> Iterator[int]:
    """The divisors of lcm(1..longest) that are at most `most` and divide no other such."""
    whole = math.lcm(*range(1, longest + 1))
    primes = [n for n in range(2, longest + 1) if all(n % factor for factor in range(2, n))]
    stack = [(1, 0)] if most and most < whole else [(whole, 0)]
    while stack:
        horizon, first = stack.pop()
        fitting = [
            at for at, p in enumerate(primes) if whole % (horizon * p) == 0 and horizon * p <= (most or 0)
        ]
        stack += [(horizon * primes[at], at) for at in reversed(fitting) if at >= first]
        if not fitting:
            yield horizon
