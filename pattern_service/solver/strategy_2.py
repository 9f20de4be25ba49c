"""Strategy 2: solve the covering problem, then group its weeks into subcycles."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice

from pattern_service.model.options import Criterion, Options, Order
from pattern_service.model.results import Found, Position
from pattern_service.network.shapes import Shapes
from pattern_service.solver.grouping import group, misfits
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.judge import Judge
from pattern_service.solver.ordering import Ordering
from pattern_service.solver.preferences import preferred
from pattern_service.solver.regimes import ranked_regimes
from pattern_service.solver.strategy_1 import Stride
from pattern_service.solver.watch import SECOND

MOST_CANDIDATES, MOST_FAILURES = 100, 4
FAILURES_IF_LARGE = 2
"""In a large network each takes seconds, so after these the first candidate is the witness."""
FIRST_POLISH, LATER_POLISH = SECOND // 2, SECOND // 10
NOTES = {
    Criterion.GIVEN_LENGTH: "No grouping was found in which all subcycles but one have the given length.",
    Criterion.PROPORTION: "No grouping was found that keeps the proportion in every subcycle.",
}


def cover_and_group(
    judge: Judge, options: Options, position: Position, witness: Callable[[], list[Piece]]
) -> Iterator[Stride]:
    """Alternatives come from the next regime in the fair orders, and else from a smaller largest subcycle.

    `witness` gives some rotation of the crew, for when no grouping is found at all.
    """
    instance, ordering = judge.instance, Ordering(judge.instance)
    fair = options.order in (Order.FAIREST, Order.BALANCED)
    regimes = islice(_regimes(instance, judge.drivers, options.order), position.regime, None)
    regime = next(regimes, None)
    while regime and position.failures < MOST_FAILURES and position.candidates < MOST_CANDIDATES:
        preferences = preferred(instance, options, regime, judge.drivers)
        polish = 0 if fair else LATER_POLISH if position.candidates else FIRST_POLISH
        ceiling = position.ceiling or judge.drivers + 1
        known = witness() if instance.is_large and not (position.candidates or preferences) else []
        known = known if all(instance.fits(piece, regime) for piece in known) else []
        pieces = group(judge, regime, preferences, ceiling - 1, polish, known)
        largest = 0 if fair else max((instance.term(piece).drivers for piece in pieces), default=0)
        found = _found(judge, options, ordering, pieces, preferences) if pieces else None
        repeated = found is not None and _digest(found) in position.seen
        if repeated and instance.is_large:
            # No peeling got under the ceiling, and each try takes seconds, so few more are made.
            largest = min(largest, ceiling * 2 // 3)
        position = _advanced(position, largest, failed=not pieces)
        if found and not repeated:
            seen = (*position.seen, _digest(found))
            position = replace(position, candidates=position.candidates + 1, seen=seen)
            yield found, position
        else:
            yield None, position
        if instance.is_large and not position.candidates and position.failures >= FAILURES_IF_LARGE:
            break
        regime = regime if position.ceiling else next(regimes, None)
    if not position.candidates:
        preferences = preferred(instance, options, instance.shapes, judge.drivers)
        found = _found(judge, options, ordering, witness(), preferences)
        yield found, replace(position, candidates=1, failures=MOST_FAILURES)


def _advanced(position: Position, largest: int, failed: bool) -> Position:
    """Lower the ceiling below the largest subcycle, or when that is small, go on to the next regime."""
    ceiling = min(largest, position.ceiling * 9 // 10) if position.ceiling else largest
    if ceiling > max(1, position.drivers // 8):
        return replace(position, ceiling=ceiling)
    return replace(position, regime=position.regime + 1, ceiling=0, failures=(position.failures + 1) * failed)


def _regimes(instance: Instance, drivers: int, order: Order) -> Iterator[Shapes]:
    unbounded = instance.rules.max_weekend_gap is None and instance.rules.max_horizon_weeks is None
    if unbounded and order not in (Order.FAIREST, Order.BALANCED):
        return iter([instance.shapes])
    return chain(ranked_regimes(instance, drivers, order), [instance.shapes] * unbounded)


def _found(
    judge: Judge, options: Options, ordering: Ordering, pieces: list[Piece], preferences: list[Shapes]
) -> Found:
    instance, grouping = judge.instance, options.grouping
    if grouping.criterion == Criterion.GIVEN_LENGTH:
        others = sum(instance.term(piece).weeks != grouping.weeks for piece in pieces)
        short = others > (1 if judge.drivers % grouping.weeks else 0)
    else:
        short = misfits(instance, pieces, preferences) > 0
    note = NOTES.get(grouping.criterion, "") if short else ""
    return Found(ordering.rotation(pieces), instance.value(pieces) == judge.value_bound, note)


def _digest(found: Found) -> int:
    return zlib.crc32(found.rotation.decomposition.encode())
