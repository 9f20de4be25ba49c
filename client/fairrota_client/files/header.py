"""Finding a table's header: on which row or pair of rows of a grid, and with which column where."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from fairrota_client.files.columns import FIRST_FALLBACK, Column, is_filler, piece_number, place_label
from fairrota_client.files.sheets import Grid
from fairrota_client.files.text import fold
from fairrota_client.files.times import is_clock
from fairrota_client.files.vocabulary import is_nothing, mentions

MOST_TITLE_ROWS = 100

_ROWS_SAMPLED = 200
_FIGURE = re.compile(r"[\d.,/ -]*\d[apx]?|.*\d:\d\d.*", re.IGNORECASE)
_POSITION = re.compile(r"#\d+")

# The names that each column may go by, best first. The first is its heading.
Names = dict[int, tuple[str, ...]]


@dataclass(frozen=True)
class Header:
    """Some rows of a grid, with the places of the columns that they have and the names of those missing."""

    grid: Grid
    rows: range
    headings: dict[int, str]
    places: dict[str, list[int]]
    missing: list[str]

    @property
    def fit(self) -> tuple[int, int]:
        return -len(self.missing), len(self.places)

    def body(self) -> Iterator[tuple[int, list[str]]]:
        """The filled rows below, each with the number that a spreadsheet shows."""
        rows = enumerate(self.grid.rows[self.rows.stop :], self.rows.stop + 1)
        return ((number, row) for number, row in rows if any(row))


def find_header(grid: Grid, columns: Sequence[Column]) -> Header:
    """The first rows that fit best. Where no heading is known, the row that the data seems to follow."""
    singles = [
        _header(grid, range(index, index + 1), _names(row), columns)
        for index, row in enumerate(grid.rows[:MOST_TITLE_ROWS])
    ]
    by_position = {c.name for c in columns if any(map(_POSITION.fullmatch, c.chosen or ()))}

    def is_header(row: Header) -> bool:
        """A row of data may have a word such as `weekday` in it, and a title a word such as `day`."""
        is_title = (
            bool(row.missing) and len(row.headings) == 1 and any(len(each.headings) > 2 for each in singles)
        )
        return not is_title and len(row.places.keys() - by_position) > sum(
            map(is_clock, grid.rows[row.rows.start])
        )

    best = max(filter(is_header, singles), key=lambda header: header.fit, default=None)
    if best is None:
        return _above_the_data(grid, singles, columns)
    for top in range(max(0, best.rows.start - 1), min(best.rows.stop, len(grid.rows) - 1)):
        upper, lower = grid.rows[top : top + 2]
        if _may_be_two_rows(upper, lower, columns):
            double = _header(grid, range(top, top + 2), _joined_names(upper, lower, columns), columns)
            if double.fit > best.fit or (not double.missing and _explains_more(best, upper, lower, top)):
                return double
    return best


def _above_the_data(grid: Grid, singles: list[Header], columns: Sequence[Column]) -> Header:
    widths = [len(set(filter(None, row))) for row in grid.rows[: len(singles)]]
    first = next(index for index, width in enumerate(widths) if 2 * width > max(widths) or not max(widths))
    if 3 * sum(map(bool, map(_FIGURE.fullmatch, grid.rows[first]))) < widths[first]:
        return singles[first]
    return _header(grid, range(first, first), dict.fromkeys(range(len(grid.rows[first])), ("",)), columns)


def _may_be_two_rows(upper: list[str], lower: list[str], columns: Sequence[Column]) -> bool:
    is_title = len(set(filter(None, upper))) < 2 and (not any(upper) or bool(upper[0]))
    if is_title or any(map(_FIGURE.fullmatch, lower)):
        return False
    return any(is_filler(cell) or _is_known(cell, columns) for cell in lower if cell)


def _explains_more(single: Header, upper: list[str], lower: list[str], top: int) -> bool:
    """Whether the row above sets a break's times apart, or the row below is no data."""
    if top < single.rows.start:
        return any(mentions(cell, "cells.break") for cell in upper[1:])
    first = min(place for places in single.places.values() for place in places)
    below = lower[first] if first < len(lower) else ""
    return not single.missing and (below == upper[first] or is_filler(below))


