"""What lies before and after each cell, looked up when a move first asks and kept until a swap nearby.

Few moves are accepted, so nearly all find their stretch and its present joints here.
"""

import numpy as np

from tasklist_service.engine.compiled import Ints, Record, Records, routine, step
from tasklist_service.engine.costs import JointCosts
from tasklist_service.engine.filling import ENTRY, Filling
from tasklist_service.engine.grid import NONE, Grid
from tasklist_service.engine.pricing.joints import joint_cost, nearest_duty, shifted

BEFORE, AFTER = 0, 1
# How a cell is tied to its neighbour: not at all; as loose work of one shift; as the same duty too.
UNTIED, SAME_SHIFT, SAME_DUTY = 0, 1, 2

SIDE = np.dtype(
    [
        ("cost", "f8"),  # of the joint on this side, if the cell holds a duty
        ("cell", "i4"),  # the neighbour
        ("activity", "i4"),  # this and the next two are the nearest duty, as a Neighbour
        ("days", "i4"),
        ("over_day_off", "?"),
        ("tie", "u1"),
        ("known", "?"),
    ],
    align=True,
)


def unknown_sides(grid: Grid) -> Records:
    return np.zeros((len(grid.line_of), 2), SIDE)


@step
def side_of(grid: Grid, filling: Filling, costs: JointCosts, sides: Records, cell: int, side: int) -> Record:
    found = sides[cell, side]
    if not found["known"]:
        line = grid.lines[grid.line_of[cell]]
        _look(grid.activities, filling.activity, filling.hold, costs, line, cell, side, found)
    return found


@routine
def _look(
    activities: Records,
    held: Ints,
    hold: Records,
    costs: JointCosts,
    line: Record,
    cell: int,
    side: int,
    found: Record,
) -> None:
    way = 1 if side == AFTER else -1
    duty, days, over_day_off = nearest_duty(activities, held, line, cell, way, costs.reach)
    earlier, later = (int(held[cell]), duty) if side == AFTER else (duty, int(held[cell]))
    found["cost"] = joint_cost(costs, activities[earlier], activities[later], days, over_day_off)
    found["activity"], found["days"], found["over_day_off"] = duty, days, over_day_off
    found["cell"] = neighbour = shifted(line, cell, way)
    own, other = activities[held[cell]], activities[held[neighbour]]
    tied = hold[neighbour] < ENTRY and own["shift"] == other["shift"] != NONE
    found["tie"] = UNTIED if not tied else SAME_DUTY if own["duty"] == other["duty"] else SAME_SHIFT
    found["known"] = True


@step
def forget(grid: Grid, costs: JointCosts, sides: Records, cell: int, length: int) -> None:
    """Mark as unknown the sides that a change to this stretch of days may have altered."""
    line = grid.lines[grid.line_of[cell]]
    reach = min(costs.reach, line["days"])
    earlier = shifted(line, cell, -reach)
    for _ in range(length + reach):
        sides[earlier, AFTER]["known"] = sides[cell, BEFORE]["known"] = False
        earlier, cell = shifted(line, earlier, 1), shifted(line, cell, 1)
