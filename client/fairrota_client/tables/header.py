"""Finding a table's header: on which row or pair of rows of a grid, and with which column where."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from fairrota_client.tables.columns import Column, is_filler, place_label
from fairrota_client.tables.formats.sheets import Grid
from fairrota_client.tables.matching import POSITION, Names, chosen_places, is_known, known_places
from fairrota_client.tables.times import is_clock
from fairrota_client.tables.vocabulary import mentions

MOST_TITLE_ROWS = 100

_ROWS_SAMPLED = 200
_FIGURE = re.compile(r"[\d.,/ -]*\d[apx]?|.*\d:\d\d.*", re.IGNORECASE)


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
    top_rows = grid.rows[:MOST_TITLE_ROWS]
    by_position = {c.name for c in columns if any(map(POSITION.fullmatch, c.chosen or ()))}
    is_wide = any(len(set(row) - {""}) > 2 for row in top_rows)
    candidates = []
    for index, row in enumerate(top_rows):
        # A row of data may have a word such as `weekday` in it, and a title a word such as `day`.
        if (clocks := sum(map(is_clock, row))) < len(columns) and 3 * clocks <= len(row):
            header = _header(grid, range(index, index + 1), _names(row), columns)
            is_title = is_wide and header.missing and len(header.headings) == 1
            candidates += [header] * (len(header.places.keys() - by_position) > clocks and not is_title)
    if not candidates:
        return _above_the_data(grid, columns)
    best = max(candidates, key=lambda header: header.fit)
    if best.missing and len(best.places) == 1:
        likeliest = _above_the_data(grid, columns)
        best = likeliest if likeliest.rows and likeliest.rows.start < best.rows.start else best
    for top in range(max(0, best.rows.start - 1), min(best.rows.stop, len(grid.rows) - 1)):
        upper, lower = grid.rows[top : top + 2]
        if _may_be_two_rows(upper, lower, columns):
            double = _header(grid, range(top, top + 2), _joined_names(upper, lower, columns), columns)
            if double.fit > best.fit or (not double.missing and _explains_more(best, upper, lower, top)):
                return double
    return best


def _above_the_data(grid: Grid, columns: Sequence[Column]) -> Header:
    widths = [len(set(filter(None, row))) for row in grid.rows[:MOST_TITLE_ROWS]]
    first = next(index for index, width in enumerate(widths) if 2 * width > max(widths) or not max(widths))
    if 3 * sum(map(bool, map(_FIGURE.fullmatch, grid.rows[first]))) < widths[first]:
        return _header(grid, range(first, first + 1), _names(grid.rows[first]), columns)
    return _header(grid, range(first, first), dict.fromkeys(range(len(grid.rows[first])), ("",)), columns)


def _may_be_two_rows(upper: list[str], lower: list[str], columns: Sequence[Column]) -> bool:
    is_title = len(set(filter(None, upper))) < 2 and (not any(upper) or bool(upper[0]))
    if is_title or any(map(_FIGURE.fullmatch, lower)):
        return False
    return any(is_filler(cell) or is_known(cell, columns) for cell in lower if cell)


def _explains_more(single: Header, upper: list[str], lower: list[str], top: int) -> bool:
    """Whether the row above sets a break's times apart, or the row below is no data."""
    if top < single.rows.start:
        return any(mentions(cell, "cells.break") for cell in upper[1:])
    first = min(place for places in single.places.values() for place in places)
    below = lower[first] if first < len(lower) else ""
    return not single.missing and (below == upper[first] or is_filler(below))


def _names(row: list[str]) -> Names:
    return {place: (cell,) for place, cell in enumerate(row) if cell}


def _joined_names(upper: list[str], lower: list[str], columns: Sequence[Column]) -> Names:
    """An upper heading spans the columns up to the next. `Start` under `Break` is not the duty's start."""
    names: Names = {}
    group, begun = "", 0
    for place, (above, below) in enumerate(zip_longest(upper, lower, fillvalue="")):
        is_past_a_break = (
            mentions(group, "cells.break") and place > begun + 1 and is_known(below, columns, surely=True)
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
            may_be_a_time = not is_known(below, columns) and is_known(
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
            known_places(column, free, sample)
            if column.chosen is None
            else chosen_places(column, names, headings, sample)
        )
        if found:
            places[column.name] = found
            free = {place: each for place, each in free.items() if place not in found}
    missing = [each.name for each in columns if each.required and each.name not in places]
    return Header(grid, rows, headings, places, missing)
