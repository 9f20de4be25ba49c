"""Temperatures and weights, as a stage's progress goes from 0 to 1.

Both stages start with the priorities close together, so that the search can trade one for another, and end
with them far apart, so that the result keeps their order.
"""

from tasklist_service.search.compiled import between
from tasklist_service.search.grid.costs import Weights
from tasklist_service.search.instance import Instance
from tasklist_service.search.lists.costs import ListWeights

# In a re-plan, a driver's work is changed only to gain this share of the target in evenness.
WORTH_A_CHANGE = 0.02
FEW_FLOATS = 4


def list_schedule(
    instance: Instance, progress: float, floating_entries: int | None
) -> tuple[ListWeights, float]:
    unit = instance.spread
    temperature = between(0.4 * unit, 0.015 * unit, progress)
    borrowed = between(1 * unit, 10 * unit, progress)
    change = 0.0
    if instance.earlier is not None:
        change = WORTH_A_CHANGE * instance.weekly_target
        temperature, borrowed = min(temperature, change / 8), max(borrowed, change)
    floating = 2 * borrowed
    weights = ListWeights(
        relief=floating * (instance.layout.kinds + 1) + 1 * instance.weekly_target,
        floating=floating,
        borrowed=borrowed,
        change=change,
        square=0.015 / unit,
        exact_floats=floating_entries is not None and floating_entries <= FEW_FLOATS,
        estimates=instance.quartiles,
    )
    return weights, temperature


def grid_schedule(instance: Instance, progress: float) -> tuple[Weights, float]:
    temperature = between(0.2, 0.08, progress)
    hours = between(0.02 / instance.spread, 0.5, progress**2)
    # More than any one swap can gain in hours.
    firm = 10 + 20000 * hours
    earlier = disturb = 0.0
    if instance.earlier is not None:
        earlier, disturb = 2 + 10 * hours, 2 + hours * WORTH_A_CHANGE * instance.weekly_target / 4
    weights = Weights(
        hours=hours,
        rule=firm,
        away=(1.0, firm / 50, 0.25),
        stray=(0.0, 1 + 10 * hours, earlier),
        disturb=disturb,
    )
    return weights, temperature
