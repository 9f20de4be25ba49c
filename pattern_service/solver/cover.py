"""The covering problem: the whole crew as one pool."""

import math
from collections.abc import Collection

from pattern_service.network.graph import FIRST_MANDATORY, SATURDAYS, SUNDAYS
from pattern_service.network.shapes import Shape, Shapes
from pattern_service.network.unrolled import Unrolled
from pattern_service.solver.columns import Columns
from pattern_service.solver.instance import Instance
from pattern_service.solver.program import Program

EFFORT = 1.0
LINKS_FOR_SEARCH, LINKS_FOR_PROGRAM, LINKS_FOR_PRICING = 1_500, 3_000, 150_000


def covering(
    instance: Instance, shapes: Shapes, fewest: int, most: int, unrolled: Unrolled | None = None
) -> Program:
    program = Program(instance)
    program.add_pool(shapes, fewest, most, unrolled)
    program.cover(instance.needs)
    return program


def unrolled_for_search(
    instance: Instance, shapes: Shapes, most_links: int = LINKS_FOR_SEARCH
) -> Unrolled | None:
    """Where it pays; by default, in a program solved many times. Even weekends would multiply its size."""
    if instance.network.nodes == 1 and instance.problem.longest_pattern == 1:
        return None
    return instance.unrolled(countable(instance, shapes, (SATURDAYS, SUNDAYS)), most_links)


def countable(instance: Instance, shapes: Shapes, ignored: Collection[int] = ()) -> Shapes:
    """Without the bounds of a proportion, whose marks can be negative."""
    marks = set(range(FIRST_MANDATORY + len(instance.rules.mandatory_sets))).difference(ignored)
    return tuple(Shape(weeks, tuple(b for b in bounds if b.mark in marks)) for weeks, bounds, _ in shapes)


def best_value(
    instance: Instance, shapes: Shapes, drivers: int, unrolled: Unrolled | None = None
) -> int | None:
    """The value of x*, or a bound on it. None if no cover was found."""
    result = covering(instance, shapes, drivers, drivers, unrolled).maximize(instance.network.values, EFFORT)
    return None if result.pieces is None else math.floor(result.bound + 1e-6)


def split_value(instance: Instance, shapes: Shapes, drivers: int) -> tuple[int | None, int]:
    """`best_value` for covers that split into subcycles of these shapes, and the links that it took."""
    unrolled = unrolled_for_search(instance, shapes, LINKS_FOR_PRICING)
    links = len(unrolled.links) if unrolled else 0
    if not (unrolled and links) or (links <= LINKS_FOR_PROGRAM and not instance.is_large):
        return best_value(instance, shapes, drivers, unrolled), links
    columns = Columns(instance, unrolled, instance.network.values)
    bound = columns.bound(instance.needs, drivers, drivers)
    return None if bound is None or columns.falls_short() else math.floor(bound), links


def value_bound(instance: Instance, drivers: int) -> int:
    """No rotation of this crew is worth more."""
    best = best_value(instance, instance.shapes, drivers, unrolled_for_search(instance, instance.shapes))
    bounds = [best, split_value(instance, instance.shapes, drivers)[0] if instance.is_large else None]
    loosest = drivers * int(instance.network.values.max(initial=0))
    return min((bound for bound in bounds if bound is not None), default=loosest)
