"""Pieces of work: stretches of time, in minutes from midnight. A split duty has several."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from fairrota_client.tables.times import DAY


class Piece(NamedTuple):
    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start


def span(pieces: Sequence[Piece]) -> Piece:
    """Give the stretch from the first start to the last end."""
    return Piece(min(piece.start for piece in pieces), max(piece.end for piece in pieces))


def merged(pieces: Iterable[Piece]) -> list[Piece]:
    """Put pieces in order, and make one of those that touch or overlap."""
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
    """Move a piece to the next day, if that makes a shorter duty of it and the earlier ones."""
    if not earlier:
        return piece
    next_day = Piece(piece.start + DAY, piece.end + DAY)
    return min(piece, next_day, key=lambda each: span([*earlier, each]).length)
