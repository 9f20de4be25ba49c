"""The cost of a *joint*: one duty and the line's next, however many days lie between.

These steps multiply by a condition where they could branch on it: a processor cannot guess where days off
fall.
"""

from tasklist_service.engine.compiled import Ints, Record, Records, step
from tasklist_service.engine.costs import JointCosts
from tasklist_service.engine.grid import NONE
from tasklist_service.model.duties import DAY

# A duty's activity (the day off's, if there is none), the days to it, and whether a day off lies between.
Neighbour = tuple[int, int, bool]


@step
def joint_cost(
    costs: JointCosts, earlier: Record, later: Record, days_apart: int, over_day_off: bool
) -> float:
    """The cost of the rest between two duties and, overnight, of their change of start and of duty."""
    timed, overnight = earlier["timed"] & later["timed"], days_apart == 1
    rest = rest_between(earlier, later, days_apart) - costs.least_rest
    cost = costs.rest[int(over_day_off), max(0, min(rest, costs.rest.shape[1] - 1))]
    cost += overnight * costs.start[len(costs.start) // 2 + timed * (later["start"] - earlier["start"])]
    changes = overnight & (earlier["day_type"] == later["day_type"]) & (earlier["duty"] != later["duty"])
    return float(timed * cost + costs.change * changes)


@step
def rest_between(earlier: Record, later: Record, days_apart: int) -> int:
    """The minutes from one duty's end to the other's start."""
    return int(days_apart * DAY + later["begins"] - earlier["ends"])


@step
def shifted(line: Record, cell: int, days: int) -> int:
    """The cell so many days on, round the end of the line. They are no more than the line has."""
    day = cell + days - line["first"]
    return int(cell + days + line["days"] * (int(day < 0) - int(day >= line["days"])))


@step
def nearest_duty(
    activities: Records, activity: Ints, line: Record, cell: int, way: int, most: int
) -> Neighbour:
    """The nearest duty within `most` days before a cell, if `way` is -1, or after it, if it is 1."""
    found, days, over_day_off, looking = len(activities) - 1, 0, False, True
    for _ in range(most):
        cell = shifted(line, cell, way)
        held = activity[cell]
        is_duty = activities[held]["duty"] != NONE
        found += (looking & is_duty) * (held - found)
        days += looking
        over_day_off |= looking & (activities[held]["day_off"] != 0)
        looking &= not is_duty
    return found, days, over_day_off


@step
def joints_cost(
    costs: JointCosts, activities: Records, activity: Ints, line: Record, cell: int, length: int
) -> float:
    """The cost of the joints into, within and out of a stretch of days."""
    earlier, back, _ = nearest_duty(
        activities, activity, line, cell, -1, min(costs.reach, line["days"] - length)
    )
    back = back if activities[earlier]["duty"] != NONE else 0
    cost, cell = 0.0, shifted(line, cell, -back)
    for _ in range(back + length):
        if activities[activity[cell]]["duty"] != NONE:
            later, days, over_day_off = nearest_duty(activities, activity, line, cell, 1, costs.reach)
            cost += joint_cost(costs, activities[activity[cell]], activities[later], days, over_day_off)
        cell = shifted(line, cell, 1)
    return cost
