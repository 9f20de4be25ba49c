"""A file as grids: one for each sheet of a workbook, or each separator of a text, whatever its name."""

import csv
import io
import re

from fairrota_client.errors import BadInput
from fairrota_client.tables.formats.grid import Grid, check_width
from fairrota_client.tables.formats.markup import is_markup, read_markup
from fairrota_client.tables.formats.text import MOST_TABLE_BYTES, StrPath, decode, read_bytes
from fairrota_client.tables.formats.workbooks import is_workbook, read_workbook

__all__ = ["Grid", "read_grids", "split_text", "text_grids"]

_SEPARATORS = ",;\t|"
_MOST_LINES = 3_000_000


def read_grids(path: StrPath, most_bytes: int = MOST_TABLE_BYTES) -> list[Grid]:
    data = read_bytes(path, most_bytes)
    return read_workbook(data, path) if is_workbook(data) else text_grids(decode(data, path), path)


def text_grids(text: str, source: StrPath) -> list[Grid]:
    if is_markup(text):
        return read_markup(text, source)
    if text.count("\n") > _MOST_LINES:
        raise BadInput(f"{source}: has more than {_MOST_LINES:,} lines, which is the most that is read")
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
        fault = f"row {len(rows) + 1}: a quotation mark is not closed where its cell ends"
    return Grid(rows, fault=fault, separator=separator)
