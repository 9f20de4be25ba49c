"""Tables as people save them, as text or in a workbook, with the header wherever it is and however spelt."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fairrota_client.errors import BadInput
from fairrota_client.tables.columns import Choices, Column
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.formats.sheets import read_grids
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.layout.header import Header, find_header
from fairrota_client.tables.layout.rows import Row, label_columns, read_rows

__all__ = ["Column", "Row", "Table", "find_table", "has_columns", "read_table", "whole_number"]

_MOST_HEADINGS_SHOWN = 40


@dataclass(frozen=True)
class Table:
    """The rows below a header, the `headings` of each column that was found, and the `titles` above."""

    source: str
    headings: Mapping[str, tuple[str, ...]]
    rows: tuple[Row, ...]
    # Every heading from left to right, read or not.
    layout: tuple[str, ...]
    sheet: str
    titles: tuple[str, ...]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    @property
    def columns(self) -> frozenset[str]:
        return frozenset(self.headings)

    @property
    def unread(self) -> list[str]:
        return [
            heading for heading in self.layout if not any(heading in each for each in self.headings.values())
        ]


def read_table(path: StrPath, columns: Sequence[Column], *, allow_empty: bool = False) -> Table:
    return find_table(read_grids(path), str(path), columns, allow_empty=allow_empty)


def has_columns(grids: list[Grid], columns: Sequence[Column]) -> bool:
    return any(not find_header(grid, columns).missing for grid in grids if grid.rows)


def find_table(
    grids: list[Grid], source: str, columns: Sequence[Column], *, allow_empty: bool = False
) -> Table:
    """Find the one table of a file that has the columns."""
    best, *rest = sorted(find_headers(grids, source, columns), key=lambda header: header.fit, reverse=True)
    if not best.missing and (rivals := [header.grid.sheet for header in rest if header.fit == best.fit]):
        sheets = " and ".join([best.grid.sheet, *rivals])
        raise BadInput(f"{source}: the sheets {sheets} each hold such a table; keep or show one")
    table = table_under(best, source, columns, is_one_of_many=bool(rest))
    if not table.rows and not allow_empty:
        raise BadInput(f"{table.source}: has no rows below its header")
    return table


def find_headers(grids: list[Grid], source: str, columns: Sequence[Column]) -> list[Header]:
    """Give the likeliest header of each sheet. A text has one, under the separator that fits best."""
    headers = [find_header(grid, columns) for grid in grids if any(map(any, grid.rows))]
    if not headers:
        raise BadInput(f"{source}, {grids[0].fault}" if grids and grids[0].fault else f"{source}: is empty")
    if headers[0].grid.separator:
        return [max(headers, key=lambda header: (header.fit, len(header.headings)))]
    return headers


def table_under(
    header: Header, source: str, columns: Sequence[Column], *, is_one_of_many: bool = False
) -> Table:
    grid = header.grid
    source = f"{source}, sheet {grid.sheet}" if is_one_of_many and grid.sheet else source
    if header.missing:
        wanted = " ".join(f"--column {name}=HEADING" for name in header.missing)
        advice = f". Rename its heading, or give {wanted}" if all(c.chosen is None for c in columns) else ""
        raise BadInput(f"{missing_columns(header, source, header.missing)}{advice}")
    if grid.fault:
        raise BadInput(f"{source}, {grid.fault}")
    labels = label_columns(header)
    for column in columns:
        if len(column.chosen or ()) > len(header.places.get(column.name, ())) > 0:
            raise BadInput(
                missing_columns(
                    header,
                    source,
                    [h for h in column.chosen or () if fold(h) not in map(fold, labels.values())],
                )
            )
    titles = (" ".join(dict.fromkeys(filter(None, row))) for row in grid.rows[: header.rows.start])
    return Table(
        source,
        {name: tuple(labels[place] for place in places) for name, places in header.places.items()},
        tuple(read_rows(header, labels, source, columns)),
        tuple(labels.values()),
        grid.sheet,
        tuple(title for title in titles if title and not title.startswith("# ")),
    )


def check_choices(choices: Choices | None, tables: Sequence[Table]) -> None:
    """Refuse a heading that the user gave and that none of the tables has."""
    for name, headings in (choices or {}).items():
        if tables and any(headings) and not any(name in table.columns for table in tables):
            heading, found = (
                headings if isinstance(headings, str) else headings[0],
                ", ".join(tables[0].layout),
            )
            raise BadInput(f"{tables[0].source}: has no column {heading!r} for {name}, only {found}")


def missing_columns(header: Header, source: str, names: Sequence[str]) -> str:
    """Give the start of a refusal for lacking columns, with the headings that were found."""
    found = [" ".join(heading.split())[:40] for heading in header.headings.values()]
    shown = ", ".join(found[:_MOST_HEADINGS_SHOWN]) + ", …" * (len(found) > _MOST_HEADINGS_SHOWN)
    return f"{source}, row {header.rows.start + 1}: no column {' or '.join(names)} among {shown}"


def whole_number(text: str, least: int = 1) -> int:
    """Read a count, also as spreadsheets and data frames write it: 3, 3.0, 3,00 or 3.0E+00."""
    if re.fullmatch(r"\+?\d{1,9}([.,]\d\d?|([.,]\d+)?[eE]\+?0?[0-8])?", text):
        number = float(text.replace(",", "."))
        if number.is_integer() and least <= number < 2**31:
            return int(number)
    raise ValueError(f"{text!r} is not a whole number from {least} up")
