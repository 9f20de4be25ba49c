"""When a duty is worked. A piece is a stretch of work, and a split duty has several."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from fairrota_client.tables.columns import piece_number
from fairrota_client.tables.rows import either_of
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.times import DAY

# The furthest that signing on and leaving the depot, say, are taken to lie apart.
_LONGEST_PREPARATION = 3 * 60
_ZERO = re.compile(r"[0:.,h]+")


class Piece(NamedTuple):
    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start


def span(pieces: Sequence[Piece]) -> Piece:
    return Piece(min(piece.start for piece in pieces), max(piece.end for piece in pieces))


def merged(pieces: Iterable[Piece]) -> list[Piece]:
    """In order, with those that touch or overlap made one."""
    result: list[Piece] = []
    for piece in sorted(pieces):
        if result and piece.start <= result[-1].end:
            result[-1] = span([result[-1], piece])
        elif piece.length >= 0:
            result.append(piece)
    return result


def gaps(pieces: Iterable[Piece]) -> list[Piece]:
    return [Piece(before.end, after.start) for before, after in pairwise(merged(pieces))]


def time_covered(pieces: Iterable[Piece]) -> int:
    return sum(piece.length for piece in merged(pieces))


def placed_after(earlier: Sequence[Piece], piece: Piece) -> Piece:
    """A piece that seems to come before the others is after midnight, if that makes the shorter duty."""
    next_day = Piece(piece.start + DAY, piece.end + DAY)
    return min(piece, next_day, key=lambda each: span([*earlier, each]).length) if earlier else piece


def time_columns(table: Table) -> list[tuple[str, str]]:
    """(`start` or `end`, heading) in the order of the day: by the pieces' numbers, or else left to right."""
    starts, ends = (table.headings.get(name, ()) for name in ("start", "end"))
    columns = [("start", heading) for heading in starts] + [("end", heading) for heading in ends]
    numbers = sorted(map(piece_number, starts))
    if numbers == sorted(set(map(piece_number, ends))) and len(starts) == len(ends):
        return sorted(columns, key=lambda each: piece_number(each[1]))
    in_layout = sorted(columns, key=lambda each: table.layout.index(each[1]))
    return columns if len(starts) == 1 or len(ends) == 1 else in_layout


def row_pieces(row: Row, columns: Sequence[tuple[str, str]], clock: Callable[[str], int]) -> list[Piece]:
    """Of neighbouring starts the earliest counts, and of neighbouring ends the latest."""
    filled = [(name, heading) for name, heading in columns if row.repeated[heading]]
    # A spreadsheet shows a piece that is not worked as 0:00 to 0:00.
    for first, second in pairwise(filled if len(filled) > 2 else ()):
        if (first[0], second[0]) == ("start", "end") and all(
            _ZERO.fullmatch(row.repeated[h]) for _, h in (first, second)
        ):
            filled = [each for each in filled if each not in (first, second)]
    if filled and filled[0][0] != "start":
        raise row.error("start", "is empty")
    if filled and filled[-1][0] != "end":
        raise row.error("end", "is empty")
    runs = groupby(filled, key=lambda each: each[0])
    times = [_outermost(row, name, [heading for _, heading in run], clock) for name, run in runs]
    pieces: list[Piece] = []
    for start, end in zip(times[::2], times[1::2], strict=True):
        pieces.append(
            placed_after(pieces, Piece(start, end if end >= start else start + (end - start) % DAY))
        )
    return pieces


def _outermost(row: Row, name: str, headings: list[str], clock: Callable[[str], int]) -> int:
    first, *rest = (row.parse(name, clock, row.repeated[heading]) for heading in headings)
    offsets = [0, *((time - first + DAY // 2) % DAY - DAY // 2 for time in rest)]
    if max(offsets) - min(offsets) > _LONGEST_PREPARATION:
        raise either_of(row, name, headings)
    time = first + (min if name == "start" else max)(offsets)
    return time if time >= 0 else time + DAY
