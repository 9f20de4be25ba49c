"""The tables that all lines share: those of the joints, weeks and permits that have no scope."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.grid import Grid
from tasklist_service.model.duties import DAY
from tasklist_service.rules.frame import Numbers, Profile
from tasklist_service.rules.shapes import Permit, Priority, RestJoint, StartJoint, Week


class Table(NamedTuple):
    """Costs of one priority. Tables of one shape add up, at their weights, to the one that a kernel reads."""

    priority: Priority
    costs: Floats


def possible_rests(grid: Grid, enough: int) -> tuple[Numbers, int]:
    """Every rest that can occur, up to `enough` minutes, and the most days that a shorter one spans."""
    timed = grid.activities[grid.activities["timed"] > 0]
    least = enough
    if len(timed):
        least = min(enough, DAY + int(timed["begins"].min()) - int(timed["ends"].max()))
    return np.arange(least, enough + 1), max(1, math.ceil((enough - least) / DAY))


def possible_start_changes(grid: Grid) -> Numbers:
    """Every change of start that can occur, in minutes, with no change in the middle."""
    starts = grid.activities["start"][grid.activities["timed"] > 0]
    widest = int(np.ptp(starts)) if len(starts) else 0
    return np.arange(-widest, widest + 1)


def rest_tables(grid: Grid, shapes: Sequence[RestJoint]) -> tuple[list[Table], int, int]:
    """The tables, the least rest that they begin with, and the most days that a joint with a cost spans."""
    rests, reach = possible_rests(grid, max((shape.enough for shape in shapes), default=0))
    tables = [Table(Priority.AIM, np.zeros((2, len(rests))))]
    for shape in shapes:
        tables.append(Table(shape.priority, np.outer([not shape.over_day_off_only, 1], shape.cost(rests))))
    return tables, int(rests[0]), reach


def start_tables(grid: Grid, shapes: Sequence[StartJoint]) -> list[Table]:
    changes = possible_start_changes(grid)
    tables = (Table(shape.priority, shape.cost(changes)) for shape in shapes)
    return [Table(Priority.AIM, np.zeros(len(changes))), *tables]


def week_tables(grid: Grid, shapes: Sequence[Week], profiles: Sequence[Profile]) -> list[Table]:
    paid = np.arange(7 * int(grid.activities["paid"].max()) + 1)
    tables = (Table(each.priority, np.array([each.cost(paid, line) for line in profiles])) for each in shapes)
    return [Table(Priority.AIM, np.zeros((len(profiles), len(paid)))), *tables]


def permit_tables(grid: Grid, shapes: Sequence[Permit]) -> tuple[list[Table], Ints, Ints]:
    """The tables, and each line's and each activity's class: those that no shape tells apart share one."""
    rows, lines = _classes([np.zeros(len(grid.lines), int), *(shape.line_classes for shape in shapes)])
    columns, activities = _classes(
        [np.zeros(len(grid.activities), int), *(each.activity_classes for each in shapes)]
    )
    tables = (
        Table(shape.priority, np.asarray(shape.costs, float)[np.ix_(rows[number], columns[number])])
        for number, shape in enumerate(shapes, 1)
    )
    return [Table(Priority.AIM, np.zeros((rows.shape[1], columns.shape[1]))), *tables], lines, activities


def _classes(labels: list[Ints]) -> tuple[Ints, Ints]:
    distinct, classes = np.unique(np.array(labels), axis=1, return_inverse=True)
    return distinct, classes.ravel().astype(np.int32)


def weighed(tables: Sequence[Table], weight: Callable[[Priority], float], counting: bool) -> Floats:
    """The sum of the tables at their weights. The first table is all zeros, and gives the size."""
    total = tables[0].costs.copy()
    for priority, costs in tables[1:]:
        if weight(priority):
            total += weight(priority) * (costs > 0 if counting else costs)
    return total
