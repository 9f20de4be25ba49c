"""Workbooks as grids. calamine reads .xlsx, .xlsb, .xls and .ods."""

import io
import re
import zipfile
from collections import defaultdict
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

from fairrota_client.errors import BadInput
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.grid import Grid, check_cells, sheet_grid
from fairrota_client.tables.formats.text import StrPath, check_size, tidy
from fairrota_client.tables.formats.xlsx import Prepared, prepare

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LAST_ROW = 1_048_576
_ISO_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+)(?:\.\d+)?S")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def read_workbook(data: bytes, source: StrPath, sheet: str = "") -> list[Grid]:
    """Read the visible sheets and the named `sheet`, or the hidden ones too if those are all empty."""
    try:
        return _read_sheets(_prepared(data, source), source, sheet)
    except (BadInput, KeyboardInterrupt):
        raise
    except BaseException as error:  # calamine passes on whatever it meets, and Rust's panic is no Exception
        raise BadInput(
            f"{source}: is not a readable .xlsx, .xls or .ods file. It may be a damaged, very old or "
            "password-protected workbook; save it again as plain .xlsx or as CSV"
        ) from error


def _prepared(data: bytes, source: StrPath) -> Prepared:
    if not data.startswith(_ZIP):
        return Prepared(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {part.filename.lower(): part.file_size for part in archive.infolist()}
    check_size(sum(size for name, size in parts.items() if name.endswith((".xml", ".rels", ".bin"))), source)
    is_other_format = "content.xml" in parts or "xl/workbook.bin" in parts
    return Prepared(data) if is_other_format else prepare(data, source)


def _read_sheets(prepared: Prepared, source: StrPath, named: str) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(prepared.data))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    wanted = [
        each for each in sheets if each.visible == SheetVisibleEnum.Visible or fold(each.name) == fold(named)
    ]
    grids = [_grid(book.get_sheet_by_name(each.name), prepared, source) for each in wanted]
    if any(grid.rows for grid in grids):
        return grids
    return [_grid(book.get_sheet_by_name(each.name), prepared, source) for each in sheets]


def _grid(sheet: "CalamineSheet", prepared: Prepared, source: StrPath) -> Grid:
    check_cells(sheet.height * sheet.width, source)
    top, left = sheet.start or (0, 0)
    cells: dict[int, dict[int, str]] = defaultdict(dict)
    for index, values in enumerate(sheet.to_python(), top):
        for place, value in enumerate(values, left):
            if value != "" and (text := _cell_text(value)):
                row, column = prepared.origin(index, place)
                cells[row][column] = text
    if max(cells, default=0) >= _LAST_ROW:
        raise ValueError("a cell lies outside the sheet")
    merges = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    return sheet_grid(cells, merges, sheet.name, source)


def _cell_text(value: object) -> str:
    match value:
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case datetime():
            return value.date().isoformat() if value.time() == time() and value.year > 1904 else str(value)
        case date() if value.year <= 1904:
            return f"{value} 00:00:00"
        case float():
            return f"{value:.15g}"
        case str() if parts := _ISO_DURATION.fullmatch(value):
            return ":".join(part.zfill(2) for part in parts.groups())
    return tidy(str(value)).strip()
