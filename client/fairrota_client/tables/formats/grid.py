"""A sheet or text file as rows of text cells, and the limits on its size."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass

from fairrota_client.errors import BadInput

MOST_CELLS, MOST_COLUMNS = 2_000_000, 1000

# First row, first column, last row and last column, from 0.
Area = tuple[int, int, int, int]


@dataclass(frozen=True)
class Grid:
    """Rows of trimmed cells: a `sheet` of a workbook, or a text split at a `separator`.

    `fault` says why the rows end early, if they do. A grid that `is_turned` has the file's columns as rows.
    """

    rows: list[list[str]]
    sheet: str = ""
    fault: str = ""
    separator: str = ""
    is_turned: bool = False


def check_cells(count: int, source: object) -> None:
    if count > MOST_CELLS:
        raise BadInput(f"{source}: spreads over more than {MOST_CELLS:,} cells; copy the table to a new file")


def check_width(rows: Iterable[list[str]], source: object) -> None:
    if any(len(row) > MOST_COLUMNS and len(row) - row.count("") > MOST_COLUMNS for row in rows):
        raise BadInput(
            f"{source}: has more than {MOST_COLUMNS:,} filled columns, which is the most that is read; "
            "copy the table to a new file"
        )


def sheet_grid(cells: dict[int, dict[int, str]], merges: Iterable[Area], sheet: str, source: object) -> Grid:
    """Make a grid of the filled cells by row and column. A merged cell's value fills all that it covers.

    Only rows and columns with something in them take part, so a merge costs nothing for being large.
    """
    filled_rows, filled_columns = sorted(cells), sorted({place for row in cells.values() for place in row})
    spent = 0
    for top, left, bottom, right in merges:
        if value := cells.get(top, {}).get(left):
            rows = filled_rows[bisect_left(filled_rows, top) : bisect_right(filled_rows, bottom)]
            columns = filled_columns[bisect_left(filled_columns, left) : bisect_right(filled_columns, right)]
            check_cells(spent := spent + len(rows) * len(columns), source)
            covered = sum(place in cells[row] for row in rows for place in columns)
            if covered == 1 or top == bottom or left == right:  # else it lies over a table, which is kept
                for row in rows:
                    cells[row].update(dict.fromkeys(columns, value))
    check_cells(sum(max(row) + 1 for row in cells.values()), source)
    grid: list[list[str]] = [[]] * (max(cells, default=-1) + 1)
    for index, filled in cells.items():
        grid[index] = [filled.get(place, "") for place in range(max(filled) + 1)]
    check_width((grid[index] for index in cells), source)
    return Grid(grid, sheet)
