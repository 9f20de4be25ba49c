"""Shapes as tables of numbers: each cost function, worked out for every value that it can meet."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints, Records
from tasklist_service.engine.costs import WINDOW
from tasklist_service.engine.grid import NONE, Grid
from tasklist_service.model.duties import DAY
from tasklist_service.rules.frame import Profile
from tasklist_service.rules.shapes import Permit, Priority, RestJoint, StartJoint, Week, Window


class Table(NamedTuple):
    """Costs of one priority. Tables of one shape add up, at their weights, to the one that a kernel reads."""

    priority: Priority
    costs: Floats


def rest_tables(grid: Grid, shapes: Sequence[RestJoint]) -> tuple[list[Table], int, int]:
    """The tables, the least rest that they begin with, and the most days that a joint with a cost spans."""
    timed = grid.activities[grid.activities["timed"] > 0]
    enough = max((shape.enough for shape in shapes), default=0)
    least = min(enough, DAY + int(timed["begins"].min()) - int(timed["ends"].max())) if len(timed) else enough
    rests = np.arange(least, enough + 1)
    tables = [
        Table(each.priority, np.outer([not each.over_day_off_only, 1], each.cost(rests))) for each in shapes
    ]
    return (
        [Table(Priority.AIM, np.zeros((2, len(rests)))), *tables],
        least,
        max(1, -(-(enough - least) // DAY)),
    )


def start_tables(grid: Grid, shapes: Sequence[StartJoint]) -> list[Table]:
    starts = grid.activities["start"][grid.activities["timed"] > 0]
    widest = int(np.ptp(starts)) if len(starts) else 0
    changes = np.arange(-widest, widest + 1)
    return [
        Table(Priority.AIM, np.zeros(len(changes))),
        *(Table(each.priority, each.cost(changes)) for each in shapes),
    ]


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


class WindowTable(NamedTuple):
    priority: Priority
    record: Records  # of one WINDOW, with a weight of 1
    values: Ints
    curves: Floats  # [profile, sum]; one row if all are alike


def window_table(grid: Grid, shape: Window, profiles: Sequence[Profile]) -> WindowTable:
    samples = shape.length or max(profile.weeks for profile in profiles) * (1 if shape.weekends else 7)
    digits = samples if shape.base == 1 else (shape.base**samples - 1) // (shape.base - 1)
    sums = np.arange(int(shape.values.max()) * digits + 1)
    curves = np.array([shape.cost(sums, profile) for profile in profiles], float)
    curves = curves[:1] if (curves == curves[0]).all() else curves
    rises = np.flatnonzero(np.diff(curves).any(axis=0))
    least, most = (rises[0], rises[-1] + 1) if len(rises) else (0, 0)
    by_shift = np.unique(np.c_[grid.activities["shift"], shape.values], axis=0)
    record = np.zeros(1, WINDOW)
    record[["weight", "length", "base", "top"]] = 1, shape.length, shape.base, shape.base ** (samples - 1)
    record[["from_day", "weekends"]] = NONE if shape.from_day is None else shape.from_day, shape.weekends
    record["of_shifts"] = len(by_shift) == len(np.unique(by_shift[:, 0]))
    record[["least", "size"]] = least, most + 1 - least
    record["profile_step"] = (len(curves) > 1) * record["size"]
    return WindowTable(shape.priority, record, shape.values, curves[:, least : most + 1])


def weighed(tables: Sequence[Table], weight: Callable[[Priority], float], counting: bool) -> Floats:
    """The first table is all zeros, and gives the size."""
    total = tables[0].costs.copy()
    for priority, costs in tables[1:]:
        if weight(priority):
            total += weight(priority) * (costs > 0 if counting else costs)
    return total
