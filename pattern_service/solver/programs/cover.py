"""The covering problem treats the whole crew as one pool. Its best solution is the chapter's x*."""

import math
from collections.abc import Collection

from pattern_service.network.forms import Form, Forms
from pattern_service.network.graph import FIRST_MANDATORY, SATURDAYS, SUNDAYS
from pattern_service.network.unrolled import Unrolled
from pattern_service.solver.instance import Instance
from pattern_service.solver.programs.columns import Columns
from pattern_service.solver.programs.integer import Program


def covering(
    instance: Instance, forms: Forms, fewest: int, most: int, unrolled: Unrolled | None = None
) -> Program:
    """Build the covering problem for `fewest` to `most` drivers in subcycles of these forms."""
    program = Program(instance)
    program.add_pool(forms, fewest, most, unrolled)
    program.cover(instance.needs)
    return program


def unrolled_for_search(instance: Instance, forms: Forms, most_links: int | None = None) -> Unrolled | None:
    """Unroll the network where that pays; by default, for a program that is solved many times over.

    Bounds on Saturdays and Sundays off are left out, as they would multiply its size.
    """
    if instance.network.nodes == 1 and instance.problem.longest_pattern == 1:
        return None
    if most_links is None:
        most_links = instance.parameters.cover.links_for_search
    return instance.unrolled(countable(instance, forms, ignored=(SATURDAYS, SUNDAYS)), most_links)


def countable(instance: Instance, forms: Forms, ignored: Collection[int] = ()) -> Forms:
    """Drop the bounds on `ignored` marks, and on those of a proportion, which can be negative."""
    marks = set(range(FIRST_MANDATORY + len(instance.rules.mandatory_sets))).difference(ignored)
    return tuple(
        Form(form.weeks, tuple(bound for bound in form.bounds if bound.mark in marks)) for form in forms
    )


def best_value(
    instance: Instance, forms: Forms, drivers: int, unrolled: Unrolled | None = None
) -> int | None:
    """Give the value of x* or an upper bound on it, or None if no cover was found."""
    program = covering(instance, forms, drivers, drivers, unrolled)
    result = program.maximize(instance.network.values, instance.parameters.cover.effort)
    return None if result.circuits is None else math.floor(result.bound + 1e-6)


def split_value(instance: Instance, forms: Forms, drivers: int) -> tuple[int | None, int]:
    """Give `best_value` for covers that split into subcycles of these forms, and the links that it took."""
    sizes = instance.parameters.cover
    unrolled = unrolled_for_search(instance, forms, sizes.links_for_pricing)
    if not unrolled or not unrolled.links:
        return best_value(instance, forms, drivers, unrolled), 0
    links = len(unrolled.links)
    if links <= sizes.links_for_program and not instance.is_large:
        return best_value(instance, forms, drivers, unrolled), links
    columns = Columns(instance, unrolled, instance.network.values)
    bound = columns.bound(instance.needs, drivers, drivers)
    if bound is None or columns.falls_short():
        return None, links
    return math.floor(bound), links


def value_bound(instance: Instance, drivers: int) -> int:
    """Give a value that no rotation of this crew exceeds."""
    forms = instance.forms
    bounds = [best_value(instance, forms, drivers, unrolled_for_search(instance, forms))]
    if instance.is_large:
        split, _ = split_value(instance, forms, drivers)
        bounds.append(split)
    loosest = drivers * int(instance.network.values.max(initial=0))
    return min((bound for bound in bounds if bound is not None), default=loosest)
