"""A cover that comes already split into subcycles, however many: quick, and seldom the fewest."""

from pattern_service.limits import LIMITS
from pattern_service.network.graph import SATURDAYS, Integers
from pattern_service.network.shapes import Shapes
from pattern_service.solver.columns import Columns
from pattern_service.solver.cover import LINKS_FOR_PRICING, LINKS_FOR_PROGRAM, countable
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.program import Program

EFFORT = 0.4
TRIES_PER_STEP, MOST_LAST = 6, 8


def split_cover(
    instance: Instance, shapes: Shapes, needs: Integers, drivers: int, gains: Integers, work: float
) -> list[Piece]:
    """One that aims at a high sum of each arc's `gains`. Empty if none is found within `work`."""
    with instance.allowance(work):
        return _split(instance, shapes, needs, drivers, gains)
    return []


def _split(instance: Instance, shapes: Shapes, needs: Integers, drivers: int, gains: Integers) -> list[Piece]:
    # Even weekends are only a preference, and multiply a large network beyond what a dive can finish in.
    costly = instance.is_large and any(bound.mark == SATURDAYS for bound in shapes[0].bounds)
    unrolled = instance.unrolled(
        countable(instance, shapes), LINKS_FOR_PROGRAM if costly else LINKS_FOR_PRICING
    )
    if not unrolled:
        return []
    if len(unrolled.links) <= LINKS_FOR_PROGRAM:
        program = Program(instance)
        program.add_pool(shapes, drivers, drivers, unrolled)
        program.cover(needs)
        return program.maximize(gains, EFFORT).pooled
    columns = Columns(instance, unrolled, gains)
    if not columns.covers(needs, drivers):
        return []
    fixed = _dive(instance, columns, needs, drivers)
    if instance.drivers(fixed) == drivers:
        return fixed
    # The last subcycles must fit exactly, so they are chosen together, and ever more of them.
    for undone in range(min(4, len(fixed) + 1)):
        kept = fixed[: len(fixed) - undone]
        if last := _last_subcycles(
            instance, shapes, needs - instance.cover(kept), drivers - instance.drivers(kept), gains
        ):
            return kept + last
    return []


def rounded_cover(instance: Instance, shapes: Shapes) -> list[Piece]:
    """One with however many drivers it takes. It needs spare drivers, and so cannot get stuck."""
    unrolled = None if instance.rules.exact_cover else instance.unrolled(shapes, LINKS_FOR_PRICING)
    if not (unrolled and unrolled.links):
        return []
    columns = Columns(instance, unrolled, -instance.network.weeks)
    fixed: list[Piece] = []
    while (needs := instance.needs - instance.cover(fixed)).max() > 0:
        if columns.bound(needs, 0, LIMITS["max_drivers"]) is None or columns.falls_short():
            return []
        fixed.append(columns.most_used()[0])
    return fixed


def padded_cover(instance: Instance, shapes: Shapes, drivers: int) -> list[Piece]:
    """A rounded cover, and subcycles for the drivers that it leaves over."""
    pieces = rounded_cover(instance, shapes)
    if not pieces or (left := drivers - instance.drivers(pieces)) < 0:
        return []
    if not left:
        return pieces
    padding = _split(instance, shapes, 0 * instance.needs, left, instance.network.values)
    return pieces + padding if padding else []


def _dive(instance: Instance, columns: Columns, needs: Integers, drivers: int) -> list[Piece]:
    """Fix one of the most used subcycles after another, for as long as the rest can be covered."""
    fixed: list[Piece] = []
    while left := drivers - instance.drivers(fixed):
        for piece in columns.most_used()[: None if instance.is_large else TRIES_PER_STEP]:
            rest = left - instance.drivers([piece])
            if rest >= 0 and columns.covers(needs - instance.cover([*fixed, piece]), rest):
                fixed.append(piece)
                break
        else:
            break
    return fixed


def _last_subcycles(
    instance: Instance, shapes: Shapes, needs: Integers, drivers: int, gains: Integers
) -> list[Piece]:
    count = drivers // shapes[0].weeks + 2
    if count > MOST_LAST:
        return []
    program = Program(instance, may_split_into=shapes)
    for _ in range(count):
        program.add_subcycle(1, shapes, optional=True)
    program.model.add(program.total(instance.network.weeks) == drivers)
    program.cover(needs)
    return program.maximize(gains, EFFORT).pieces or []
