"""Turns the grouping criteria, and the balanced order's even weekends, into forms to prefer."""

import math
from collections.abc import Iterator, Sequence

from pattern_service.model.options import Criterion, Options, Order, Part
from pattern_service.model.weeks import SATURDAY, SUNDAY
from pattern_service.network.forms import Bound, Forms
from pattern_service.network.graph import SATURDAYS, SUNDAYS
from pattern_service.solver.grouping.peeling import Tier
from pattern_service.solver.instance import Circuit, Instance


def preferred(instance: Instance, options: Options, regime: Forms, drivers: int) -> list[Forms]:
    """Give the forms that meet the preference, then those that come close. Without one, give none."""
    grouping = options.grouping
    if grouping.criterion == Criterion.GIVEN_LENGTH:
        return _of_length(regime, grouping.weeks, drivers)
    if grouping.criterion == Criterion.PROPORTION:
        return _in_proportion(instance, regime, grouping.kinds(instance.problem))
    if options.order == Order.BALANCED:
        return _with_even_weekends(instance, regime, drivers)
    return []


def tiers(preferences: list[Forms], regime: Forms) -> list[Tier]:
    """Keep to a preference throughout; failing that, for as many drivers as can be peeled off."""
    throughout = [Tier(forms, forms) for forms in preferences]
    in_part = [Tier(forms, regime) for forms in preferences[:1]]
    return [*throughout, *in_part, Tier(regime, regime)]


def drivers_unsuited(instance: Instance, circuits: list[Circuit], preferences: list[Forms]) -> int:
    """Count the drivers in subcycles that do not meet the preference."""
    if not preferences:
        return 0
    return instance.drivers(circuit for circuit in circuits if not instance.fits(circuit, preferences[0]))


def _of_length(regime: Forms, weeks: int, drivers: int) -> list[Forms]:
    """Prefer one length. The drivers left over make a subcycle alone, or with those of one or two others."""
    by_length = {form.weeks: form for form in regime}
    if weeks not in by_length:
        return []
    wanted = by_length[weeks]
    left_over = drivers % weeks
    preferences: list[Forms] = []
    if left_over:
        for length in range(left_over, 3 * weeks, weeks):
            if length in by_length:
                odd_one = by_length[length]._replace(odd_one=True)
                preferences.append(tuple(sorted([wanted, odd_one], reverse=True)))
    return preferences or [(wanted,)]


def _in_proportion(instance: Instance, regime: Forms, kinds: Sequence[Part]) -> list[Forms]:
    """Prefer each kind of week to be less than one week off its share, and failing that less than two."""
    one_week = sum(kind.parts for kind in kinds)
    marks = range(instance.network.mark_count - len(kinds), instance.network.mark_count)
    preferences = []
    for most in one_week - 1, 2 * one_week - 1:
        bounds = [Bound(mark, -most, most) for mark in marks]
        preferences.append(tuple(form.narrowed(bounds) for form in regime))
    return preferences


def _with_even_weekends(instance: Instance, regime: Forms, drivers: int) -> list[Forms]:
    """Prefer each subcycle to have the crew's share of Saturdays and of Sundays off, rounded up or down."""
    needs = instance.problem.needs
    spare = instance.spare_days(drivers, needs)
    most_off = {SATURDAYS: drivers - sum(needs[SATURDAY::7]), SUNDAYS: drivers - sum(needs[SUNDAY::7])}

    def bounds(weeks: int) -> Iterator[Bound]:
        for mark, most in most_off.items():
            fewest = max(0, most - spare)
            yield Bound(mark, weeks * fewest // drivers, math.ceil(weeks * most / drivers))

    return [tuple(form.narrowed(bounds(form.weeks)) for form in regime)]
