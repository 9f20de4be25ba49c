"""A file as grids of text cells: one for each sheet of a workbook, or each separator of a text file."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

from fairrota_client.errors import BadInput
from fairrota_client.files.text import StrPath, decode, read_bytes

_SEPARATORS = ",;\t|"
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """Rows of cells. `sheet` is empty for a text file. `fault` says why the rows end early, if they do."""

    rows: list[list[str]]
    sheet: str = ""
    fault: str = ""


def read_grids(path: StrPath) -> list[Grid]:
    data = read_bytes(path)
    if data.startswith(_OLD_OFFICE):
        raise BadInput(f"{path}: is an old or password-protected workbook; save it as plain .xlsx or as CSV")
    if data.startswith(_ZIP):
        return _read_workbook(data, path)
    return split_text(decode(data, path))


def split_text(text: str) -> list[Grid]:
    separators = [separator for separator in _SEPARATORS if separator in text] or [","]
    return [_split(text, separator) for separator in separators]


def _split(text: str, separator: str) -> Grid:
    """Strictly, because a lenient reader lets a stray quotation mark swallow the rows after it."""
    grid = _split_strictly(text, separator)
    if grid.fault:
        return _split_strictly(re.sub(f'" +(?=[{separator}\n]|$)', '"', text), separator)
    return grid


def _split_strictly(text: str, separator: str) -> Grid:
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True):
            rows.append(row)
    except csv.Error:
        return Grid(rows, fault=f"row {len(rows) + 1}: a quotation mark is not closed where its cell ends")
    return Grid(rows)


def _read_workbook(data: bytes, path: StrPath) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = load_workbook(io.BytesIO(data), data_only=True)
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise BadInput(f"{path}: is not a readable .xlsx workbook; save it as .xlsx or as CSV") from error
    shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [Grid(list(_sheet_rows(sheet)), sheet.title) for sheet in shown]


def _sheet_rows(sheet: Any) -> Iterator[list[str]]:
    """A merged cell's value stands in each of the cells that it covers."""
    merged = {
        place: sheet.cell(area.min_row, area.min_col)
        for area in sheet.merged_cells.ranges
        for place in area.cells
    }
    for row in sheet.iter_rows():
        yield [_cell_text(merged.get((cell.row, cell.column), cell)) for cell in row]


def _cell_text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case datetime() if value.time() == time() and value.year > 1904:
            return value.date().isoformat()
        case int() | float() if re.fullmatch("00+", cell.number_format) and value == int(value):
            return str(int(value)).zfill(len(cell.number_format))
        case float():
            return f"{value:.15g}"
    return str(value)
