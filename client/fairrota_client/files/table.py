"""Tables as people save them: CSV, TSV or xlsx, with the header wherever it is and however it is spelt."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from fairrota_client.errors import BadInput
from fairrota_client.files.header import Column, Header, choose_header, has_columns
from fairrota_client.files.output import unescape
from fairrota_client.files.sheets import Grid, read_grids
from fairrota_client.files.text import StrPath, fold, notice

__all__ = ["Column", "Row", "Table", "find_table", "has_columns", "read_table", "whole_number"]

T = TypeVar("T")

_CONTROL = re.compile("[\\0-\\b\\v-\\x1f\\x7f]")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|¡\w+!|#{2,})")


@dataclass(frozen=True)
class Row:
    """One row. `number` is the one that a spreadsheet shows; `others` has the columns not asked for."""

    source: str
    number: int
    cells: Mapping[str, str]
    others: Mapping[str, str]

    def __getitem__(self, column: str) -> str:
        """The cell's trimmed text; empty where the file lacks the column."""
        return self.cells.get(column, "")

    def parse(self, column: str, parser: Callable[[str], T]) -> T:
        """The value of a cell that must be filled. The parser's ValueError gets the row and column."""
        if not self[column]:
            raise self.error(column, "is empty")
        try:
            return parser(self[column])
        except ValueError as error:
            raise self.error(column, str(error)) from None

    def error(self, column: str, cause: str) -> BadInput:
        return BadInput(f"{self.source}, row {self.number}, column {column}: {cause}")


@dataclass(frozen=True)
class Table:
    """The rows below the header, and the names of the columns that were found."""

    source: str
    columns: frozenset[str]
    rows: tuple[Row, ...]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)


def read_table(path: StrPath, columns: Sequence[Column], *, allow_empty: bool = False) -> Table:
    return find_table(read_grids(path), str(path), columns, allow_empty=allow_empty)


def find_table(
    grids: list[Grid], source: str, columns: Sequence[Column], *, allow_empty: bool = False
) -> Table:
    header = choose_header(grids, source, columns)
    if header.grid.sheet and len(grids) > 1:
        source = f"{source}, sheet {header.grid.sheet}"
    if header.grid.fault:
        raise BadInput(f"{source}, {header.grid.fault}")
    rows = tuple(_read_rows(header, source, _footnotes(header, columns)))
    if not rows and not allow_empty:
        raise BadInput(f"{source}: has no rows below its header")
    return Table(source, frozenset(header.places), rows)


def _footnotes(header: Header, columns: Sequence[Column]) -> range:
    """The numbers of the last rows, if an empty row sets them apart and each is too short to be data."""
    rows = header.grid.rows
    first = len(rows)
    if sum(column.required for column in columns) > 1:
        for index in range(len(rows) - 1, header.index, -1):
            texts = set(filter(None, map(str.strip, rows[index])))
            if len(texts) > 1:
                break
            first = first if texts else index
    return range(first + 1, len(rows) + 1)


def _read_rows(header: Header, source: str, footnotes: range) -> Iterator[Row]:
    headings = [_clean(cell) for cell in header.grid.rows[header.index]]
    width = max(place for place, heading in enumerate(headings, 1) if heading)
    taken = {place for places in header.places.values() for place in places}
    others = [(heading, place) for place, heading in enumerate(headings) if heading and place not in taken]
    for number, raw in enumerate(header.grid.rows[header.index + 1 :], header.index + 2):
        cells = [_clean(cell) for cell in raw] + [""] * (width - len(raw))
        if cells[:width] == headings[:width] or _is_remark(cells):
            continue
        if len(cells) > len(headings) and any(cells[width:]):
            cause = (
                "has more cells than the header; a value with the separator in it, such as 7,5, needs quotes"
            )
            raise BadInput(f"{source}, row {number}: {cause}")
        own = {name: cells[places[0]] for name, places in header.places.items()}
        row = Row(source, number, own, {heading: cells[place] for heading, place in others})
        if number in footnotes or _is_total(cells, row):
            notice(
                f"{source}, row {number} was skipped as a total or footnote: {next(filter(None, cells))!r}"
            )
            continue
        for name, places in header.places.items():
            if _SPREADSHEET_ERROR.fullmatch(row[name]):
                raise row.error(name, f"holds the spreadsheet error {row[name]}")
            if _CONTROL.search(row[name]):
                raise row.error(name, f"{row[name]!r} holds a control character")
            if any(cells[place] != row[name] for place in places):
                both = " and ".join(repr(headings[place]) for place in places)
                raise row.error(name, f"could be either of {both}, which differ; rename the one not meant")
        yield row


def _clean(cell: str) -> str:
    return unescape(cell.strip())


def _is_remark(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return not filled or (len(filled) == 1 and filled[0].startswith("# "))


def _is_total(cells: list[str], row: Row) -> bool:
    label, *rest = filter(None, cells)
    is_label = fold(label) in {"total", "totals", "totales", "grandtotal", "sum", "suma"}
    return is_label and not all(row.cells.values()) and not any(char.isalpha() for char in "".join(rest))


def whole_number(text: str, least: int = 1) -> int:
    """A count, also as spreadsheets and data frames write it: 3, 3.0, 3,00 or 3.0E+00."""
    if re.fullmatch(r"\+?\d{1,9}([.,]\d\d?|([.,]\d+)?[eE]\+?0?[0-8])?", text):
        number = float(text.replace(",", "."))
        if number.is_integer() and least <= number < 2**31:
            return int(number)
    raise ValueError(f"{text!r} is not a whole number from {least} up")