def _is_known(heading: str, columns: Sequence[Column], *, surely: bool = False) -> bool:
    ranks = (0 if fold(heading) in map(fold, each.chosen or ()) else each.rank(heading) for each in columns)
    return any(rank is not None and (rank < FIRST_FALLBACK or not surely) for rank in ranks)


def _names(row: list[str]) -> Names:
    return {place: (cell,) for place, cell in enumerate(row) if cell}


def _joined_names(upper: list[str], lower: list[str], columns: Sequence[Column]) -> Names:
    """An upper heading spans the columns up to the next. `Start` under `Break` is not the duty's start."""
    names: Names = {}
    group, begun = "", 0
    for place, (above, below) in enumerate(zip_longest(upper, lower, fillvalue="")):
        is_past_a_break = (
            mentions(group, "cells.break") and place > begun + 1 and _is_known(below, columns, surely=True)
        )
        if above or not below or is_past_a_break:
            group, begun = above, place
        if not group or not below or group == below:
            names |= {place: (group or below,)} if group or below else {}
        elif is_filler(below):
            names[place] = f"{group} {below}", group, below
        elif mentions(group, "cells.break"):
            names[place] = (f"{group} {below}",)
        else:
            may_be_a_time = not _is_known(below, columns) and _is_known(
                group, [c for c in columns if c.repeats]
            )
            names[place] = f"{group} {below}", group if may_be_a_time and above else below
    return names


def _header(grid: Grid, rows: range, names: Names, columns: Sequence[Column]) -> Header:
    """No place serves two columns: the user's choices come first, and then the required columns."""
    uses = Counter(each[0] for each in names.values())
    headings = {
        place: each[0] if each[0] and uses[each[0]] == 1 else f"{each[0]} {place_label(place)}".strip()
        for place, each in names.items()
    }
    sample = grid.rows[rows.stop : rows.stop + _ROWS_SAMPLED]
    places, free = {}, dict(names)
    for column in sorted(columns, key=lambda each: (each.chosen is None, not each.required)):
        found = (
            _matches(column, free, sample)
            if column.chosen is None
            else _chosen(column, names, headings, sample)
        )
        if found:
            places[column.name] = found
            free = {place: each for place, each in free.items() if place not in found}
    missing = [each.name for each in columns if each.required and each.name not in places]
    return Header(grid, rows, headings, places, missing)


def _chosen(column: Column, names: Names, headings: dict[int, str], sample: list[list[str]]) -> list[int]:
    found = []
    for heading in column.chosen or ():
        if _POSITION.fullmatch(heading):
            found += [int(heading[1:]) - 1] * (0 < int(heading[1:]) <= max(map(len, sample), default=0))
        else:
            key = fold(heading)
            alike = [p for p, each in names.items() if key and key in map(fold, (*each, headings[p]))]
            found += [place for place in names if headings[place] == heading] or alike
    return list(dict.fromkeys(found))


def _matches(column: Column, names: Names, sample: list[list[str]]) -> list[int]:
    ranks = {}
    for place, each in names.items():
        if known := [rank for rank in map(column.rank, each) if rank is not None]:
            ranks[place] = min(known)
    fitting = {place: rank for place, rank in ranks.items() if _holds(column, place, sample)}
    ranks = fitting or {
        place: rank for place, rank in ranks.items() if fold(names[place][0]) == fold(column.name)
    }
    best = min(ranks.values(), default=0)
    return [
        place
        for place, rank in ranks.items()
        if rank == best or (column.repeats and (rank < FIRST_FALLBACK or piece_number(names[place][0]) > 1))
    ]


def _holds(column: Column, place: int, sample: list[list[str]]) -> bool:
    if column.holds is None:
        return True
    cells = {row[place] for row in sample if place < len(row) and not is_nothing(row[place])}
    return not cells or any(map(column.holds, cells))
