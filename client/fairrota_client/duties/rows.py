"""From a table's rows to duties. One duty may take several rows: its pieces, or its activities."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.duties.layout.days import DutyTable
from fairrota_client.duties.times import TimedRow, already_runs, row_pieces, set_times, time_columns
from fairrota_client.notices import notice
from fairrota_client.tables.bare_numbers import time_parsers
from fairrota_client.tables.columns import Column
from fairrota_client.tables.days import Days, check_duty_id, days_of, name_days, weekdays
from fairrota_client.tables.folding import fold
from fairrota_client.tables.pieces import Piece
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.times import DAY
from fairrota_client.tables.vocabulary import folded, split_words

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
        return not set(table.headings["start"]) & set(table.all_headings)
    gives_the_end = name == "spread" and "start" in table.columns and "end" not in table.columns
    return name not in ("spread", "platform") or name == paid_column(table) or gives_the_end


def read_duty_rows(duty_table: DutyTable) -> Iterator[tuple[Row, Duty]]:
    """Give each duty of a table, with its first row."""
    table, groups = duty_table.table, _group_by_duty(duty_table)
    parsers, columns, paid_by = time_parsers(table), time_columns(table), paid_column(table)
    pay_rows = (rows[-1] for rows in groups.values() if len(rows) > 1 and rows[-1][paid_by])
    has_pay_below = 2 * sum(not any(row.repeated.values()) for row in pay_rows) > len(groups)
    for key, rows in groups.items():
        completed = _completed(rows, table)
        timed_rows = [
            replace(_timed_row(row, columns, parsers, paid_by), is_completed=row is not written)
            for row, written in zip(completed, rows, strict=True)
        ]
        day_type = key.service or name_days(key.days)
        duty = Duty(id=key.duty, day_type=day_type, days=weekdays(key.days), season=rows[0]["season"])
        duty.needs.extend(dict.fromkeys(word for row in rows for word in split_words(row["needs"])))
        for label in LABELS:
            setattr(duty, label, _label(duty, rows, label))
        set_times(duty, timed_rows, paid_by, has_pay_below=has_pay_below)
        yield rows[0], duty
    _notice_several_rows(table, groups)


def _notice_several_rows(table: Table, groups: Mapping[_Key, list[Row]]) -> None:
    """Give notice of the odd duty of several rows, which may be a slip. Where most are, it is the layout."""
    joined = [key for key, rows in groups.items() if len(rows) > 1]
    if joined and (len(joined) == 1 or 2 * len(joined) <= len(groups)):
        first, second = groups[joined[0]][:2]
        notice(
            f"{table.source}: {len(joined)} of the duties take several rows, as {joined[0].duty!r} does "
            f"in rows {first.number} and {second.number}. Each runs from first start to last end."
        )


def _group_by_duty(duty_table: DutyTable) -> dict[_Key, list[Row]]:
    """Gather each duty's rows. A row without an id goes with the row above."""
    groups = defaultdict(list)
    name = depot = service = season = ""
    for row, days in duty_table.rows:
        if row["duty"] or not name:
            if row["duty"] != name:
                depot = service = ""
            name, season = row.parse("duty", check_duty_id), row["season"]
            depot, service = row["depot"] or depot, row["service_id"] or service
        groups[_Key(name, days, depot.casefold(), season.casefold(), service)].append(row)
    return groups


def _completed(rows: list[Row], table: Table) -> list[Row]:
    """Let a row that only starts run to the duty's next time, and one that only ends run from its last.

    A lone start before a row with its own start may be a piece whose end was forgotten. So it is
    completed only where the rows give one paid time for the whole duty.
    """
    if len(rows) < 2 or not {"start", "end"} <= table.columns:
        return rows
    starts, ends = table.headings["start"], table.headings["end"]
    times = [(_first_filled(row, starts), _first_filled(row, ends[::-1])) for row in rows]
    pay = {row[paid_column(table)] for row in rows} - {""}
    if len(pay) != 1 and not any(end and not start for start, end in times):
        return rows
    completed = []
    for index, (row, (start, end)) in enumerate(zip(rows, times, strict=True)):
        if start and not end:
            later = next((time for pair in times[index + 1 :] for time in pair if time), "")
            row = replace(row, repeated={**row.repeated, ends[-1]: later})
        elif end and not start:
            earlier = next((pair for pair in reversed(times[:index]) if any(pair)), None)
            # An earlier row that only starts has been run up to this end already.
            row = replace(row, repeated={**row.repeated, starts[0]: (earlier[1] or end) if earlier else ""})
        completed.append(row)
    return completed


def _first_filled(row: Row, headings: Sequence[str]) -> str:
    return next((row.repeated[heading] for heading in headings if row.repeated[heading]), "")


def _label(duty: Duty, rows: list[Row], label: str) -> str:
    filled = [row for row in rows if row[label]]
    for row in filled:
        if row["duty"] and row[label].casefold() != filled[0][label].casefold():
            raise already_runs(row, duty.id, days_of(duty)[0], filled[0])
    return filled[0][label] if filled else ""


def _timed_row(
    row: Row, columns: list[tuple[Column, str]], parsers: Mapping[str, Callable[[str], int]], paid_by: str
) -> TimedRow:
    times = {fold(text) for text in row.repeated.values() if text}
    if row[paid_by] and times <= folded("cells.reserve"):
        pieces = []  # a spare duty is paid, and has no times of its own
    elif any(column.name == "end" for column, _ in columns) or not row["start"]:
        pieces = row_pieces(row, columns, parsers["start"])
    else:
        start = row.parse("start", parsers["start"])
        pieces = [Piece(start, start + row.parse("spread", parsers["spread"]))]
    paid = row.parse(paid_by, parsers[paid_by]) if row[paid_by] else None
    if paid and paid > DAY:
        raise row.error(paid_by, f"{row[paid_by]} is more than 24 hours; write paid time as 7:30 or 7.5")
    return TimedRow(row, pieces, paid)
