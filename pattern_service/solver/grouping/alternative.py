"""Finds one alternative of Strategy 2: the crew in subcycles of one regime, at a high value."""

import math

from pattern_service.network.forms import Forms
from pattern_service.solver.enumeration.judge import Judge
from pattern_service.solver.grouping.peeling import Peeling, Tier
from pattern_service.solver.grouping.preferences import drivers_unsuited, tiers
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.programs.cover import split_value


def group(
    judge: Judge, regime: Forms, preferences: list[Forms], largest: int, polish: int, known: list[Circuit]
) -> list[Circuit]:
    """Group at the value of x*, or as near as can be found; then spend `polish` on having fewer subcycles.

    No subcycle should have more than `largest` drivers. `known` is a grouping to improve on, or empty.
    """
    instance = judge.instance
    limits = instance.parameters.grouping
    start = _first_tier_with_a_cover(judge, tiers(preferences, regime))
    if start is None:
        return known
    reachable, best = start
    fewest_subcycles = math.ceil(judge.drivers / regime[0].weeks)
    if known and instance.value(known) >= best and len(known) == fewest_subcycles:
        return known

    peeling = Peeling(instance, reachable, judge.drivers, largest)
    most = judge.deduced.max_subcycles
    work = limits.peeling_work_if_large if instance.is_large else limits.peeling_work
    near_best = best - 1 - abs(best) // 50
    peeled = peeling.group(best, most, work)
    circuits = peeled or _best_completion(instance, peeling, best, near_best, known)
    if not circuits or instance.value(circuits) < near_best:
        circuits = peeling.group(near_best, most, work) or circuits
    if not circuits:
        circuits = peeling.group(None, most, work) or []
    # In a large network, a peeling that has failed once does not succeed with less room.
    if instance.is_large and not peeled:
        return circuits
    return _with_fewer_subcycles(instance, peeling, circuits, preferences, polish)


def _first_tier_with_a_cover(judge: Judge, all_tiers: list[Tier]) -> tuple[list[Tier], int] | None:
    """Give the tiers from the first that has a cover, and the value of that cover."""
    for first, tier in enumerate(all_tiers):
        value, _ = split_value(judge.instance, tier.pooled, judge.drivers)
        if value is not None:
            return all_tiers[first:], value
    return None


def _best_completion(
    instance: Instance, peeling: Peeling, best: int, near_best: int, known: list[Circuit]
) -> list[Circuit]:
    """Finish a peeling that has failed, and give the most valuable grouping, which may be `known`."""
    groupings = [known] if known else []
    afresh = not known or instance.value(known) < near_best
    for circuits in peeling.completions(instance.parameters.grouping.splitting_work, afresh):
        groupings.append(circuits)
        if instance.value(circuits) >= best:
            break
    if known:
        groupings.sort(key=len)
    return max(groupings, key=instance.value, default=[])


def _with_fewer_subcycles(
    instance: Instance, peeling: Peeling, circuits: list[Circuit], preferences: list[Forms], work: int
) -> list[Circuit]:
    """Ask for one subcycle fewer again and again, while that costs neither value nor preference."""
    give_up = instance.watch.work + work
    while len(circuits) > 1 and instance.watch.work < give_up:
        fewer = peeling.group(instance.value(circuits), len(circuits) - 1, give_up - instance.watch.work)
        if not fewer:
            break
        if drivers_unsuited(instance, fewer, preferences) > drivers_unsuited(instance, circuits, preferences):
            break
        circuits = fewer
    return circuits
