"""Temperatures and weights, as a stage's progress goes from 0 to 1.

Both stages start with the priorities close together, so that the search can trade one for another, and end
with them far apart, so that the result keeps their order. Where a figure is in minutes it is a multiple of
the table's own spread, so that the schedules suit even and uneven tables alike.
"""

import numpy as np

from tasklist_service.search.compiled import Floats, between
from tasklist_service.search.grid.costs import Weights
from tasklist_service.search.instance import Instance
from tasklist_service.search.lists.costs import ListWeights

# In a re-plan, a driver's work is changed only to gain this share of the target in evenness.
WORTH_A_CHANGE = 0.02


def list_schedule(instance: Instance, progress: float, strict: bool = False) -> tuple[ListWeights, float]:
    """A strict run keeps the priorities apart from its start, which suits tables with few whole duties."""
    unit = instance.spread
    temperature = between(0.4 * unit, 0.015 * unit, progress)
    borrowed = between(5 * unit if strict else unit, 10 * unit, progress)
    change = 0.0
    if instance.earlier is not None:
        change = WORTH_A_CHANGE * instance.weekly_target
        temperature, borrowed = min(temperature, change / 8), max(borrowed, change)
    floating = 2 * borrowed
    weights = ListWeights(
        relief=floating * (instance.layout.kinds + 1) + instance.weekly_target,
        floating=floating,
        borrowed=borrowed,
        change=change,
        square=0.015 / unit,
        exact_floats=False,
        estimates=instance.quartiles,
    )
    return weights, temperature


def grid_schedule(instance: Instance, progress: float, prices: Floats | float = 0.0) -> tuple[Weights, float]:
    """The prices fade out at the end, when the weight of hours has long outgrown them."""
    temperature = between(0.17, 0.07, progress)
    hours = between(0.02 / instance.spread, 2.0, progress**2.5)
    # More than a swap of six days can gain in hours.
    rule = 10 + 20_000 * hours
    earlier = disturb = 0.0
    if instance.earlier is not None:
        earlier, disturb = 2 + 10 * hours, 2 + hours * WORTH_A_CHANGE * instance.weekly_target
    weights = Weights(
        hours=hours,
        rule=rule,
        away=(1.0, rule / 50, 0.25),
        stray=(0.0, 1 + 10 * hours, earlier),
        disturb=disturb,
        prices=np.full(len(instance.layout.sites), min(1.0, 10 * (1 - progress))) * prices,
    )
    return weights, temperature
