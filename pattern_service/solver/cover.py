"""The covering problem: the whole crew as one pool."""

import math

from pattern_service.network.graph import FIRST_MANDATORY, SATURDAYS, SUNDAYS
from pattern_service.network.shapes import Shape, Shapes
from pattern_service.network.unrolled import Unrolled
from pattern_service.solver.instance import Instance
from pattern_service.solver.program import Program

EFFORT = 1.0
LINKS_FOR_SEARCH, LINKS_FOR_PROOF = 2_500, 20_000


def covering(
    instance: Instance, shapes: Shapes, fewest: int, most: int, unrolled: Unrolled | None = None
) -> Program:
    program = Program(instance)
    program.add_pool(shapes, fewest, most, unrolled)
    program.cover(instance.needs)
    return program


def unrolled_for_search(instance: Instance, shapes: Shapes) -> Unrolled | None:
    """Where it pays. Only the rules' own marks are followed: preferences would multiply its size."""
    if instance.network.nodes == 1 and instance.problem.longest_pattern == 1:
        return None
    marks = set(range(FIRST_MANDATORY + len(instance.rules.mandatory_sets))) - {SATURDAYS, SUNDAYS}
    plain = tuple(Shape(weeks, tuple(b for b in bounds if b.mark in marks)) for weeks, bounds, _ in shapes)
    return instance.unrolled(plain, LINKS_FOR_SEARCH)


def best_value(
    instance: Instance, shapes: Shapes, drivers: int, unrolled: Unrolled | None = None
) -> int | None:
    """The value of x*, or a bound on it. None if no cover was found."""
    result = covering(instance, shapes, drivers, drivers, unrolled).maximize_value(EFFORT)
    return None if result.pieces is None else math.floor(result.bound + 1e-6)


def value_bound(instance: Instance, drivers: int) -> int:
    """No rotation of this crew is worth more."""
    best = best_value(instance, instance.shapes, drivers, unrolled_for_search(instance, instance.shapes))
    return drivers * int(instance.network.values.max(initial=0)) if best is None else best
