"""A cover that comes already split into subcycles, however many: quick, and seldom the fewest."""

from pattern_service.network.graph import Integers
from pattern_service.network.shapes import Shapes
from pattern_service.solver.columns import Columns
from pattern_service.solver.cover import LINKS_FOR_PRICING, LINKS_FOR_PROGRAM, countable
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.program import Program

EFFORT = 0.4
TRIES_PER_STEP, MOST_LAST = 6, 8


def split_cover(
    instance: Instance, shapes: Shapes, needs: Integers, drivers: int, gains: Integers
) -> list[Piece]:
    """One that aims at a high sum of each arc's `gains`. Empty if none is found."""
    unrolled = instance.unrolled(countable(instance, shapes), LINKS_FOR_PRICING)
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


def _dive(instance: Instance, columns: Columns, needs: Integers, drivers: int) -> list[Piece]:
    """Fix one of the most used subcycles after another, for as long as the rest can be covered."""
    fixed: list[Piece] = []
    while left := drivers - instance.drivers(fixed):
        for piece in columns.most_used()[:TRIES_PER_STEP]:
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
