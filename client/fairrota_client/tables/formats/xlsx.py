"""An .xlsx workbook, made fit for calamine to read.

calamine knows no number formats but those of dates, reads an error cell as empty, and allocates the whole
rectangle round a sheet's filled cells. So the cells whose format matters, and the errors, are first turned
into the text that a spreadsheet shows, and cells that lie far apart are moved together.
"""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from xml.etree import ElementTree

from fairrota_client.tables.formats.grid import MOST_CELLS, check_cells

_SHEET_DATA = re.compile(rb"<(?:\w+:)?sheetData[\s>]")
_FILLED_CELL = re.compile(
    rb"(<(?:\w+:)?c)((?:\s[^<>]*)?(?<!/))>(?!\s*</)(?:(.{0,8192}?)(?=</(?:\w+:)?c>))?", re.DOTALL
)
_PLACE = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)["']""")
_STYLE = re.compile(rb"""\ss=["'](\d+)["']""")
_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_VALUE = re.compile(rb"(<(?:\w+:)?v>)([^<]+)")
_ZERO_PADDED, _TWO_DECIMALS = re.compile("00+"), re.compile(r"(#,##)?0+\.00")
_BUILT_IN_FORMATS = {"2": "0.00", "4": "#,##0.00"}


@dataclass(frozen=True)
class Prepared:
    """A workbook's bytes. If its cells were moved together, `rows` and `columns` say where each stood."""

    data: bytes
    rows: Sequence[int] = ()
    columns: Sequence[int] = ()

    def origin(self, row: int, column: int) -> tuple[int, int]:
        return (self.rows[row], self.columns[column]) if self.rows else (row, column)


def prepare(data: bytes, source: object) -> Prepared:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {
            name: archive.read(name)
            for name in archive.namelist()
            if name.lower().endswith((".xml", ".rels"))
        }
    formats = _number_formats(parts.get("xl/styles.xml", b""))
    sheets = {name: _as_shown(xml, formats) for name, xml in parts.items() if _SHEET_DATA.search(xml)}
    places = [_filled_places(xml) for xml in sheets.values()]
    rows: list[int] = []
    columns: list[int] = []
    if any(_area(each) > MOST_CELLS for each in places):
        rows = sorted({row for each in places for row, _ in each})
        columns = sorted({column for each in places for _, column in each})
        sheets = {name: _moved_together(xml, rows, columns) for name, xml in sheets.items()}
        for xml in sheets.values():
            check_cells(_area(_filled_places(xml)), source)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in (parts | sheets).items():
            archive.writestr(name, content)
    return Prepared(packed.getvalue(), rows, columns)


def _number_formats(styles: bytes) -> dict[int, str]:
    """Give the number format of each style that pads with zeros or shows two decimals."""
    try:
        root = ElementTree.fromstring(styles)
    except ElementTree.ParseError:
        return {}
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/*")}
    codes = _BUILT_IN_FORMATS | own
    formats = {}
    for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        code = codes.get(style.get("numFmtId", ""), "")
        if _ZERO_PADDED.fullmatch(code) or _TWO_DECIMALS.fullmatch(code):
            formats[number] = code
    return formats


def _as_shown(xml: bytes, formats: Mapping[int, str]) -> bytes:
    """Turn errors, and numbers in those formats, into text."""

    def convert(cell: re.Match[bytes]) -> bytes:
        tag, attributes, content = cell.groups(b"")
        kind, style, value = _TYPE.search(attributes), _STYLE.search(attributes), _VALUE.search(content)
        if value is None:
            return cell[0]
        if kind and kind[1] == b"e":
            shown = value[2]
        elif (not kind or kind[1] == b"n") and style and int(style[1]) in formats:
            shown = _format_number(value[2].decode(), formats[int(style[1])]).encode()
        else:
            return cell[0]
        content = content.replace(value[0], value[1] + shown)
        return b'%s%s t="str">%s' % (tag, _TYPE.sub(b"", attributes), content)

    has_errors = b't="e"' in xml or b"t='e'" in xml
    return _FILLED_CELL.sub(convert, xml) if formats or has_errors else xml


def _format_number(written: str, code: str) -> str:
    """Add the zeros that a format shows: 007301 is an id, and 37.30 may be a time. Nothing is rounded."""
    try:
        number = float(written)
    except ValueError:
        return written
    if number.is_integer() and _ZERO_PADDED.fullmatch(code):
        return str(int(number)).zfill(len(code))
    text = f"{number:.15g}"
    return f"{text}0" if re.fullmatch(r"\d+\.\d", text) and _TWO_DECIMALS.fullmatch(code) else text


def _filled_places(xml: bytes) -> list[tuple[int, int]]:
    """Give the row and column, from 0, of each filled cell that states them."""
    places = (_PLACE.search(cell[2]) for cell in _FILLED_CELL.finditer(xml))
    return [_position(place) for place in places if place]


def _area(places: Sequence[tuple[int, int]]) -> int:
    if not places:
        return 0
    rows, columns = zip(*places, strict=True)
    return int((max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1))


def _moved_together(xml: bytes, rows: Sequence[int], columns: Sequence[int]) -> bytes:
    """Close up the rows and columns that are not among those given."""
    new_row = {row: index for index, row in enumerate(rows)}
    new_column = {column: index for index, column in enumerate(columns)}

    def move(cell: re.Match[bytes]) -> bytes:
        if (place := _PLACE.search(cell[2])) is None:
            raise ValueError("cells lie far apart, and one does not say where")
        row, column = _position(place)
        moved = f' r="{_column_letters(new_column[column])}{new_row[row] + 1}"'
        return cell[0].replace(place[0], moved.encode(), 1)

    return _FILLED_CELL.sub(move, xml)


def _position(place: re.Match[bytes]) -> tuple[int, int]:
    return int(place[2]) - 1, _column_index(place[1].upper())


@cache
def _column_index(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _column_letters(index: int) -> str:
    higher, letter = divmod(index, 26)
    return (_column_letters(higher - 1) if higher else "") + chr(ord("A") + letter)
