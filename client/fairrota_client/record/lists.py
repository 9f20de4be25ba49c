"""lists.csv: the task lists as they are offered to drivers."""

from collections.abc import Sequence

from fairrota.v1.roster_pb2 import ListEntry, TaskList
from fairrota_client.inputs.rosters.files import kind_name
from fairrota_client.tables.days import DAYS
from fairrota_client.tables.output import csv_text

_NAMING = ("list", "kind", "subset", "subcycle", "driver", "start_week")
_HOURS = ("hours", "deviation_h")


def lists_csv(lists: Sequence[TaskList]) -> str:
    return _rotating_csv(lists) if any(task_list.weeks for task_list in lists) else _fixed_csv(lists)


def _fixed_csv(lists: Sequence[TaskList]) -> str:
    """A row for each list, with a column for each period type."""
    fullest_first = sorted(lists, key=lambda task_list: -len(task_list.entries))
    period_types = list(dict.fromkeys(entry.period_type for each in fullest_first for entry in each.entries))
    rows = []
    for task_list in lists:
        entries = task_list.entries
        duties = {entry.period_type: "(floating)" if entry.floating else entry.duty for entry in entries}
        shares = "; ".join(_sharing(entry) for entry in entries if entry.shared_with)
        borrows = "; ".join(entry.period_type for entry in entries if entry.borrowed)
        cells = [duties.get(name, "") for name in period_types]
        rows.append([*_naming(task_list, 0), *cells, *_hours(task_list), shares, borrows])
    return csv_text([*_NAMING, *period_types, *_HOURS, "shares", "borrows"], rows)


def _rotating_csv(lists: Sequence[TaskList]) -> str:
    """A row for each week of each list, with the driver who starts on it."""
    rows = (
        [*_naming(task_list, place), *task_list.weeks[driver.start_week - 1].days, *_hours(task_list)]
        for task_list in lists
        for place, driver in sorted(enumerate(task_list.drivers), key=lambda pair: pair[1].start_week)
    )
    return csv_text([*_NAMING, *DAYS, *_HOURS], rows)


def _naming(task_list: TaskList, place: int) -> list[object]:
    driver = task_list.drivers[place]
    kind = kind_name(task_list.kind)
    return [task_list.name, kind, task_list.subset, task_list.subcycle, driver.driver, driver.start_week]


def _hours(task_list: TaskList) -> list[float]:
    return [round(minutes / 60, 2) + 0.0 for minutes in (task_list.paid_minutes, task_list.deviation_minutes)]


def _sharing(entry: ListEntry) -> str:
    return f"{entry.period_type} with {' and '.join(entry.shared_with)}"
