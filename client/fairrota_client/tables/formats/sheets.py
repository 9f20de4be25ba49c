"""A file as grids: one for each sheet of a workbook, or each separator of a text, whatever its name."""

import csv
import io
import re

from fairrota_client.errors import BadInput
from fairrota_client.tables.folding import fold, suggest
from fairrota_client.tables.formats.grid import Grid, check_width
from fairrota_client.tables.formats.markup import is_markup, read_markup
from fairrota_client.tables.formats.text import MOST_TABLE_BYTES, StrPath, decode, exists, read_bytes
from fairrota_client.tables.formats.workbooks import is_workbook, read_workbook

_SEPARATORS = ",;\t|"
_MOST_LINES = 3_000_000


def read_grids(path: StrPath, most_bytes: int = MOST_TABLE_BYTES) -> list[Grid]:
    """Read `FILE` or `FILE#SHEET`."""
    file, sheet = split_sheet(path)
    return parse_grids(read_bytes(file, most_bytes), file, sheet)


def split_sheet(path: StrPath) -> tuple[StrPath, str]:
    """Give the file and the sheet of `FILE#SHEET`. A file whose own name has `#` in it comes first."""
    text = str(path)
    if not exists(text):
        for mark in re.finditer("#", text):
            if exists(text[: mark.start()]):
                return text[: mark.start()], text[mark.end() :]
    return path, ""


def parse_grids(data: bytes, source: StrPath, sheet: str = "") -> list[Grid]:
    """Give the grids of a file's content: all of them, or that of the named `sheet`."""
    grids = (
        read_workbook(data, source, sheet) if is_workbook(data) else text_grids(decode(data, source), source)
    )
    if not sheet:
        return grids
    exact = [grid for grid in grids if grid.sheet == sheet]
    if named := exact or [grid for grid in grids if grid.sheet and fold(grid.sheet) == fold(sheet)]:
        return named
    names = [grid.sheet for grid in grids if grid.sheet]
    hint = suggest(sheet, names) if names else f"it has no sheets, so leave out #{sheet}"
    raise BadInput(f"{source}: shows no sheet {sheet!r}; {hint}")


def text_grids(text: str, source: StrPath) -> list[Grid]:
    if is_markup(text):
        return read_markup(text, source)
    if text.count("\n") > _MOST_LINES:
        raise BadInput(
            f"{source}: has more than {_MOST_LINES:,} lines, which is the most that is read; split it"
        )
    grids = split_text(text)
    check_width((row for grid in grids for row in grid.rows), source)
    return grids


def split_text(text: str) -> list[Grid]:
    separators = [separator for separator in _SEPARATORS if separator in text] or [","]
    return [_split(text, separator) for separator in separators]


def _split(text: str, separator: str) -> Grid:
    """Split a text strictly, because a lenient reader lets a stray quotation mark swallow later rows."""
    grid = _split_strictly(text, separator)
    if grid.fault:
        return _split_strictly(re.sub(f'" +(?=[{separator}\n]|$)', '"', text), separator)
    return grid


def _split_strictly(text: str, separator: str) -> Grid:
    rows: list[list[str]] = []
    fault = ""
    try:
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True):
            rows.append([cell.strip() for cell in row])
    except csv.Error:
        fault = (
            f"row {len(rows) + 1}: a quotation mark is not closed where its cell ends; close it, or delete it"
        )
    return Grid(rows, fault=fault, separator=separator)
