"""A duty's start, end and paid time, from its one row or from those of its pieces or activities."""

from dataclasses import dataclass

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.duties.pieces import Piece, placed_after, span, time_covered
from fairrota_client.errors import BadInput
from fairrota_client.tables.days import name_days
from fairrota_client.tables.formats.text import notice
from fairrota_client.tables.table import Row
from fairrota_client.tables.times import DAY, format_time
from fairrota_client.tables.vocabulary import mentions

_LONGEST_LIKELY_SPAN = 16 * 60
_MOST_WORK_IN_PIECES = 14 * 60


@dataclass(frozen=True)
class Line:
    row: Row
    pieces: list[Piece]
    paid: int | None

    @property
    def is_break(self) -> bool:
        return bool(self.row["activity"]) and mentions(self.row["activity"], "cells.break")


def set_times(duty: Duty, lines: list[Line], paid_by: str) -> None:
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


def _joined(duty: Duty, lines: list[Line]) -> tuple[list[Line], list[Piece]]:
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


def _paid(lines: list[Line], pieces: list[Piece], paid_by: str) -> int:
    """The hours of several rows are added, unless each row repeats those of the whole duty."""
    covered = time_covered(pieces)
    if not paid_by:
        return covered
    if lines[0].paid is not None and not lines[0].pieces:
        return lines[0].paid
    timed = [line for line in lines if line.pieces]
    worked = [line for line in timed if not line.is_break] or timed
    given = [line.paid for line in worked if line.paid is not None]
    given = given or [line.paid for line in lines if line.paid is not None and not line.is_break][:1]
    if not given:
        raise lines[0].row.error(paid_by, "is empty")
    # The last row may also hold the total of those above it.
    may_be_total = len(set(given)) == 1 or given[-1] > max(piece.length for piece in pieces)
    paid = min([sum(given), *given[-1:] * may_be_total], key=lambda reading: abs(reading - covered))
    counted = time_covered(piece for line in worked if line.paid is not None for piece in line.pieces)
    blank = [line for line in worked if line.paid is None]
    if blank and paid <= counted < covered and counted - paid < covered - counted:
        raise blank[0].row.error(paid_by, "is empty, and the duty's other rows give only their own hours")
    return paid


def _repeated(duty: Duty, line: Line, first: Line) -> BadInput:
    if not line.row["duty"]:
        return line.row.error("duty", f"is empty, and the row is no part of {duty.id!r} above it")
    return already_runs(line.row, duty.id, duty.days[0] - 1, first.row)


def already_runs(row: Row, name: str, day: int, first: Row) -> BadInput:
    place = f"row {first.number}" if first.source == row.source else f"{first.source}, row {first.number}"
    return row.error("duty", f"{name!r} already runs on {name_days((day,))}, in {place}")
