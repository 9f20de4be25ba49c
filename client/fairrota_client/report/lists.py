"""The task lists, grouped by compatible subset."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from fairrota.v1.roster_pb2 import DRIVER_KIND_RELIEF, ListEntry, TaskList


@dataclass(frozen=True)
class Subset:
    name: str
    period_types: list[str]
    lists: list[TaskList]
    relief: list[TaskList]


def subsets(lists: Sequence[TaskList]) -> list[Subset]:
    grouped = defaultdict(list)
    for task_list in lists:
        grouped[task_list.subset].append(task_list)
    return [
        Subset(
            name,
            period_types([each for each in members if each.kind != DRIVER_KIND_RELIEF]),
            [each for each in members if each.kind != DRIVER_KIND_RELIEF],
            [each for each in members if each.kind == DRIVER_KIND_RELIEF],
        )
        for name, members in grouped.items()
    ]


def period_types(lists: Sequence[TaskList]) -> list[str]:
    """In the order of the lists' own entries, though no one list need have them all."""
    order: list[str] = []
    for names in dict.fromkeys(tuple(entry.period_type for entry in each.entries) for each in lists):
        for place, name in enumerate(names):
            if name not in order:
                later = [order.index(other) for other in names[place:] if other in order]
                order.insert(min(later, default=len(order)), name)
    return order


def entries(task_list: TaskList, names: Sequence[str]) -> list[ListEntry | None]:
    by_name = {entry.period_type: entry for entry in task_list.entries}
    return [by_name.get(name) for name in names]


def starters(task_list: TaskList) -> list[str]:
    """For each week of a rotating list, who works it in week 1."""
    by_week = {driver.start_week: driver.driver for driver in task_list.drivers}
    return [by_week.get(week, "") for week in range(1, len(task_list.weeks) + 1)]
