"""A duty's start, end and paid time, from its one row or from those of its pieces or activities."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice, quoted
from fairrota_client.tables.columns import Column, piece_number
from fairrota_client.tables.days import days_of, name_days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.layout.rows import either_of, says_total
from fairrota_client.tables.pieces import Piece, placed_after, span, time_covered
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.times import DAY, format_time
from fairrota_client.tables.vocabulary import is_paid, mentions

_LONGEST_LIKELY_SPAN = 16 * 60
_MOST_WORK_IN_PIECES = 14 * 60
# The furthest that signing on and leaving the depot, say, are taken to lie apart.
_LONGEST_PREPARATION = 3 * 60
_ZERO = re.compile(r"[0:.,h]+")
_FILL_IN = "Write the time in it, or empty both for a duty without times"
# The most by which a row that sums up a single other is taken to begin earlier or end later.
_LONGEST_SIGNING_ON = 90


@dataclass(frozen=True)
class TimedRow:
    """A row of a duty, with its pieces of work and its paid minutes, if it gives them."""

    row: Row
    pieces: list[Piece]
    paid: int | None
    # Whether its start or its end was taken from another row.
    is_completed: bool = False

    @property
    def is_break(self) -> bool:
        activity = self.row["activity"]
        return bool(activity) and mentions(activity, "cells.break") and not is_paid(activity)


def time_columns(table: Table) -> list[tuple[Column, str]]:
    """Give each heading of a start or an end in the day's order: by the pieces' numbers, or left to right."""
    starts, ends = (table.headings.get(name, ()) for name in ("start", "end"))
    columns = [(table.declared["start"], heading) for heading in starts]
    columns += [(table.declared["end"], heading) for heading in ends]
    numbers = sorted(map(piece_number, starts))
    if numbers == sorted(set(map(piece_number, ends))) and len(starts) == len(ends):
        return sorted(columns, key=lambda each: piece_number(each[1]))
    if len(starts) == 1 or len(ends) == 1:
        return columns
    return sorted(columns, key=lambda each: table.all_headings.index(each[1]))


def row_pieces(row: Row, columns: Sequence[tuple[Column, str]], clock: Callable[[str], int]) -> list[Piece]:
    """Read a row's pieces. Of neighbouring starts the earliest counts, and of such ends the latest."""
    filled = _worked_columns(row, columns)
    if filled and filled[0][0].name != "start":
        raise row.error("start", f"is empty, and the row has an end. {_FILL_IN}")
    if filled and filled[-1][0].name != "end":
        raise row.error("end", f"is empty, and the row has a start. {_FILL_IN}")
    times = []
    for _, group in groupby(filled, key=lambda each: each[0].name):
        neighbours = list(group)
        times.append(_outermost(row, neighbours[0][0], [heading for _, heading in neighbours], clock))
    pieces: list[Piece] = []
    for start, end in zip(times[::2], times[1::2], strict=True):
        if end < start:
            end = start + (end - start) % DAY
        pieces.append(placed_after(pieces, Piece(start, end)))
    return pieces


def _worked_columns(row: Row, columns: Sequence[tuple[Column, str]]) -> list[tuple[Column, str]]:
    """Give the filled columns, without the 0:00 to 0:00 that a spreadsheet shows for a piece not worked."""
    filled = [(column, heading) for column, heading in columns if row.repeated[heading]]
    if len(filled) <= 2:
        return filled
    idle = set()
    for (first, start), (second, end) in pairwise(filled):
        is_zero = _ZERO.fullmatch(row.repeated[start]) and _ZERO.fullmatch(row.repeated[end])
        if (first.name, second.name) == ("start", "end") and is_zero:
            idle |= {start, end}
    return [(column, heading) for column, heading in filled if heading not in idle]


