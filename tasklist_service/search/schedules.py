"""Temperatures and weights, as a stage's progress goes from 0 to 1.

Both stages start with the priorities close together, so that the search can trade one for another, and end
with them far apart, so that the result keeps their order.
"""

import numpy as np

from tasklist_service.search.compiled import between
from tasklist_service.search.grid.costs import Weights
from tasklist_service.search.instance import Instance
from tasklist_service.search.lists.costs import ListWeights

# In a re-plan, a driver's work is changed only to gain this share of the target in evenness.
WORTH_A_CHANGE = 0.02


def list_schedule(instance: Instance, progress: float, thrift: float) -> tuple[ListWeights, float]:
    """`thrift` (0 to 0.5) is the quantile of a type's duties that a floating entry hopes to get down to."""
    unit = instance.spread
    temperature = between(1 * unit, 0.01 * unit, progress)
    borrowed = between(2 * unit, 20 * unit, progress)
    change = 0.0
    if instance.earlier is not None:
        change = WORTH_A_CHANGE * instance.weekly_target
        temperature, borrowed = min(temperature, change / 8), max(borrowed, change)
    floating = 2 * borrowed
    places = [(round(thrift * (len(paid) - 1)), paid) for paid in instance.paid_by_kind]
    weights = ListWeights(
        relief=floating * (instance.layout.kinds + 1) + 1 * instance.weekly_target,
        floating=floating,
        borrowed=borrowed,
        change=change,
        square=0.01 / unit,
        floating_paid=np.array([(paid[place], paid[-1 - place]) for place, paid in places]),
    )
    return weights, temperature


def grid_schedule(instance: Instance, progress: float) -> tuple[Weights, float]:
    temperature = between(0.35, 0.08, progress)
    hours = between(0.02 / instance.spread, 0.5, progress**2)
    # More than any one swap can gain in hours.
    firm = 10 + 2000 * hours
    earlier = disturb = 0.0
    if instance.earlier is not None:
        earlier, disturb = 2 + 10 * hours, 2 + hours * WORTH_A_CHANGE * instance.weekly_target / 4
    weights = Weights(
        hours=hours,
        rule=firm * between(0.5, 20, progress),
        away=(1.0, firm / 8, 0.25),
        stray=(0.0, 1 + 10 * hours, earlier, 2 * firm, 0.0),
        disturb=disturb,
    )
    return weights, temperature
