"""Finds covers that come already split into subcycles. That is quick, and seldom gives the fewest."""

import numpy as np

from pattern_service.limits import LIMITS
from pattern_service.network.forms import Forms
from pattern_service.network.graph import SATURDAYS, Integers
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.programs.columns import Columns
from pattern_service.solver.programs.cover import countable
from pattern_service.solver.programs.integer import Program


def split_cover(
    instance: Instance, forms: Forms, needs: Integers, drivers: int, gains: Integers, work: float
) -> list[Circuit]:
    """Split `drivers` so as to cover `needs`, aiming at a high sum of the arcs' `gains`.

    It gives no circuits if none are found within `work`.
    """
    with instance.allowance(work):
        return _split(instance, forms, needs, drivers, gains)
    return []


def _split(instance: Instance, forms: Forms, needs: Integers, drivers: int, gains: Integers) -> list[Circuit]:
    """Solve one integer program where the unrolled network is small, and else dive by column generation."""
    sizes = instance.parameters.cover
    # Even weekends are only a preference, and multiply a large network beyond what a dive can finish in.
    is_costly = instance.is_large and any(bound.mark == SATURDAYS for bound in forms[0].bounds)
    most_links = sizes.links_for_program if is_costly else sizes.links_for_pricing
    unrolled = instance.unrolled(countable(instance, forms), most_links)
    if not unrolled:
        return []
    if len(unrolled.links) <= sizes.links_for_program:
        program = Program(instance)
        program.add_pool(forms, drivers, drivers, unrolled)
        program.cover(needs)
        return program.maximize(gains, instance.parameters.splitting.effort).pooled

    columns = Columns(instance, unrolled, gains)
    if not columns.covers(needs, drivers):
        return []
    fixed = _dive(instance, columns, needs, drivers)
    if instance.drivers(fixed) == drivers:
        return fixed
    # The last subcycles must fit exactly, so they are chosen together, and ever more of them.
    for undone in range(min(instance.parameters.splitting.most_undone, len(fixed)) + 1):
        kept = fixed[: len(fixed) - undone]
        needs_left = needs - instance.cover(kept)
        drivers_left = drivers - instance.drivers(kept)
        if last := _last_subcycles(instance, forms, needs_left, drivers_left, gains):
            return kept + last
    return []


def rounded_cover(instance: Instance, forms: Forms) -> list[Circuit]:
    """Cover the demand with however many drivers it takes. With spare drivers allowed it cannot get stuck."""
    if instance.rules.exact_cover:
        return []
    unrolled = instance.unrolled(forms, instance.parameters.cover.links_for_pricing)
    if not unrolled or not unrolled.links:
        return []
    columns = Columns(instance, unrolled, -instance.network.weeks)
    fixed: list[Circuit] = []
    while (needs := instance.needs - instance.cover(fixed)).max() > 0:
        if columns.bound(needs, 0, LIMITS["max_drivers"]) is None or columns.falls_short():
            return []
        fixed.append(columns.most_used()[0])
    return fixed


def padded_cover(instance: Instance, forms: Forms, drivers: int) -> list[Circuit]:
    """Give a rounded cover, and subcycles for the drivers that it leaves over."""
    circuits = rounded_cover(instance, forms)
    left = drivers - instance.drivers(circuits)
    if not circuits or left < 0:
        return []
    if not left:
        return circuits
    padding = _split(instance, forms, np.zeros_like(instance.needs), left, instance.network.values)
    return circuits + padding if padding else []


def _dive(instance: Instance, columns: Columns, needs: Integers, drivers: int) -> list[Circuit]:
    """Fix one of the most used subcycles after another, for as long as the rest can be covered."""
    fixed: list[Circuit] = []
    tries = None if instance.is_large else instance.parameters.splitting.tries_per_step
    while left := drivers - instance.drivers(fixed):
        for circuit in columns.most_used()[:tries]:
            rest = left - instance.drivers([circuit])
            if rest >= 0 and columns.covers(needs - instance.cover([*fixed, circuit]), rest):
                fixed.append(circuit)
                break
        else:
            break
    return fixed


def _last_subcycles(
    instance: Instance, forms: Forms, needs: Integers, drivers: int, gains: Integers
) -> list[Circuit]:
    count = drivers // forms[0].weeks + 2
    if count > instance.parameters.splitting.most_last:
        return []
    program = Program(instance, may_split_into=forms)
    for _ in range(count):
        program.add_subcycle(1, forms, optional=True)
    program.model.add(program.total(instance.network.weeks) == drivers)
    program.cover(needs)
    return program.maximize(gains, instance.parameters.splitting.effort).circuits or []
