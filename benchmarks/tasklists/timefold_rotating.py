"""Rotating lists in Timefold: each cell is an entity, and only cells of one period swap their jobs."""

import json
import sys
from dataclasses import dataclass, field
from typing import Annotated

from timefold.solver.domain import (
    PlanningEntityCollectionProperty,
    PlanningId,
    PlanningScore,
    PlanningVariable,
    ValueRangeProvider,
    planning_entity,
    planning_solution,
)
from timefold.solver.score import ConstraintCollectors, HardSoftScore, Joiners, constraint_provider

from benchmarks.tasklists.timefold_solver import improve

SCALE = 100


@dataclass(eq=False)
class Job:
    number: int
    start: int
    ready: int
    paid: int
    duty: int
    day_type: int
    site: int


@dataclass(eq=False)
class Line:
    home: int
    target: int
    minute: int


@planning_entity
@dataclass(eq=False)
class Cell:
    number: Annotated[int, PlanningId]
    after: int
    line: Line
    jobs: Annotated[list[Job], ValueRangeProvider]
    job: Annotated[Job, PlanningVariable]


@planning_solution
@dataclass
class Lists:
    cells: Annotated[list[Cell], PlanningEntityCollectionProperty]
    score: Annotated[HardSoftScore | None, PlanningScore] = field(default=None)


@constraint_provider
def constraints(factory):
    cells = factory.for_each(Cell)
    joints = cells.join(Cell, Joiners.equal(lambda a: a.after, lambda b: b.number))
    return [
        joints.filter(lambda a, b: a.job.ready > b.job.start)
        .penalize(HardSoftScore.ONE_HARD, lambda a, b: 240 + a.job.ready - b.job.start)
        .as_constraint("rest"),
        joints.filter(lambda a, b: a.job.day_type == b.job.day_type and a.job.duty != b.job.duty)
        .penalize(HardSoftScore.of_soft(SCALE))
        .as_constraint("change of duty"),
        cells.filter(lambda cell: cell.job.duty >= 0 and cell.job.site != cell.line.home)
        .penalize(HardSoftScore.of_soft(2 * SCALE))
        .as_constraint("away"),
        cells.group_by(lambda cell: cell.line, ConstraintCollectors.sum(lambda cell: cell.job.paid))
        .penalize(HardSoftScore.ONE_SOFT, lambda line, paid: abs(paid * line.minute - line.target))
        .as_constraint("hours"),
    ]


def main() -> None:
    task = json.load(sys.stdin)
    facts = ("start", "ready", "paid", "duty", "day_type", "site")
    jobs = [Job(number, *(job[fact] for fact in facts)) for number, job in enumerate(task["jobs"])]
    periods = {job["first"]: jobs[job["first"] : job["stop"]] for job in task["jobs"]}
    minute = round(task["hours"] * SCALE)
    lines = [
        Line(home, round(target * minute), minute)
        for home, target in zip(task["homes"], task["targets"], strict=True)
    ]
    cells = [
        Cell(number, cell["after"], lines[cell["line"]], periods[cell["period"]], jobs[job])
        for number, (cell, job) in enumerate(zip(task["cells"], task["start"], strict=True))
    ]
    best = improve(Lists(cells), Cell, constraints, task, "<swapMoveSelector/>")
    print(json.dumps([cell.job.number for cell in best.cells]))


if __name__ == "__main__":
    main()
