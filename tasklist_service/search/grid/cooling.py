"""The grid's temperature and weights, as a stage's progress goes from 0 to 1.

It starts with the priorities close together, so that the search can trade one for another, and ends
with them as ranks, so that the result keeps their order on any table.
"""

import math
from dataclasses import replace

from tasklist_service.engine.compiled import Floats, between
from tasklist_service.engine.objective import Weights
from tasklist_service.engine.ranks import outweighing
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.setup.instance import Instance


def grid_schedule(
    instance: Instance, progress: float, prices: Floats | float = 0.0, effort: float = 0
) -> tuple[Weights, float]:
    """The weights and the temperature. Prices fade out at the end, when the hours have long outgrown them."""
    parameters = instance.parameters
    first_hours = parameters.first_hours_weight / instance.paid_stdev
    hours = between(first_hours, parameters.last_hours_weight, progress**parameters.hours_delay)
    keep_earlier = disturb = 0.0
    if instance.earlier is not None:
        keep_earlier = 10 + 50 * hours
        disturb = 2 + hours * parameters.worth_a_change * instance.weekly_target
    firm = between(*parameters.firm_aim_weight, progress)
    weights = Weights(
        {Priority.HOURS: hours, Priority.FIRM_AIM: firm, Priority.AIM: 1.0},
        away=(1.0, 0.2 + 400 * hours, parameters.relief_away),
        keep=(0.0, 1 + 10 * hours, keep_earlier),
        disturb=disturb,
        prices=min(1.0, 10 * (1 - progress)) * prices,
    )
    rule = between(parameters.first_rule_weight, outweighing(instance.objective, weights), progress)
    ranks = {Priority.RULE: rule, Priority.PATTERN: parameters.pattern_factor * rule}
    return replace(weights, of={**weights.of, **ranks}), _temperature(instance, progress, effort)


def of_aims(weights: Weights) -> dict[Priority, float]:
    """The weights of the aims alone."""
    return {priority: weights(priority) for priority in (Priority.FIRM_AIM, Priority.AIM)}


def _temperature(instance: Instance, progress: float, effort: float) -> float:
    parameters = instance.parameters
    first, last = parameters.temperature
    short, long = parameters.hot_efforts
    per_driver = max(effort / instance.layout.drivers, short)
    first *= between(1, parameters.most_heat, math.log(per_driver / short, long / short))
    quench = min(1.0, (1 - progress) / parameters.quench_share)
    return quench * between(first, last, progress)
