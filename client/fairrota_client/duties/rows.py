"""From a table's rows to duties. One duty may take several rows: its pieces, or its activities."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.duties.layout.days import DutyTable
from fairrota_client.duties.times import TimedRow, already_runs, row_pieces, set_times, time_columns
from fairrota_client.notices import notice
from fairrota_client.tables.bare_numbers import time_parsers
from fairrota_client.tables.days import Days, check_duty_id, name_days, weekdays
from fairrota_client.tables.pieces import Piece
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.times import DAY

# What all rows of a duty agree on, and any of them may say.
LABELS = ("depot", "shift", "subset")


class _Key(NamedTuple):
    """What tells one duty's rows from another's."""

    duty: str
    days: Days
    depot: str
    season: str
    service: str


def paid_column(table: Table) -> str:
    """Name the column that gives paid time, or give "" where that comes from start and end."""
    names = ("hours", "platform") if "start" in table.columns else ("hours", "platform", "spread")
    return next((name for name in names if name in table.columns), "")


def is_used(table: Table, name: str) -> bool:
    """Tell whether a column counts. Times, spread and platform time only stand in for a lacking one."""
    if name == "times":
        return not set(table.headings["start"]) & set(table.layout)
    gives_the_end = name == "spread" and "start" in table.columns and "end" not in table.columns
    return name not in ("spread", "platform") or name == paid_column(table) or gives_the_end


def read_duty_rows(duty_table: DutyTable) -> Iterator[tuple[Row, Duty]]:
    """Give each duty of a table, with its first row."""
    table, groups = duty_table.table, _group_by_duty(duty_table)
    for key, timed_rows in groups.items():
        first = timed_rows[0].row
        duty = Duty(
            id=key.duty,
            day_type=key.service or name_days(key.days),
            days=weekdays(key.days),
            season=first["season"],
        )
        needs = (word for each in timed_rows for word in split_words(each.row["needs"]))
        duty.needs.extend(dict.fromkeys(needs))
        for label in LABELS:
            setattr(duty, label, _label(duty, timed_rows, label))
        set_times(duty, timed_rows, paid_column(table))
        yield first, duty
    if joined := [key for key, timed_rows in groups.items() if len(timed_rows) > 1]:
        first, second = (each.row for each in groups[joined[0]][:2])
        notice(
            f"{table.source}: {len(joined)} of the duties take several rows, as {joined[0].duty!r} does "
            f"in rows {first.number} and {second.number}. Each runs from first start to last end."
        )


def _group_by_duty(duty_table: DutyTable) -> dict[_Key, list[TimedRow]]:
    """Gather each duty's rows. A row without an id goes with the row above."""
    table = duty_table.table
    parsers, columns, paid_by = time_parsers(table), time_columns(table), paid_column(table)
    groups = defaultdict(list)
    name = depot = service = season = ""
    for row, days in duty_table.rows:
        if row["duty"] or not name:
            if row["duty"] != name:
                depot = service = ""
            name, season = row.parse("duty", check_duty_id), row["season"]
            depot, service = row["depot"] or depot, row["service_id"] or service
        key = _Key(name, days, depot.casefold(), season.casefold(), service)
        groups[key].append(_timed_row(row, columns, parsers, paid_by))
    return groups


def split_words(text: str) -> list[str]:
    """Give the words of a cell such as `coach artic`, which commas or semicolons may also separate."""
    return re.findall(r"[^\s,;]+", text)


def _label(duty: Duty, timed_rows: list[TimedRow], label: str) -> str:
    rows = [each.row for each in timed_rows if each.row[label]]
    for row in rows:
        if row["duty"] and row[label].casefold() != rows[0][label].casefold():
            raise already_runs(row, duty.id, duty.days[0] - 1, rows[0])
    return rows[0][label] if rows else ""


def _timed_row(
    row: Row, columns: list[tuple[str, str]], parsers: Mapping[str, Callable[[str], int]], paid_by: str
) -> TimedRow:
    if any(name == "end" for name, _ in columns) or not row["start"]:
        pieces = row_pieces(row, columns, parsers["start"])
    else:
        start = row.parse("start", parsers["start"])
        pieces = [Piece(start, start + row.parse("spread", parsers["spread"]))]
    paid = row.parse(paid_by, parsers[paid_by]) if row[paid_by] else None
    if paid and paid > DAY:
        raise row.error(paid_by, f"{row[paid_by]} is more than 24 hours; write paid time as 7:30 or 7.5")
    return TimedRow(row, pieces, paid)