def _outermost(row: Row, column: Column, headings: list[str], clock: Callable[[str], int]) -> int:
    """Give the earliest of several starts or the latest of several ends, which may straddle midnight."""
    times = [row.parse(column.name, clock, row.repeated[heading]) for heading in headings]
    offsets = [(time - times[0] + DAY // 2) % DAY - DAY // 2 for time in times]
    if max(offsets) - min(offsets) > _LONGEST_PREPARATION:
        raise either_of(row, column, headings)
    time = times[0] + (min(offsets) if column.name == "start" else max(offsets))
    return time if time >= 0 else time + DAY


def set_times(duty: Duty, timed_rows: list[TimedRow], paid_by: str, *, has_pay_below: bool) -> None:
    """Set a duty's start, end and paid time from its rows. `paid_by` names the column of paid time.

    A table `has_pay_below` if most of its duties end in a row with their paid time alone.
    """
    row = timed_rows[0].row
    if not any(each.pieces for each in timed_rows):
        for each in timed_rows[1:]:
            if each.row["duty"] or each.paid is not None:
                raise _repeated(duty, each, timed_rows[0])
        if timed_rows[0].paid is None:
            raise row.error(paid_by or "start", "is empty; fill it in, or delete the row")
        duty.paid_minutes = timed_rows[0].paid
        return
    timed_rows, pieces = _joined(duty, timed_rows)
    start, end = span(pieces)
    paid = (has_pay_below and _paid_below(timed_rows[-1], pieces)) or _paid(timed_rows, pieces, paid_by)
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
        raise row.error("start", f"{row['start']} is 48:00 or later; write it as a time of day")
    if end - start > DAY:
        raise row.error(
            "end", f"{format_time(end)} is more than 24 hours after the start; correct one of them"
        )
    duty.start_minute, duty.end_minute, duty.paid_minutes = start, end, paid


def _summary_last(timed_rows: list[TimedRow]) -> TimedRow | None:
    """Find a last row whose one piece takes in all the rows above it, and so stands for the whole duty."""
    timed = [each for each in timed_rows if each.pieces]
    if len(timed) < 2 or len(timed[-1].pieces) > 1 or timed[-1].is_break or timed[-1].is_completed:
        return None
    *parts, last = timed
    whole = last.pieces[0]
    above = span([placed_after([whole], piece) for each in parts for piece in each.pieces])
    if span([whole, above]) != whole or (span(parts[0].pieces) == whole and last.paid is None):
        return None
    if len(parts) > 1:
        is_itemised = not any(span(each.pieces) == whole for each in parts)
        return last if is_itemised else None
    # Two rows alone may be two duties, of which the second lacks its id or repeats the first's.
    margin = max(above.start - whole.start, whole.end - above.end)
    names_a_duty = last.row["duty"] or last.row["day_type"]
    is_called_total = any(map(says_total, [last.row["activity"], *last.row.others.values()]))
    return last if is_called_total or (margin <= _LONGEST_SIGNING_ON and not names_a_duty) else None


def _joined(duty: Duty, timed_rows: list[TimedRow]) -> tuple[list[TimedRow], list[Piece]]:
    """Give the rows that count, and their pieces. A first or last row may stand for the whole duty."""
    for each in timed_rows[1:]:
        if each.row["duty"] and each.paid is not None and not each.pieces:
            raise _repeated(duty, each, timed_rows[0])
    if summary := _summary_last(timed_rows):
        if summary.paid is not None:
            return [summary], summary.pieces
        # It gives the duty's start and end, and the rows above give what is paid.
        timed_rows, pieces = _joined(duty, [each for each in timed_rows if each is not summary])
        start, end = summary.pieces[0]
        return timed_rows, [
            Piece(start, start),
            *(placed_after(summary.pieces, each) for each in pieces),
            Piece(end, end),
        ]
    head, *rest = (each for each in timed_rows if each.pieces)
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
    has_known_gaps = not is_itemised and not any(each.is_completed for each in timed_rows)
    if rest and has_known_gaps and time_covered(work) > _MOST_WORK_IN_PIECES:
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
        advice = f"fill it in, or add --column {paid_by}= to work it out from the times of every duty"
        raise first.row.error(paid_by, f"is empty; {advice}")
    paid, last = sum(given), given[-1]
    last_may_be_total = len(set(given)) == 1 or last > max(piece.length for piece in pieces)
    if last_may_be_total and abs(last - covered) < abs(paid - covered):
        paid = last
    counted = time_covered(piece for each in worked if each.paid is not None for piece in each.pieces)
    blank = [each for each in worked if each.paid is None]
    if blank and paid <= counted < covered and counted - paid < covered - counted:
        raise blank[0].row.error(
            paid_by, "is empty, and the duty's other rows give only their own hours; fill it in"
        )
    return paid


def _paid_below(last: TimedRow, pieces: list[Piece]) -> int | None:
    """Give the paid time of a last row without times, if it fits the duty. A table's total is far more."""
    if last.pieces or last.paid is None or last.row["activity"]:
        return None
    fits = 3 * time_covered(pieces) < 4 * last.paid and last.paid <= span(pieces).length + _LONGEST_SIGNING_ON
    return last.paid if fits else None


def _repeated(duty: Duty, later: TimedRow, first: TimedRow) -> BadInput:
    if not later.row["duty"]:
        cause = f"is empty, and the row is no part of {duty.id!r} above it"
        return later.row.error("duty", f"{cause}; give it an id of its own, or delete the row")
    return already_runs(later.row, duty.id, days_of(duty)[0], first.row)


def already_runs(row: Row, name: str, day: int, first: Row) -> BadInput:
    """Make the refusal of a second duty with one id, and name any unread column that tells the two apart."""
    place = f"row {first.number}" if first.source == row.source else f"{first.source}, row {first.number}"
    advice = "give one of them another id, or delete it"
    for heading, text in row.others.items():
        other = first.others.get(heading, "")
        if (
            text[:1].isalpha()
            and other[:1].isalpha()
            and fold(text) != fold(other)
            and "season" not in row.cells
        ):
            advice += f". If they run in different seasons, add --column {quoted(f'season={heading}')}"
            break
    return row.error("duty", f"{name!r} already runs on {name_days((day,))}, in {place}; {advice}")
