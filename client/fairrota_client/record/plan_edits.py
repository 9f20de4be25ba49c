"""What a planner has changed in a plan's roster.csv since the search wrote it, and the plan's locked days."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fairrota.v1.roster_pb2 import DriverRoster, TaskList
from fairrota_client.errors import BadInput
from fairrota_client.model.plan import Plan
from fairrota_client.notices import notice
from fairrota_client.record.json_files import read_json
from fairrota_client.tables.days import OFF, days_of

# By driver, some days of their cycle, counted from 0.
DaysByDriver = dict[str, set[int]]
# What the search gave on a day. None stands for a working day whose work was not recorded.
Planned = Sequence[str | None]


def cells_of(driver: DriverRoster) -> list[str]:
    return [cell for week in driver.weeks for cell in week.days]


def stored_for_edits(plan: Plan, locked: Mapping[str, set[int]]) -> dict[str, Any]:
    """Give what plan.json needs for `edited_and_locked_days`. A rotating list has its own work."""
    rotating = {each.driver for task_list in plan.lists if task_list.weeks for each in task_list.drivers}
    work = {each.driver: cells_of(each) for each in plan.roster.drivers if each.driver not in rotating}
    stored = {"work": work, "locked_days": {driver: sorted(days) for driver, days in locked.items()}}
    return {key: value for key, value in stored.items() if value}


def edited_and_locked_days(plan: Plan, folder: Path) -> tuple[DaysByDriver, DaysByDriver]:
    """Give the days that differ from what the search gave, and those that were locked for that search."""
    path = folder / "plan.json"
    stored = read_json(path)
    try:
        work = {driver: list(map(str, cells)) for driver, cells in stored.get("work", {}).items() if cells}
        kept = {driver: set(map(int, days)) for driver, days in stored.get("locked_days", {}).items()}
        now = {driver.driver: cells_of(driver) for driver in plan.roster.drivers}
        planned = {**dict(_of_lists(plan, now, work)), **work}
    except (AttributeError, IndexError, TypeError, ValueError) as error:
        raise BadInput(f"{path}: is damaged in its work, lists or locked days: {error}") from None
    if any(None in days for days in planned.values()):
        notice(
            f"{path} is of an earlier release, and lacks the work of relief drivers and floating entries. "
            "Edits to that are kept as other work is; to be sure of one, give --lock."
        )
    edited: DaysByDriver = {}
    locked: DaysByDriver = {}
    for driver, earlier in _earlier_names(now, planned).items():
        before = planned[earlier]
        cells = [(day, cell, before[day % len(before)]) for day, cell in enumerate(now[driver])]
        edited[driver] = {day for day, cell, was in cells if (cell != was if was else cell == OFF)}
        locked[driver] = {day for day, _, _ in cells if day % len(before) in kept.get(earlier, ())}
    return edited, locked


def _earlier_names(now: Mapping[str, Sequence[str]], planned: Mapping[str, Planned]) -> dict[str, str]:
    """Give each driver's name in the search. One who was renamed had the line that is most like theirs."""
    names = {driver: driver for driver in now if driver in planned}
    gone = [driver for driver in planned if driver not in now]
    for driver, cells in now.items():
        if driver not in names and gone:
            alike = {name: sum(map(str.__eq__, cells, map(str, planned[name]))) for name in gone}
            names[driver] = max(gone, key=alike.__getitem__)
            gone.remove(names[driver])
    return names


def _of_lists(
    plan: Plan, now: Mapping[str, Sequence[str]], recorded: Mapping[str, Planned]
) -> Iterator[tuple[str, Planned]]:
    """Yield the work of each driver who is not `recorded`, as far as their list tells it."""
    runs_on = {(duty.id, day) for duty in plan.problem.duties for day in days_of(duty)}
    for task_list in plan.lists:
        for each in (each for each in task_list.drivers if each.driver not in recorded):
            weeks = task_list.weeks or plan.problem.rotation.subcycles[task_list.subcycle - 1].weeks
            start = each.start_week - 1
            days = [cell for week in (*weeks[start:], *weeks[:start]) for cell in week.days]
            if task_list.weeks:
                yield each.driver, days
            else:
                yield each.driver, _of_entries(task_list, days, now.get(each.driver, ()), runs_on)


def _of_entries(
    task_list: TaskList, shifts: Sequence[str], cells: Sequence[str], runs_on: set[tuple[str, int]]
) -> Planned:
    """Lay a fixed list on its days off. Of its duties that run on a day, that day has the one most worked."""
    duties = [entry.duty for entry in task_list.entries if entry.duty]
    floats = len(duties) < len(task_list.entries)
    worked = Counter((shifts[day % len(shifts)], day % 7, cell) for day, cell in enumerate(cells))
    planned: list[str | None] = []
    for day, shift in enumerate(shifts):
        counts = {duty: worked[shift, day % 7, duty] for duty in duties if (duty, day % 7) in runs_on}
        duty = max(counts, key=counts.__getitem__, default=None)
        is_sure = duty and (counts[duty] > 1 or not (floats or len(set(shifts)) > 2))
        planned.append(OFF if shift == OFF else duty if is_sure else None)
    return planned
