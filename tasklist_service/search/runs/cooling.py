"""Temperatures and weights, as a stage's progress goes from 0 to 1.

Both stages start with the priorities close together, so that the search can trade one for another, and end
with them as ranks, so that the result keeps their order on any table.
"""

import math
from dataclasses import replace

from tasklist_service.engine.compiled import Floats, between
from tasklist_service.engine.objective import Weights
from tasklist_service.engine.ranks import outweighing
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.fixed.costs import BARRED, ListWeights
from tasklist_service.search.setup.instance import Instance

# The days off start out valid, and no swap that breaks a pattern rule is worth it at so many times a rule's
# weight.
PATTERN_FACTOR = 1e4


def list_schedule(instance: Instance, progress: float, strict: bool = False) -> tuple[ListWeights, float]:
    """A strict run keeps the priorities further apart from its start."""
    parameters, table, spread = instance.parameters, instance.lists, instance.spread
    objective = instance.list_objective
    assert objective is not None
    temperature = spread * between(*parameters.list_temperature, progress)
    first, last = parameters.borrowed_weight
    strange = spread * between(parameters.strict_borrowed_weight if strict else first, last, progress)
    change = 0.0
    if instance.earlier is not None:
        change = parameters.worth_a_change * instance.weekly_target
        temperature, strange = min(temperature, change / 8), max(strange, change)
    # The most that the hours can gain from one list: its own deviation at the steepest, and the relief
    # drivers'.
    targets = table.drivers["target"]
    widest = float(max(targets.max(), (table.days @ table.periods["longest"]).max() - targets.min()))
    hours = (2 + 2 * parameters.list_square * parameters.list_curved_up_to) * widest
    types = len(table.periods)
    borrowed, floating = strange, 2 * strange
    relief = floating * (types + 1) + hours
    aims = dict.fromkeys((Priority.AIM, Priority.FIRM_AIM), parameters.list_aim_weight * spread)
    if progress >= parameters.ranked_from:
        # The most that the aims can gain from one list: the dearest joint on every day of the week.
        of_aims = objective.joint_costs(Weights(aims))
        borrowed = 2 * (hours + 7 * float(of_aims.rest.max() + of_aims.start.max()) + types * strange)
        floating = 2 * (types + 1) * borrowed
        relief = 2 * (types + 1) * (floating + borrowed)
    joints = objective.joint_costs(Weights({Priority.RULE: BARRED, **aims}))
    weights = ListWeights(
        relief=relief,
        floating=floating,
        borrowed=borrowed,
        strange=strange / 2,
        change=change,
        square=parameters.list_square / spread,
        curved_up_to=parameters.list_curved_up_to * spread,
        exact_floats=False,
        joints=joints,
        permits=objective.permit_costs(Weights({Priority.RULE: BARRED, **dict.fromkeys(aims, strange)})),
    )
    return weights, temperature


def grid_schedule(
    instance: Instance, progress: float, prices: Floats | float = 0.0, effort: float = 0
) -> tuple[Weights, float]:
    """The prices fade out at the end, when the weight of hours has long outgrown them."""
    parameters = instance.parameters
    late = progress**parameters.hours_delay
    hours = between(parameters.first_hours_weight / instance.spread, parameters.last_hours_weight, late)
    earlier = disturb = 0.0
    if instance.earlier is not None:
        earlier, disturb = 2 + 10 * hours, 2 + hours * parameters.worth_a_change * instance.weekly_target
    firm = between(*parameters.firm_aim_weight, progress)
    weights = Weights(
        {Priority.HOURS: hours, Priority.FIRM_AIM: firm, Priority.AIM: 1.0},
        away=(1.0, 0.2 + 400 * hours, parameters.relief_away),
        keep=(0.0, 1 + 10 * hours, earlier),
        disturb=disturb,
        prices=min(1.0, 10 * (1 - progress)) * prices,
    )
    rule = between(parameters.first_rule_weight, outweighing(instance.objective, weights), progress)
    ranks = {Priority.RULE: rule, Priority.PATTERN: PATTERN_FACTOR * rule}
    (first, last), (short, long) = parameters.temperature, parameters.hot_efforts
    meetings = effort / instance.layout.drivers
    first *= between(1, parameters.most_heat, math.log(max(meetings, short) / short, long / short))
    quench = min(1.0, (1 - progress) / parameters.quench_share)
    return replace(weights, of={**weights.of, **ranks}), quench * between(first, last, progress)
