"""Fixed lists in Timefold, for tables without times: each driver's entry for a period type is an entity."""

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
FAULT = 300 * SCALE


@dataclass(eq=False)
class Slot:
    """Number -1 floats, and counts for any hours between the quartiles."""

    number: int
    subset: int
    least: float
    most: float


@planning_entity
@dataclass(eq=False)
class Entry:
    number: Annotated[int, PlanningId]
    driver: int
    main: bool
    days: float
    dates: int
    offered: int  # a bit for each subset that has duties of the period type
    target: float
    slots: Annotated[list[Slot], ValueRangeProvider]
    slot: Annotated[Slot, PlanningVariable]


@planning_solution
@dataclass
class Lists:
    entries: Annotated[list[Entry], PlanningEntityCollectionProperty]
    score: Annotated[HardSoftScore | None, PlanningScore] = field(default=None)


def faults(main: Entry, entry: Entry) -> int:
    if entry.slot.number < 0:
        return 3 if (entry.offered >> main.slot.subset) & 1 else 4
    return 0 if entry.slot.subset == main.slot.subset else 1


def deviation(main: Entry, least: int, most: int) -> int:
    return max(least - int(main.target), 0) + min(most - int(main.target), 0)


@constraint_provider
def constraints(factory):
    held = factory.for_each(Entry).filter(lambda entry: entry.slot.number >= 0)
    lists = held.filter(lambda entry: entry.main).join(Entry, Joiners.equal(lambda entry: entry.driver))
    hours = lists.group_by(
        lambda main, entry: main,
        ConstraintCollectors.sum(lambda main, entry: int(entry.days * entry.slot.least)),
        ConstraintCollectors.sum(lambda main, entry: int(entry.days * entry.slot.most)),
    )
    return [
        held.join(
            held,
            Joiners.equal(lambda entry: entry.slot.number),
            Joiners.less_than(lambda entry: entry.number),
        )
        .filter(lambda a, b: (a.dates & b.dates) != 0)
        .penalize(HardSoftScore.ONE_HARD)
        .as_constraint("clash"),
        factory.for_each(Entry)
        .filter(lambda entry: entry.main and entry.slot.number < 0)
        .penalize(HardSoftScore.of_soft(20 * FAULT))
        .as_constraint("relief"),
        lists.penalize(HardSoftScore.of_soft(FAULT), faults).as_constraint("floating or borrowed"),
        hours.penalize(
            HardSoftScore.ONE_SOFT, lambda main, least, most: abs(deviation(main, least, most))
        ).as_constraint("hours"),
        hours.group_by(ConstraintCollectors.sum(deviation))
        .penalize(HardSoftScore.ONE_SOFT, lambda surplus: abs(surplus))
        .as_constraint("relief hours"),
    ]


def main() -> None:
    task = json.load(sys.stdin)
    slots = []
    for kind, quartiles in zip(task["kinds"], task["quartiles"], strict=True):
        jobs = list(enumerate(task["jobs"]))[kind["first"] : kind["stop"]]
        whole = {number: Slot(number, job["subset"], job["paid"], job["paid"]) for number, job in jobs}
        slots.append(whole | {-1: Slot(-1, -1, *quartiles)})
    entries = []
    for number, (driver, start) in enumerate(zip(task["drivers"], task["start"], strict=True)):
        for kind, slot in enumerate(start):
            days, dates = task["days"][driver["subcycle"]][kind], task["dates"][kind][driver["start"]]
            offered = sum(subset[kind] << bit for bit, subset in enumerate(task["offered"]))
            facts = (number, kind == driver["main"], days * SCALE, dates, offered, task["target"] * SCALE)
            entries.append(Entry(len(entries), *facts, list(slots[kind].values()), slots[kind][slot]))
    best = improve(Lists(entries), Entry, constraints, task)
    print(json.dumps([entry.slot.number for entry in best.entries]))


if __name__ == "__main__":
    main()
