"""A duty's start, end and paid time, from its one row or from those of its pieces or activities."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.tables.columns import piece_number
from fairrota_client.tables.days import days_of, name_days
from fairrota_client.tables.layout.rows import either_of
from fairrota_client.tables.pieces import Piece, placed_after, span, time_covered
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.times import DAY, format_time
from fairrota_client.tables.vocabulary import mentions

_LONGEST_LIKELY_SPAN = 16 * 60
_MOST_WORK_IN_PIECES = 14 * 60
# The furthest that signing on and leaving the depot, say, are taken to lie apart.
_LONGEST_PREPARATION = 3 * 60
_ZERO = re.compile(r"[0:.,h]+")


@dataclass(frozen=True)
class TimedRow:
    """A row of a duty, with its pieces of work and its paid minutes, if it gives them."""

    row: Row
    pieces: list[Piece]
    paid: int | None

    @property
    def is_break(self) -> bool:
        return bool(self.row["activity"]) and mentions(self.row["activity"], "cells.break")


def time_columns(table: Table) -> list[tuple[str, str]]:
    """Give each (`start` or `end`, heading) in the day's order: by the pieces' numbers, or left to right."""
    starts, ends = (table.headings.get(name, ()) for name in ("start", "end"))
    columns = [("start", heading) for heading in starts] + [("end", heading) for heading in ends]
    numbers = sorted(map(piece_number, starts))
    if numbers == sorted(set(map(piece_number, ends))) and len(starts) == len(ends):
        return sorted(columns, key=lambda each: piece_number(each[1]))
    if len(starts) == 1 or len(ends) == 1:
        return columns
    return sorted(columns, key=lambda each: table.layout.index(each[1]))


def row_pieces(row: Row, columns: Sequence[tuple[str, str]], clock: Callable[[str], int]) -> list[Piece]:
    """Read a row's pieces. Of neighbouring starts the earliest counts, and of such ends the latest."""
    filled = _worked_columns(row, columns)
    if filled and filled[0][0] != "start":
        raise row.error("start", "is empty")
    if filled and filled[-1][0] != "end":
        raise row.error("end", "is empty")
    neighbours = groupby(filled, key=lambda each: each[0])
    times = [_outermost(row, name, [heading for _, heading in group], clock) for name, group in neighbours]
    pieces: list[Piece] = []
    for start, end in zip(times[::2], times[1::2], strict=True):
        if end < start:
            end = start + (end - start) % DAY
        pieces.append(placed_after(pieces, Piece(start, end)))
    return pieces


def _worked_columns(row: Row, columns: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """Give the filled columns, without the 0:00 to 0:00 that a spreadsheet shows for a piece not worked."""
    filled = [(name, heading) for name, heading in columns if row.repeated[heading]]
    if len(filled) <= 2:
        return filled
    idle = set()
    for (first, start), (second, end) in pairwise(filled):
        is_zero = _ZERO.fullmatch(row.repeated[start]) and _ZERO.fullmatch(row.repeated[end])
        if (first, second) == ("start", "end") and is_zero:
            idle |= {(first, start), (second, end)}
    return [each for each in filled if each not in idle]


def _outermost(row: Row, name: str, headings: list[str], clock: Callable[[str], int]) -> int:
    """Give the earliest of several starts or the latest of several ends, which may straddle midnight."""
    times = [row.parse(name, clock, row.repeated[heading]) for heading in headings]
    offsets = [(time - times[0] + DAY // 2) % DAY - DAY // 2 for time in times]
    if max(offsets) - min(offsets) > _LONGEST_PREPARATION:
        raise either_of(row, name, headings)
    time = times[0] + (min(offsets) if name == "start" else max(offsets))
    return time if time >= 0 else time + DAY


def set_times(duty: Duty, timed_rows: list[TimedRow], paid_by: str) -> None:
    """Set a duty's start, end and paid time from its rows. `paid_by` names the column of paid time."""
    row = timed_rows[0].row
    if not any(each.pieces for each in timed_rows):
        for each in timed_rows[1:]:
            if each.row["duty"] or each.paid is not None:
                raise _repeated(duty, each, timed_rows[0])
        if timed_rows[0].paid is None:
            raise row.error(paid_by or "start", "is empty")
        duty.paid_minutes = timed_rows[0].paid
        return
    timed_rows, pieces = _joined(duty, timed_rows)
    start, end = span(pieces)
    paid = _paid(timed_rows, pieces, paid_by)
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


def _joined(duty: Duty, timed_rows: list[TimedRow]) -> tuple[list[TimedRow], list[Piece]]:
    """Give the rows that count, and their pieces. A first row that takes in the others is the duty's."""
    head, *rest = (each for each in timed_rows if each.pieces)
    for each in timed_rows[1:]:
        if each.row["duty"] and each.paid is not None and not each.pieces:
            raise _repeated(duty, each, timed_rows[0])
    whole, pieces = span(head.pieces), list(head.pieces)
    work = [] if head.is_break else list(pieces)
    is_itemised = False
    for each in rest:
        own = [placed_after(pieces, piece) for piece in each.pieces]
        is_inside = span([whole, *own]) == whole and (each.row["activity"] or not each.row["duty"])
        looks_like_a_duty = each.row["day_type"] and each.paid and not each.row["activity"]
        overlaps = time_covered(pieces + own) < time_covered(pieces) + time_covered(own)
        if overlaps and (not is_inside or looks_like_a_duty):
            raise _repeated(duty, each, head)
        is_itemised |= overlaps
        pieces += own
        if not each.is_break:
            work += own
    if rest and time_covered(work) > _MOST_WORK_IN_PIECES and not is_itemised:
        raise _repeated(duty, rest[0], head)
    if is_itemised and span(pieces) == whole:
        return timed_rows[: timed_rows.index(head) + 1], head.pieces
    return timed_rows, work if len(work) > 1 else pieces


def _paid(timed_rows: list[TimedRow], pieces: list[Piece], paid_by: str) -> int:
    """Give a duty's paid minutes. Those of several rows are added, unless a row has the whole duty's."""
    covered, first = time_covered(pieces), timed_rows[0]
    if not paid_by:
        return covered
    if first.paid is not None and not first.pieces:
        return first.paid
    timed = [each for each in timed_rows if each.pieces]
    worked = [each for each in timed if not each.is_break] or timed
    given = [each.paid for each in worked if each.paid is not None]
    if not given:
        given = [each.paid for each in timed_rows if each.paid is not None and not each.is_break][:1]
    if not given:
        raise first.row.error(paid_by, "is empty")
    paid, last = sum(given), given[-1]
    last_may_be_total = len(set(given)) == 1 or last > max(piece.length for piece in pieces)
    if last_may_be_total and abs(last - covered) < abs(paid - covered):
        paid = last
    counted = time_covered(piece for each in worked if each.paid is not None for piece in each.pieces)
    blank = [each for each in worked if each.paid is None]
    if blank and paid <= counted < covered and counted - paid < covered - counted:
        raise blank[0].row.error(paid_by, "is empty, and the duty's other rows give only their own hours")
    return paid


def _repeated(duty: Duty, later: TimedRow, first: TimedRow) -> BadInput:
    if not later.row["duty"]:
        return later.row.error("duty", f"is empty, and the row is no part of {duty.id!r} above it")
    return already_runs(later.row, duty.id, days_of(duty)[0], first.row)


def already_runs(row: Row, name: str, day: int, first: Row) -> BadInput:
    place = f"row {first.number}" if first.source == row.source else f"{first.source}, row {first.number}"
    return row.error("duty", f"{name!r} already runs on {name_days((day,))}, in {place}")
