"""The list stage's temperature and weights, as its progress goes from 0 to 1.

As on the grid, the priorities start close together and end as ranks.
"""

from tasklist_service.engine.compiled import between
from tasklist_service.engine.objective import Weights
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.lists.costs import BARRED, ListWeights


def list_schedule(
    instance: FixedInstance, progress: float, strict: bool = False
) -> tuple[ListWeights, float]:
    """The weights and the temperature. A strict run keeps the priorities further apart from its start."""
    parameters, objective, scale = instance.parameters, instance.list_objective, instance.paid_stdev
    temperature = scale * between(*parameters.list_temperature, progress)
    first, last = parameters.borrowed_weight
    fault = scale * between(parameters.strict_borrowed_weight if strict else first, last, progress)
    change = 0.0
    if instance.earlier is not None:
        change = parameters.worth_a_change * instance.weekly_target
        temperature = min(temperature, change / 8)
        fault = max(fault, change)
    hours, types = _most_gain_in_hours(instance), len(instance.table.periods)
    aims = dict.fromkeys((Priority.AIM, Priority.FIRM_AIM), parameters.list_aim_weight * scale)
    if progress < parameters.ranked_from:
        borrowed = fault
        floating = 2 * fault
        relief = floating * (types + 1) + hours
    else:
        # The most that the aims can gain from one list is the dearest joint on every day of the week.
        of_aims = objective.joint_costs(Weights(aims))
        borrowed = 2 * (hours + 7 * float(of_aims.rest.max() + of_aims.start.max()) + types * fault)
        floating = 2 * (types + 1) * borrowed
        relief = 2 * (types + 1) * (floating + borrowed)
    weights = ListWeights(
        relief=relief,
        floating=floating,
        borrowed=borrowed,
        unlike_main=fault / 2,
        change=change,
        square=parameters.list_square / scale,
        curved_up_to=parameters.list_curved_up_to * scale,
        exact_floats=False,
        joints=objective.joint_costs(Weights({Priority.RULE: BARRED, **aims})),
        permits=objective.permit_costs(Weights({Priority.RULE: BARRED, **dict.fromkeys(aims, fault)})),
    )
    return weights, temperature


def _most_gain_in_hours(instance: FixedInstance) -> float:
    """The most that the hours can gain from one list: its own deviation at the steepest, and the relief's."""
    table, parameters, targets = instance.table, instance.parameters, instance.table.drivers["target"]
    widest = float(max(targets.max(), (table.days @ table.periods["longest"]).max() - targets.min()))
    return (2 + 2 * parameters.list_square * parameters.list_curved_up_to) * widest
