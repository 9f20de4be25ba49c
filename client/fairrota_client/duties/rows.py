"""From a table's rows to duties. One duty may take several rows: its pieces, or its activities."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.duties.days import DatedTable
from fairrota_client.duties.pieces import Piece, row_pieces, time_columns
from fairrota_client.duties.times import Line, already_runs, set_times
from fairrota_client.tables.days import Days, check_duty_id, name_days, weekdays
from fairrota_client.tables.formats.text import notice
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.time_columns import time_parsers
from fairrota_client.tables.times import DAY

# What all rows of a duty agree on, and any of them may say.
LABELS = ("depot", "shift", "subset")


def paid_column(table: Table) -> str:
    """The column that gives paid time; none where it comes from start and end."""
    names = ("hours", "platform") if "start" in table.columns else ("hours", "platform", "spread")
    return next((name for name in names if name in table.columns), "")


def is_used(table: Table, name: str) -> bool:
    """Times, spread and platform time count only in place of a column that is lacking."""
    if name == "times":
        return not set(table.headings["start"]) & set(table.layout)
    gives_the_end = name == "spread" and "start" in table.columns and "end" not in table.columns
    return name not in ("spread", "platform") or name == paid_column(table) or gives_the_end


def read_duty_rows(dated: DatedTable) -> Iterator[tuple[Row, Duty]]:
    """Each duty, with its first row."""
    table = dated.table
    parsers, columns, paid_by = time_parsers(table), time_columns(table), paid_column(table)
    groups: dict[tuple[str, Days, str, str, str], list[Line]] = defaultdict(list)
    name = depot = service = season = ""
    for row, days in dated.rows:
        if row["duty"] or not name:
            same = name == row["duty"]
            name = row.parse("duty", check_duty_id)
            depot, service = row["depot"] or depot * same, row["service_id"] or service * same
            season = row["season"]
        key = name, days, depot.casefold(), season.casefold(), service
        groups[key].append(_read_line(row, columns, parsers, paid_by))
    for (name, days, *_, service), lines in groups.items():
        duty = Duty(id=name, day_type=service or name_days(days), days=weekdays(days))
        duty.season = lines[0].row["season"]
        duty.needs.extend(dict.fromkeys(word for line in lines for word in split_words(line.row["needs"])))
        for label in LABELS:
            setattr(duty, label, _label(duty, lines, label))
        set_times(duty, lines, paid_by)
        yield lines[0].row, duty
    if joined := [(key[0], lines) for key, lines in groups.items() if len(lines) > 1]:
        name, lines = joined[0]
        notice(
            f"{table.source}: {len(joined)} of the duties take several rows, as {name!r} does in rows "
            f"{lines[0].row.number} and {lines[1].row.number}. Each runs from first start to last end."
        )


def split_words(text: str) -> list[str]:
    """The words of a cell such as `coach artic`. People also put commas or semicolons between them."""
    return re.findall(r"[^\s,;]+", text)


def _label(duty: Duty, lines: list[Line], label: str) -> str:
    rows = [line.row for line in lines if line.row[label]]
    for row in rows:
        if row["duty"] and row[label].casefold() != rows[0][label].casefold():
            raise already_runs(row, duty.id, duty.days[0] - 1, rows[0])
    return rows[0][label] if rows else ""


def _read_line(
    row: Row, columns: list[tuple[str, str]], parsers: Mapping[str, Callable[[str], int]], paid_by: str
) -> Line:
    if any(name == "end" for name, _ in columns) or not row["start"]:
        pieces = row_pieces(row, columns, parsers["start"])
    else:
        start = row.parse("start", parsers["start"])
        pieces = [Piece(start, start + row.parse("spread", parsers["spread"]))]
    paid = row.parse(paid_by, parsers[paid_by]) if row[paid_by] else None
    if paid and paid > DAY:
        raise row.error(paid_by, f"{row[paid_by]} is more than 24 hours; write paid time as 7:30 or 7.5")
    return Line(row, pieces, paid)
