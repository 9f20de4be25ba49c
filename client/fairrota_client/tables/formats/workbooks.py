"""Workbooks as grids, at a cost that follows what they hold.

calamine reads .xls, .xlsb and .ods. It is faster on .xlsx too, but drops the number format that gives an id
its leading zeros, reads error cells as empty, and allocates the whole rectangle between two far cells. So
.xlsx goes through openpyxl's streaming parser.
"""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from fairrota_client.errors import BadInput
from fairrota_client.tables.formats.grid import Grid, check_cells, sheet_grid
from fairrota_client.tables.formats.text import StrPath, check_size, tidy

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LAST_ROW = 1_048_576
_EMPTY_CELL = re.compile(rb"<c r=[^<>]*(?:/>|></c>)")
_EMPTY_ROW = re.compile(rb"<row r=[^<>]*(?:/>|></row>)")
_UNPLACED = re.compile(rb"<(?:c|row)(?:>| (?!r=))")
_ISO_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+)(?:\.\d+)?S")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def read_workbook(data: bytes, source: StrPath) -> list[Grid]:
    """The visible sheets."""
    try:
        names = []
        if data.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                names = archive.namelist()
                check_size(
                    sum(p.file_size for p in archive.infolist() if p.filename.endswith((".xml", ".bin"))),
                    source,
                )
        is_xlsx = "[Content_Types].xml" in names and "xl/workbook.bin" not in names
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            return list((_xlsx_sheets if is_xlsx else _other_sheets)(data, source))
    except (BadInput, KeyboardInterrupt):
        raise
    except BaseException as error:  # the readers pass on whatever they meet, and Rust's panic is no Exception
        raise BadInput(
            f"{source}: is not a readable .xlsx, .xls or .ods file. It may be a damaged, very old or "
            "password-protected workbook; save it again as plain .xlsx or as CSV"
        ) from error


def _xlsx_sheets(data: bytes, source: StrPath) -> Iterator[Grid]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield _xlsx_grid(book, sheet, source)


def _xlsx_grid(book: Any, sheet: Any, source: StrPath) -> Grid:
    """The public `iter_rows` makes up every cell between the filled ones, and knows no merges."""
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import WorkSheetParser

    xml = sheet._get_source().read()
    if not _UNPLACED.search(xml):
        xml = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", xml))
    check_cells(xml.count(b"<c "), source)
    formats = book._date_formats, book._timedelta_formats
    parser: Any = WorkSheetParser(io.BytesIO(xml), sheet._shared_strings, True, book.epoch, *formats)
    cells: dict[int, dict[int, str]] = defaultdict(dict)
    for _, row in parser.parse():
        for cell in row:
            if not 0 < cell["row"] <= _LAST_ROW:
                raise ValueError("a cell lies outside the sheet")
            is_styled_number = cell["style_id"] and cell["data_type"] == "n"
            number_format = ReadOnlyCell(sheet, **cell).number_format if is_styled_number else ""
            if text := _cell_text(cell["value"], number_format or ""):
                cells[cell["row"] - 1][cell["column"] - 1] = text
    merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
    merges = [(a.min_row - 1, a.min_col - 1, a.max_row - 1, a.max_col - 1) for a in merged]
    return sheet_grid(cells, merges, sheet.title, source)


def _other_sheets(data: bytes, source: StrPath) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            check_cells(sheet.height * sheet.width, source)
            top, left = sheet.start or (0, 0)
            cells = {
                index: filled
                for index, row in enumerate(sheet.to_python(), top)
                if (
                    filled := {
                        p: text for p, v in enumerate(row, left) if v != "" and (text := _cell_text(v))
                    }
                )
            }
            merges = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
            yield sheet_grid(cells, merges, about.name, source)


def _cell_text(value: object, number_format: str = "") -> str:
    match value:
        case None:
            return ""
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case datetime():
            return value.date().isoformat() if value.time() == time() and value.year > 1904 else str(value)
        case date() if value.year <= 1904:
            return f"{value} 00:00:00"
        case int() | float() if re.fullmatch("00+", number_format) and value == int(value):
            return str(int(value)).zfill(len(number_format))
        case float():
            return f"{value:.15g}"
        case str() if parts := _ISO_DURATION.fullmatch(value):
            return ":".join(part.zfill(2) for part in parts.groups())
    return tidy(str(value)).strip()
