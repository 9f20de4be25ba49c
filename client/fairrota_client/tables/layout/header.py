"""Finding a table's header: on which row or pair of rows of a grid, and with which column where."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from fairrota_client.tables.columns import FIRST_FALLBACK, Column, is_filler, piece_number, place_label
from fairrota_client.tables.dates import DATE_ORDER
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.times import is_clock
from fairrota_client.tables.vocabulary import is_nothing, mentions

MOST_TITLE_ROWS = 100

_ROWS_SAMPLED = 200
_FIGURE = re.compile(r"[\d.,/ -]*\d[apx]?|.*\d:\d\d.*", re.IGNORECASE)
_POSITION = re.compile(r"#\d+")
# The names that each column may go by, best first. The first is its heading.
_Names = dict[int, tuple[str, ...]]


@dataclass(frozen=True)
class Header:
    """The rows of a grid that head a table, with the places of the columns found and the names missing."""

    grid: Grid
    rows: range
    headings: dict[int, str]
    places: dict[str, list[int]]
    missing: list[str]

    @property
    def fit(self) -> tuple[int, int]:
        """A header fits better for lacking fewer required columns, and then for having more columns."""
        return -len(self.missing), len(self.places)

    def body(self) -> Iterator[tuple[int, list[str]]]:
        """Give the filled rows below, each with the number that a spreadsheet shows."""
        rows = enumerate(self.grid.rows[self.rows.stop :], self.rows.stop + 1)
        return ((number, row) for number, row in rows if any(row))

    def tops_of_pairs(self) -> range:
        """Give the index of the upper row of each pair of rows that overlaps this header."""
        return range(max(0, self.rows.start - 1), min(self.rows.stop, len(self.grid.rows) - 1))


def find_header(grid: Grid, columns: Sequence[Column]) -> Header:
    """Find the first rows that fit best or, where no heading is known, the row that the data follows."""
    candidates = list(_one_row_headers(grid, columns))
    if not candidates:
        return _above_the_data(grid, columns)
    best = max(candidates, key=lambda header: header.fit)
    if best.missing and len(best.places) == 1:
        likeliest = _above_the_data(grid, columns)
        if likeliest.rows and likeliest.rows.start < best.rows.start:
            best = likeliest
    for top in best.tops_of_pairs():
        upper, lower = grid.rows[top : top + 2]
        if _may_be_two_rows(upper, lower, columns):
            double = _header(grid, range(top, top + 2), _joined_names(upper, lower, columns), columns)
            loses_a_column = top == best.rows.start and double.fit < best.fit
            is_whole = not double.missing and not loses_a_column
            if double.fit > best.fit or (is_whole and _explains_more(best, upper, lower, top)):
                return double
    return best


def _one_row_headers(grid: Grid, columns: Sequence[Column]) -> Iterator[Header]:
    """Give the rows that have known headings, but for data and titles that only happen to have such words."""
    top_rows = grid.rows[:MOST_TITLE_ROWS]
    by_position = {each.name for each in columns if any(map(_POSITION.fullmatch, each.chosen or ()))}
    is_wide = any(len(set(row) - {""}) > 2 for row in top_rows)
    for index, row in enumerate(top_rows):
        clocks = sum(map(is_clock, row))
        if clocks >= len(columns) or 3 * clocks > len(row):
            continue
        header = _header(grid, range(index, index + 1), _names(row), columns)
        is_title = is_wide and header.missing and len(header.headings) == 1
        if len(header.places.keys() - by_position) > clocks and not is_title:
            yield header


def _above_the_data(grid: Grid, columns: Sequence[Column]) -> Header:
    """Take the first wide row for the header. If it is full of figures, the table has no header."""
    widths = [len(set(filter(None, row))) for row in grid.rows[:MOST_TITLE_ROWS]]
    first = next((index for index, width in enumerate(widths) if 2 * width > max(widths)), 0)
    row = grid.rows[first]
    figures = sum(1 for cell in row if _FIGURE.fullmatch(cell))
    if 3 * figures < widths[first]:
        return _header(grid, range(first, first + 1), _names(row), columns)
    return _header(grid, range(first, first), dict.fromkeys(range(len(row)), ("",)), columns)


def _may_be_two_rows(upper: list[str], lower: list[str], columns: Sequence[Column]) -> bool:
    is_title = len(set(filter(None, upper))) < 2 and (not any(upper) or bool(upper[0]))
    if is_title or any(map(_FIGURE.fullmatch, lower)):
        return False
    return any(is_filler(cell) or is_known(cell, columns) for cell in lower if cell)


def _explains_more(single: Header, upper: list[str], lower: list[str], top: int) -> bool:
    """Tell whether the row above sets a break's times apart, or the row below is no data."""
    if top < single.rows.start:
        return any(mentions(cell, "cells.break") for cell in upper[1:])
    first = min(place for places in single.places.values() for place in places)
    below = lower[first] if first < len(lower) else ""
    return not single.missing and (below == upper[first] or is_filler(below))


