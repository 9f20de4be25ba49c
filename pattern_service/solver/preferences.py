"""The grouping criteria, and the balanced order's even weekends, as shapes to prefer within a regime."""

from collections.abc import Iterator

from pattern_service.model.options import Criterion, Options, Order
from pattern_service.model.weeks import SATURDAY, SUNDAY
from pattern_service.network.graph import SATURDAYS, SUNDAYS
from pattern_service.network.shapes import Bound, Shapes
from pattern_service.solver.instance import Instance
from pattern_service.solver.peeling import Tier


def preferred(instance: Instance, options: Options, regime: Shapes, drivers: int) -> list[Shapes]:
    """The shapes that meet the preference, then those that come close. Empty where there is no preference."""
    grouping = options.grouping
    if grouping.criterion == Criterion.GIVEN_LENGTH:
        return _of_length(regime, grouping.weeks, drivers)
    if grouping.criterion == Criterion.PROPORTION:
        parts = [part.parts for part in grouping.kinds(instance.problem)]
        marks = range(instance.network.mark_count - len(parts), instance.network.mark_count)
        limits = (weeks * sum(parts) - 1 for weeks in (1, 2))
        return [
            tuple(shape.narrowed(Bound(mark, -n, n) for mark in marks) for shape in regime) for n in limits
        ]
    return _with_even_weekends(instance, regime, drivers) if options.order == Order.BALANCED else []


def tiers(preferences: list[Shapes], regime: Shapes) -> list[Tier]:
    """Keep to a preference throughout; failing that, for as many drivers as can be peeled off."""
    kept = [Tier(shapes, shapes) for shapes in preferences]
    return [*kept, *(Tier(shapes, regime) for shapes in preferences[:1]), Tier(regime, regime)]


def _of_length(regime: Shapes, weeks: int, drivers: int) -> list[Shapes]:
    """The drivers left over make a subcycle by themselves, or with those of one or two others."""
    by_length = {shape.weeks: shape for shape in regime}
    if weeks not in by_length:
        return []
    if drivers % weeks == 0:
        return [(by_length[weeks],)]
    odd = [length for length in range(drivers % weeks, 3 * weeks, weeks) if length in by_length]
    pairs = ([by_length[weeks], by_length[length]._replace(odd_one=True)] for length in odd)
    return [tuple(sorted(pair, reverse=True)) for pair in pairs] or [(by_length[weeks],)]


def _with_even_weekends(instance: Instance, regime: Shapes, drivers: int) -> list[Shapes]:
    """Each subcycle has the crew's share of Saturdays and of Sundays off, rounded up or down."""
    needs = instance.problem.needs
    spare = instance.spare_days(drivers, needs)
    most_off = {SATURDAYS: drivers - sum(needs[SATURDAY::7]), SUNDAYS: drivers - sum(needs[SUNDAY::7])}

    def bounds(weeks: int) -> Iterator[Bound]:
        for mark, most in most_off.items():
            yield Bound(mark, weeks * max(0, most - spare) // drivers, -(-weeks * most // drivers))

    return [tuple(shape.narrowed(bounds(shape.weeks)) for shape in regime)]
