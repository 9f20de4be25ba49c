"""Finding a table's header: in which grid, on which row, and with which column where."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fairrota_client.errors import BadInput
from fairrota_client.files.sheets import Grid
from fairrota_client.files.text import fold

_MOST_TITLE_ROWS = 100
_UNIT = re.compile(r"\((h|hrs|hours|horas|h+:mm.*)\)", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A column to look for. Headings are compared without case, accents, spaces or punctuation.

    Its own name beats its `aliases`, and those beat the `fallbacks`, which may well mean something else.
    """

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = True
    fallbacks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Header:
    """A row of a grid, with the places of the columns that it has and the required ones that it lacks."""

    grid: Grid
    index: int
    places: dict[str, list[int]]
    missing: list[str]


def has_columns(grids: list[Grid], columns: Sequence[Column]) -> bool:
    return any(not header.missing for grid in grids for header in _headers(grid, columns))


def choose_header(grids: list[Grid], source: str, columns: Sequence[Column]) -> Header:
    if not any(cell.strip() for grid in grids for row in grid.rows for cell in row):
        raise BadInput(f"{source}, {grids[0].fault}" if grids and grids[0].fault else f"{source}: is empty")
    headers = [max(_headers(grid, columns), key=_fit) for grid in grids if grid.rows]
    best = max(headers, key=_fit)
    if len(best.missing) > len(best.places):
        required = ", ".join(column.name for column in columns if column.required)
        raise BadInput(f"{source}: no row is a header with the columns {required}")
    if best.missing:
        found = ", ".join(filter(None, map(str.strip, best.grid.rows[best.index])))
        raise BadInput(f"{source}, row {best.index + 1}: no column {' or '.join(best.missing)} among {found}")
    sheets = [header.grid.sheet for header in headers if header.grid.sheet and _fit(header) == _fit(best)]
    if len(sheets) > 1:
        raise BadInput(
            f"{source}: the sheets {' and '.join(sheets)} each hold such a table; keep or show one"
        )
    return best


def _fit(header: Header) -> tuple[int, int]:
    return -len(header.missing), len(header.places)


def _headers(grid: Grid, columns: Sequence[Column]) -> Iterator[Header]:
    """Each of the first rows, read as if it were the header."""
    tiers = {c.name: [set(map(fold, names)) for names in ([c.name], c.aliases, c.fallbacks)] for c in columns}
    for index, row in enumerate(grid.rows[:_MOST_TITLE_ROWS]):
        headings = [fold(_UNIT.sub("", cell)) for cell in row]
        places = {}
        for name, tier in tiers.items():
            matches = (
                [place for place, heading in enumerate(headings) if heading in names] for names in tier
            )
            if found := next(filter(None, matches), None):
                places[name] = found
        yield Header(grid, index, places, [c.name for c in columns if c.required and c.name not in places])