def _names(row: list[str]) -> _Names:
    return {place: (cell,) for place, cell in enumerate(row) if cell}


def _joined_names(upper: list[str], lower: list[str], columns: Sequence[Column]) -> _Names:
    """Name the columns of a header of two rows, in which an upper heading spans those up to the next."""
    time_columns = [each for each in columns if each.repeats]
    names: _Names = {}
    group, group_start = "", 0
    for place, (above, below) in enumerate(zip_longest(upper, lower, fillvalue="")):
        is_past_a_break = (
            mentions(group, "cells.break")
            and place > group_start + 1
            and is_known(below, columns, surely=True)
        )
        if above or not below or is_past_a_break:
            group, group_start = above, place
        joined = f"{group} {below}"
        if not group and not below:
            continue
        if not group or not below or group == below:
            names[place] = (group or below,)
        elif is_filler(below):
            names[place] = joined, group, below
        elif mentions(group, "cells.break"):
            names[place] = (joined,)  # `Start` under `Break` is not the duty's start
        elif above and not is_known(below, columns) and is_known(group, time_columns):
            names[place] = joined, group
        else:
            names[place] = joined, below
    return names


def _header(grid: Grid, rows: range, names: _Names, columns: Sequence[Column]) -> Header:
    """Give each place to one column: the user's choices come first, and then the required columns."""
    uses = Counter(heading for heading, *_ in names.values())
    headings = {}
    for place, (heading, *_) in names.items():
        is_distinct = heading and uses[heading] == 1
        headings[place] = heading if is_distinct else f"{heading} {place_label(place)}".strip()
    sample = grid.rows[rows.stop : rows.stop + _ROWS_SAMPLED]
    places, free = {}, dict(names)
    for column in sorted(columns, key=lambda each: (each.chosen is None, not each.required)):
        if column.chosen is None:
            found = _known_places(column, free, sample)
        else:
            found = _chosen_places(column.chosen, names, headings, sample)
        if found:
            places[column.name] = found
            free = {place: each for place, each in free.items() if place not in found}
    missing = [each.name for each in columns if each.required and each.name not in places]
    return Header(grid, rows, headings, places, missing)


def is_known(heading: str, columns: Sequence[Column], *, surely: bool = False) -> bool:
    """Tell whether a heading names any of the columns. With `surely`, a vague heading does not count."""
    for column in columns:
        if fold(heading) in map(fold, column.chosen or ()):
            return True
        rank = column.rank(heading)
        if rank is not None and (rank < FIRST_FALLBACK or not surely):
            return True
    return False


def _chosen_places(
    chosen: Sequence[str], names: _Names, headings: dict[int, str], sample: list[list[str]]
) -> list[int]:
    """Find the headings that the user gave: by position, by their exact text, or else folded."""
    width = max(map(len, sample), default=0)
    found = []
    for given in chosen:
        # The user may add the order of day and month, which the file's own heading lacks.
        heading = given if fold(given) in map(fold, headings.values()) else DATE_ORDER.sub("", given)
        if _POSITION.fullmatch(heading):
            if 0 < int(heading[1:]) <= width:
                found.append(int(heading[1:]) - 1)
        elif exact := [place for place in names if headings[place] == heading]:
            found += exact
        elif key := fold(heading):
            found += [place for place in names if key in map(fold, (*names[place], headings[place]))]
    return list(dict.fromkeys(found))


def _known_places(column: Column, names: _Names, sample: list[list[str]]) -> list[int]:
    """Find the headings that name a column most surely and, if it repeats, those of its other pieces."""
    ranks = {}
    for place, each in names.items():
        if known := [rank for rank in map(column.rank, each) if rank is not None]:
            ranks[place] = min(known)
    places = [place for place in ranks if _holds(column, place, sample)]
    if not places:
        places = [place for place in ranks if fold(names[place][0]) == fold(column.name)]
    best = min((ranks[place] for place in places), default=0)

    def is_a_piece(place: int) -> bool:
        return column.repeats and (ranks[place] < FIRST_FALLBACK or piece_number(names[place][0]) > 1)

    return [place for place in places if ranks[place] == best or is_a_piece(place)]


def _holds(column: Column, place: int, sample: list[list[str]]) -> bool:
    if column.holds is None:
        return True
    cells = {row[place] for row in sample if place < len(row) and not is_nothing(row[place])}
    return not cells or any(map(column.holds, cells))
