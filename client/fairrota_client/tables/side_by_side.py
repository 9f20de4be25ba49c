"""Day types that each head a block of columns, as a table for each."""

from collections.abc import Sequence
from itertools import pairwise, zip_longest

from fairrota_client.tables.columns import Column
from fairrota_client.tables.formats.sheets import Grid
from fairrota_client.tables.header import Header, find_header
from fairrota_client.tables.matching import is_known
from fairrota_client.tables.titles import days_in_title
from fairrota_client.tables.vocabulary import is_nothing


def side_by_side(header: Header, columns: Sequence[Column]) -> list[Header]:
    """The header of each block, or else the one given. The columns left of the first block belong to all."""
    rows = header.grid.rows
    for top in range(max(0, header.rows.start - 1), min(header.rows.stop, len(rows) - 1)):
        upper, lower = rows[top : top + 2]
        titles = {
            p: cell for p, cell in enumerate(upper) if cell not in upper[p - 1 : p] and days_in_title(cell)
        }
        blocks = [slice(*ends) for ends in pairwise([*titles, max(map(len, rows))])]
        if len(blocks) > 1 and all(_has_a_heading(lower[block], columns) for block in blocks):
            return [
                find_header(_block_grid(header.grid, top, blocks[0].start, block), columns)
                for block in blocks
            ]
    return [header]


def _has_a_heading(cells: list[str], columns: Sequence[Column]) -> bool:
    return any(is_known(cell, columns) for cell in cells)


def _block_grid(grid: Grid, top: int, shared: int, block: slice) -> Grid:
    """Its rows keep their numbers, and its title becomes the sheet's name."""
    upper, lower, *body = grid.rows[top:]
    headings = [below or above for above, below in zip_longest(upper[:shared], lower[:shared], fillvalue="")]
    rows = [[] if all(map(is_nothing, row[block])) else row[:shared] + row[block] for row in body]
    return Grid([*[[]] * (top + 1), headings + lower[block], *rows], upper[block.start], grid.fault)
