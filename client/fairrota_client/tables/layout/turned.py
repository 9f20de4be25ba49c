"""Tables that lie on their side: the headings run down the left, and each further column is one entry."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from fairrota_client.tables.columns import Column
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.layout.header import Header, find_header

_MOST_ROWS = 1000


def find_header_either_way(grid: Grid, columns: Sequence[Column]) -> Header:
    """Find a grid's header along a row or, if far more headings are known that way, down a column."""
    upright = find_header(grid, columns)
    if len(upright.places) > 2 or len(grid.rows) > _MOST_ROWS or grid.fault or len(columns) < 2:
        return upright
    if (turned_grid := _turned(grid, columns[0].name)) is None:
        return upright
    turned = find_header(turned_grid, columns)
    is_better = len(turned.places) >= max(2, 2 * len(upright.places))
    return turned if is_better and not turned.missing else upright


def _turned(grid: Grid, corner: str) -> Grid | None:
    """Give each column as a row. `corner` heads the first row of entries, where nothing else does.

    A long table is cut into blocks, each beginning with that row again. Captions above a block stay rows.
    """
    rows = [row for row in grid.rows if any(row)]
    wide = [index for index, row in enumerate(rows) if not _is_lone_text(row)]
    if not wide:
        return None
    first = wide[0]
    margin = min(next(place for place, cell in enumerate(rows[index]) if cell) for index in wide)
    rows = [row[margin:] if any(row[margin:]) else row for row in rows]
    starts = [index for index, row in enumerate(rows) if row[0] == rows[first][0] and not _is_lone_text(row)]
    height = len(rows) - starts[-1]
    labels = [row[0] for row in rows[first : first + height]]
    turned: list[list[str]] = []
    done = 0
    for start in starts:
        captions, block = rows[done:start], rows[start : start + height]
        if start < done or not all(map(_is_lone_text, captions)) or [row[0] for row in block] != labels:
            return None
        headings, *entries = map(list, zip_longest(*block, fillvalue=""))
        turned += [[next(filter(None, caption))] for caption in captions]
        turned += [[headings[0] or corner, *headings[1:]], *entries]
        done = start + height
    return replace(grid, rows=turned, is_turned=True)


def _is_lone_text(row: list[str]) -> bool:
    return len(set(row) - {""}) == 1
