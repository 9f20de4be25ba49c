"""Tables that stand side by side: a block of columns for each day type, or one table in several blocks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from fairrota_client.errors import BadInput
from fairrota_client.tables.columns import Column
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.layout.header import Header, find_header, is_known
from fairrota_client.tables.layout.titles import days_in_title
from fairrota_client.tables.times import may_be_time
from fairrota_client.tables.vocabulary import is_nothing


def side_by_side(header: Header, columns: Sequence[Column]) -> list[Header]:
    """Give the header of each block, or else the one given. Columns left of the first block belong to all."""
    rows = header.grid.rows
    for top in header.tops_of_pairs():
        upper, lower = rows[top : top + 2]
        # A merged title stands in each cell of its block.
        starts = [
            place
            for place, (left, cell) in enumerate(pairwise(["", *upper]))
            if cell != left and days_in_title(cell)
        ]
        blocks = [slice(*ends) for ends in pairwise([*starts, max(map(len, rows))])]
        if len(blocks) > 1 and all(_has_a_heading(lower[block], columns) for block in blocks):
            return [find_header(_block_grid(header.grid, top, starts[0], block), columns) for block in blocks]
    return _repeated_blocks(header, columns) or [header]


def check_captions(header: Header, source: str, columns: Sequence[Column]) -> None:
    """Refuse a table in blocks if a caption within one block may or may not hold for the others."""
    if found := _caption_within_a_block(header, _repeats(header, columns)):
        number, caption = found
        raise BadInput(
            f"{source}, row {number}: the table stands in blocks side by side, and {caption!r} heads rows "
            "in only one of them, so the days of the others are in doubt; move the blocks below one "
            "another, with each duty under the caption of its days"
        )


def check_blocks_agree(header: Header, source: str, columns: Sequence[Column]) -> None:
    """Refuse blocks of different entries whose headings differ, as choosing columns would read only one."""
    starts = header.places.get(columns[0].name, [])
    if len(starts) < 2 or _repeats(header, columns) or not _has_several_ids(header, starts):
        return
    headings = header.grid.rows[header.rows.stop - 1]
    # Two names for one entry, as in `duty, duty, start, end`, do not each have columns of their own.
    first, last = headings[starts[0] + 1 : starts[1]], headings[starts[-1] + 1 :]
    if any(_names_column(first, each) and _names_column(last, each) for each in columns[1:]):
        raise BadInput(
            f"{source}, row {header.rows.start + 1}: the table stands in blocks side by side, whose headings "
            "differ; give every block the same headings in the same order, or move the blocks below one "
            "another under one header"
        )


def _names_column(headings: Sequence[str], column: Column) -> bool:
    return any(column.rank(heading) is not None for heading in headings if heading)


def _has_several_ids(header: Header, places: Sequence[int]) -> bool:
    """Tell whether any row has different entries in these places."""
    ids = ({row[place] for place in places if place < len(row)} - {""} for _, row in header.body())
    return any(len(each) > 1 for each in ids)


def _repeats(header: Header, columns: Sequence[Column]) -> list[slice]:
    """Give the places of each block, if the whole header stands again to the right, over other entries."""
    starts = header.places.get(columns[0].name, [])
    if len(starts) < 2 or len(header.rows) != 1:
        return []
    rows, top = header.grid.rows, header.rows.start
    margin = starts[0] - min(header.headings)
    blocks = [slice(*ends) for ends in pairwise([*(start - margin for start in starts), max(map(len, rows))])]
    if len({tuple(filter(None, rows[top][block])) for block in blocks}) > 1:
        return []
    if not _has_several_ids(header, starts):
        return []  # the blocks are pieces of one entry
    return blocks


def _caption_within_a_block(header: Header, blocks: Sequence[slice]) -> tuple[int, str] | None:
    """Give the row and the text of the first caption of days that has another block's entry beside it."""
    for number, row in header.body():
        filled = [texts for block in blocks if (texts := set(row[block]) - {""})]
        captions = [min(texts) for texts in filled if len(texts) == 1 and days_in_title(min(texts))]
        if captions and len(filled) > 1 and any(map(may_be_time, row)):
            return number, captions[0]
    return None


def _repeated_blocks(header: Header, columns: Sequence[Column]) -> list[Header]:
    """Cut up a table whose header repeats. One that `check_captions` refuses is left whole."""
    rows, blocks = header.grid.rows, _repeats(header, columns)
    if _caption_within_a_block(header, blocks):
        return []

    def cut(row: list[str], block: slice) -> list[str]:
        is_shared = sum(any(row[each]) for each in blocks) == 1 and not any(map(may_be_time, row))
        return [cell for each in blocks if any(row[each]) for cell in row[each]] if is_shared else row[block]

    return [
        find_header(replace(header.grid, rows=[cut(row, block) for row in rows]), columns) for block in blocks
    ]


def _has_a_heading(cells: list[str], columns: Sequence[Column]) -> bool:
    return any(is_known(cell, columns) for cell in cells)


def _block_grid(grid: Grid, top: int, shared: int, block: slice) -> Grid:
    """Cut one block out as a grid. Its rows keep their numbers, and its title becomes the sheet's name."""
    upper, lower, *body = grid.rows[top:]
    headings = [below or above for above, below in zip_longest(upper[:shared], lower[:shared], fillvalue="")]
    rows = [[] if all(map(is_nothing, row[block])) else row[:shared] + row[block] for row in body]
    return Grid([*[[]] * (top + 1), headings + lower[block], *rows], upper[block.start], grid.fault)
