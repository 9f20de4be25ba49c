"""Strategy 2 solves the covering problem, and then groups its weeks into subcycles."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from pattern_service.model.options import Criterion, Options, Order
from pattern_service.model.results import Found, Position, Report
from pattern_service.network.forms import Forms
from pattern_service.solver.enumeration.judge import Judge
from pattern_service.solver.grouping.alternative import group
from pattern_service.solver.grouping.preferences import drivers_unsuited, preferred
from pattern_service.solver.grouping.regimes import ranked_regimes
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.ordering import Ordering

_FAIR_ORDERS = Order.FAIREST, Order.BALANCED
_NOTES = {
    Criterion.GIVEN_LENGTH: "No grouping was found in which all subcycles but one have the given length.",
    Criterion.PROPORTION: "No grouping was found that keeps the proportion in every subcycle.",
}


def cover_and_group(
    judge: Judge, options: Options, position: Position, witness: Callable[[], list[Circuit]]
) -> Iterator[Report]:
    """Give alternatives: from the next regime in the fair orders, and else from a smaller largest subcycle.

    `witness` gives some rotation of the crew, for when no grouping is found at all.
    """
    instance = judge.instance
    limits = instance.parameters.grouping
    ordering = Ordering(instance)
    is_fair = options.order in _FAIR_ORDERS
    regimes = islice(_regimes(instance, judge.drivers, options.order), position.regime, None)
    regime = next(regimes, None)
    while (
        regime and position.failures < limits.most_failures and position.candidates < limits.most_candidates
    ):
        preferences = preferred(instance, options, regime, judge.drivers)
        ceiling = position.ceiling or judge.drivers + 1
        polish = limits.later_polish if position.candidates else limits.first_polish
        known = []
        if instance.is_large and not position.candidates and not preferences:
            known = witness()
            if not all(instance.fits(circuit, regime) for circuit in known):
                known = []
        circuits = group(judge, regime, preferences, ceiling - 1, 0 if is_fair else polish, known)

        found = None
        largest = 0
        if circuits:
            found = _found(judge, options, ordering, circuits, preferences)
            if not is_fair:
                largest = max(instance.term(circuit).drivers for circuit in circuits)
        if found and _digest(found) in position.seen:
            found = None
            if instance.is_large:
                # No peeling got under the ceiling, and each try takes seconds, so few more are made.
                largest = min(largest, ceiling * 2 // 3)
        position = _advanced(position, largest, failed=not circuits)
        if found:
            seen = (*position.seen, _digest(found))
            position = replace(position, candidates=position.candidates + 1, seen=seen)
        yield found, position

        if instance.is_large and not position.candidates and position.failures >= limits.failures_if_large:
            break
        if not position.ceiling:
            regime = next(regimes, None)
    if not position.candidates:
        preferences = preferred(instance, options, instance.forms, judge.drivers)
        found = _found(judge, options, ordering, witness(), preferences)
        yield found, replace(position, candidates=1, failures=limits.most_failures)


def _advanced(position: Position, largest: int, failed: bool) -> Position:
    """Lower the ceiling below the largest subcycle, or when that is small, go on to the next regime."""
    ceiling = min(largest, position.ceiling * 9 // 10) if position.ceiling else largest
    if ceiling > max(1, position.drivers // 8):
        return replace(position, ceiling=ceiling)
    failures = position.failures + 1 if failed else 0
    return replace(position, regime=position.regime + 1, ceiling=0, failures=failures)


def _regimes(instance: Instance, drivers: int, order: Order) -> Iterator[Forms]:
    """Give the regimes to group in. Where the rules bound neither gap nor horizon, the last allows all."""
    is_bounded = instance.rules.max_weekend_gap is not None or instance.rules.max_horizon_weeks is not None
    if is_bounded or order in _FAIR_ORDERS:
        yield from ranked_regimes(instance, drivers, order)
    if not is_bounded:
        yield instance.forms


def _found(
    judge: Judge, options: Options, ordering: Ordering, circuits: list[Circuit], preferences: list[Forms]
) -> Found:
    """Order the weeks of a grouping, and add a note if it falls short of the criterion."""
    instance = judge.instance
    grouping = options.grouping
    if grouping.criterion == Criterion.GIVEN_LENGTH:
        of_other_lengths = sum(instance.term(circuit).weeks != grouping.weeks for circuit in circuits)
        falls_short = of_other_lengths > (1 if judge.drivers % grouping.weeks else 0)
    else:
        falls_short = drivers_unsuited(instance, circuits, preferences) > 0
    note = _NOTES.get(grouping.criterion, "") if falls_short else ""
    return Found(ordering.rotation(circuits), instance.value(circuits) == judge.value_bound, note)


def _digest(found: Found) -> int:
    return zlib.crc32(found.rotation.decomposition.encode())
