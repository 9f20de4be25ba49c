"""From a table's rows to duties. One duty may take several rows: its pieces, or its activities."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.errors import BadInput
from fairrota_client.files.days import Days, check_duty_id, name_days, weekdays
from fairrota_client.files.duty_days import DatedTable
from fairrota_client.files.pieces import Piece, placed_after, row_pieces, span, time_columns, time_covered
from fairrota_client.files.table import Row, Table
from fairrota_client.files.text import notice
from fairrota_client.files.time_columns import time_parsers
from fairrota_client.files.times import DAY, format_time
from fairrota_client.files.vocabulary import mentions

# What all rows of a duty agree on, and any of them may say.
LABELS = ("depot", "shift", "subset")

_LONGEST_LIKELY_SPAN = 16 * 60
_MOST_WORK_IN_PIECES = 14 * 60


@dataclass(frozen=True)
class _Line:
    row: Row
    pieces: list[Piece]
    paid: int | None

    @property
    def is_break(self) -> bool:
        return mentions(self.row["activity"], "cells.break")


def paid_column(table: Table) -> str:
    """The column that gives paid time; none where it comes from start and end."""
    names = ("hours", "platform") if "start" in table.columns else ("hours", "platform", "spread")
    return next((name for name in names if name in table.columns), "")


def is_used(table: Table, name: str) -> bool:
    """Spread and platform time count only in place of a column that is lacking."""
    gives_the_end = name == "spread" and "start" in table.columns and "end" not in table.columns
    return name not in ("spread", "platform") or name == paid_column(table) or gives_the_end


def read_duty_rows(dated: DatedTable) -> Iterator[tuple[Row, Duty]]:
    """Each duty, with its first row."""
    table = dated.table
    parsers, columns, paid_by = time_parsers(table), time_columns(table), paid_column(table)
    groups: dict[tuple[str, Days, str, str], list[_Line]] = defaultdict(list)
    name = depot = service = ""
    for row, days in dated.rows:
        if row["duty"] or not name:
            same = name == row["duty"]
            name = row.parse("duty", check_duty_id)
            depot, service = row["depot"] or depot * same, row["service_id"] or service * same
        groups[name, days, depot.casefold(), service].append(_read_line(row, columns, parsers, paid_by))
    for (name, days, _, service), lines in groups.items():
        duty = Duty(id=name, day_type=service or name_days(days), days=weekdays(days))
        for label in LABELS:
            setattr(duty, label, next(filter(None, (line.row[label] for line in lines)), ""))
        _set_times(duty, lines, paid_by)
        yield lines[0].row, duty
    if joined := [(key[0], lines) for key, lines in groups.items() if len(lines) > 1]:
        name, lines = joined[0]
        notice(
            f"{table.source}: {len(joined)} of the duties take several rows, as {name!r} does in rows "
            f"{lines[0].row.number} and {lines[1].row.number}. Each runs from first start to last end."
        )


def already_runs(row: Row, name: str, day: int, first: Row) -> BadInput:
    place = f"row {first.number}" if first.source == row.source else f"{first.source}, row {first.number}"
    return row.error("duty", f"{name!r} already runs on {name_days((day,))}, in {place}")


def _read_line(
    row: Row, columns: list[tuple[str, str]], parsers: Mapping[str, Callable[[str], int]], paid_by: str
) -> _Line:
    if any(name == "end" for name, _ in columns) or not row["start"]:
        pieces = row_pieces(row, columns, parsers["start"])
    else:
        start = row.parse("start", parsers["start"])
        pieces = [Piece(start, start + row.parse("spread", parsers["spread"]))]
    paid = row.parse(paid_by, parsers[paid_by]) if row[paid_by] else None
    if paid and paid > DAY:
        raise row.error(paid_by, f"{row[paid_by]} is more than 24 hours; write paid time as 7:30 or 7.5")
    return _Line(row, pieces, paid)


def _set_times(duty: Duty, lines: list[_Line], paid_by: str) -> None:
    row = lines[0].row
    if not any(line.pieces for line in lines):
        for line in lines[1:]:
            if line.row["duty"] or line.paid is not None:
                raise _repeated(duty, line, lines[0])
        if lines[0].paid is None:
            raise row.error(paid_by or "start", "is empty")
        duty.paid_minutes = lines[0].paid
        return
    lines, pieces = _joined(duty, lines)
    start, end = span(pieces)
    paid = _paid(lines, pieces, paid_by)
    if start == end and (not paid_by or paid > DAY // 2):
        end, paid = start + DAY, paid or DAY
        notice(f"{row.source}, row {row.number}: {duty.id!r} ends when it starts, so it lasts 24 hours.")
    elif start == end and paid:
        advice = f"write {format_time(start + DAY)} for a whole day, or leave start and end empty"
        raise row.error("end", f"is the same as the start, though {format_time(paid)} is paid; {advice}")
    elif end - start > _LONGEST_LIKELY_SPAN and end >= DAY and not row["end"].startswith(str(end // 60)):
        notice(
            f"{row.source}, row {row.number}: {format_time(end % DAY)} is taken to be on the next day. "
            "Is it PM?"
        )
    if start >= 2 * DAY:
        raise row.error("start", f"{row['start']} is 48:00 or later")
    if end - start > DAY:
        raise row.error("end", f"{format_time(end)} is more than 24 hours after the start")
    duty.start_minute, duty.end_minute, duty.paid_minutes = start, end, paid


def _joined(duty: Duty, lines: list[_Line]) -> tuple[list[_Line], list[Piece]]:
    """The lines that count, and their pieces. A first line that takes in the others stands for the duty."""
    head, *rest = (line for line in lines if line.pieces)
    for line in lines[1:]:
        if line.row["duty"] and line.paid is not None and not line.pieces:
            raise _repeated(duty, line, lines[0])
    whole, pieces = span(head.pieces), list(head.pieces)
    work, is_itemised = [] if head.is_break else list(pieces), False
    for line in rest:
        own = [placed_after(pieces, piece) for piece in line.pieces]
        is_inside = span([whole, *own]) == whole and (line.row["activity"] or not line.row["duty"])
        looks_like_a_duty = line.row["day_type"] and line.paid and not line.row["activity"]
        overlaps = time_covered(pieces + own) < time_covered(pieces) + time_covered(own)
        if overlaps and (not is_inside or looks_like_a_duty):
            raise _repeated(duty, line, head)
        is_itemised |= overlaps
        pieces += own
        work += [] if line.is_break else own
    if rest and time_covered(work) > _MOST_WORK_IN_PIECES and not is_itemised:
        raise _repeated(duty, rest[0], head)
    if is_itemised and span(pieces) == whole:
        return lines[: lines.index(head) + 1], head.pieces
    return lines, work if len(work) > 1 else pieces


def _paid(lines: list[_Line], pieces: list[Piece], paid_by: str) -> int:
    """The hours of several rows are added, unless each row repeats those of the whole duty."""
    covered = time_covered(pieces)
    if not paid_by:
        return covered
    if totals := [
        line.paid for line in lines if line.paid is not None and not line.pieces and line is lines[0]
    ]:
        return totals[0]
    timed = [line for line in lines if line.pieces]
    given = [line.paid for line in timed if line.paid is not None and (len(timed) == 1 or not line.is_break)]
    given = given or [line.paid for line in lines if line.paid is not None][:1]
    if not given:
        raise lines[0].row.error(paid_by, "is empty")
    # The last row may also hold the total of those above it.
    readings = [
        sum(given),
        *([given[-1]] if len(set(given)) == 1 or given[-1] > max(p.length for p in pieces) else []),
    ]
    return min(readings, key=lambda paid: abs(paid - covered))


def _repeated(duty: Duty, line: _Line, first: _Line) -> BadInput:
    if not line.row["duty"]:
        return line.row.error("duty", f"is empty, and the row is no part of {duty.id!r} above it")
    return already_runs(line.row, duty.id, duty.days[0] - 1, first.row)
