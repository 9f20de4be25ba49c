"""Formatted sheets in which text stays text."""

import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, count, islice
from pathlib import Path
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from fairrota_client.display import rules
from fairrota_client.report.cells import COLOURS
from fairrota_client.tables.days import OFF, RESERVE
from fairrota_client.tables.formats.text import StrPath

HOURS, SIGNED_HOURS, CLOCK = "#,##0.00", "+#,##0.00;-#,##0.00;0.00", "[h]:mm"
ROWS_A_SHEET = 1_048_575
# A larger book goes straight to disk, which is slower but keeps memory flat.
MOST_ROWS_IN_MEMORY = 50_000
_LINE_POINTS = 15

_NAVY = "#1d3448"
_GOOD = {"font_color": "#1d6b3c", "bold": True}
_BAD = {"font_color": "#ab2b21", "bold": True}
_WARNING = {"font_color": "#6a4a10", "bg_color": "#fdf4e3"}

# How cells look, by the name of their style.
STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 18, "font_color": _NAVY},
    "header": {"bold": True, "font_color": "#ffffff", "bg_color": _NAVY},
    "figure": {"bold": True},
    "notice": {**_WARNING},
    "better": {**_GOOD},
    "worse": {"font_color": "#ffffff", "bg_color": "#ab2b21", "bold": True},
    rules.KEPT: {**_GOOD},
    rules.BROKEN: {**_BAD},
    rules.NOT_CHECKED: {**_WARNING, "bold": True},
    **{name: {"bg_color": background, "font_color": text} for name, (background, text) in COLOURS.items()},
}


class Styled(NamedTuple):
    """A text with a style, which is a key of STYLES. With any other style the text is plain."""

    text: str
    style: str


PlainRow = Sequence[str | float]
Row = Sequence[str | float | Styled]


@dataclass(frozen=True)
class Heading:
    """A column's heading and look. Where `is_day` is set, days off and in reserve are shaded."""

    text: str
    width: int = 11
    number_format: str = "General"
    is_day: bool = False

    @property
    def align(self) -> str:
        return "left" if self.number_format == "General" else "right"


class Book:
    def __init__(self, workbook: Any) -> None:
        self._book = workbook
        self._formats: dict[tuple[object, ...], Any] = {}

    def page(self, name: str, widths: Sequence[int], rows: Iterable[Row]) -> None:
        """Add a sheet to read, in which text wraps and a row of one cell runs across the page."""
        sheet = self._add_sheet(name)
        sheet.hide_gridlines(2)
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        for number, row in enumerate(rows):
            self._write_wrapped(sheet, number, row, widths)

    def bid_sheet(
        self,
        name: str,
        above: Sequence[Row],
        headings: Sequence[Heading],
        rows: Iterable[tuple[Row, bool]],
        page_breaks: Sequence[int],
    ) -> None:
        """Add a sheet of two-line rows, each saying if a line is drawn over it. `above` heads every page."""
        sheet, top = self._add_sheet(name), len(above)
        sheet.hide_gridlines(2)
        for number, row in enumerate(above):
            self._write_wrapped(sheet, number, row, [heading.width for heading in headings])
        self._write_header(sheet, headings, frozen=1, number=top)
        number = top
        for number, (row, is_ruled) in enumerate(rows, start=top + 1):
            sheet.set_row(number, 2 * _LINE_POINTS)
            for place, (cell, heading) in enumerate(zip(row, headings, strict=True)):
                value, style = cell if isinstance(cell, Styled) else (cell, "")
                look = self._format(style, heading.align, heading.number_format, is_ruled)
                _write(sheet, number, place, value, look)
        sheet.autofilter(top, 0, number, len(headings) - 1)
        sheet.set_h_pagebreaks([top + 1 + rows_before for rows_before in page_breaks])

    def table(
        self, name: str, headings: Sequence[Heading], rows: Iterable[PlainRow], frozen: int = 1
    ) -> None:
        """Add a sheet with a filtered table. What one sheet cannot hold goes on in "`name` 2"."""
        left = iter(rows)
        for part in count(1):
            if (first := next(left, None)) is None:
                return
            sheet = self._add_sheet(name if part == 1 else f"{name} {part}")
            self._write_header(sheet, headings, frozen)
            for number, row in enumerate(islice(chain([first], left), ROWS_A_SHEET), start=1):
                for place, cell in enumerate(row):
                    _write(sheet, number, place, cell)
            sheet.autofilter(0, 0, number, len(headings) - 1)
            self._shade(sheet, [place for place, heading in enumerate(headings) if heading.is_day], number)

    def _add_sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def _format(
        self, style: str, align: str = "left", numbers: str = "General", is_ruled: bool = False
    ) -> Any:
        if (key := (style, align, numbers, is_ruled)) not in self._formats:
            layout = {"align": align, "indent": int(align == "right"), "valign": "vcenter", "text_wrap": True}
            layout |= {"top": int(is_ruled), "top_color": "#97a1ab", "num_format": numbers}
            self._formats[key] = self._book.add_format(STYLES.get(style, {}) | layout)
        return self._formats[key]

    def _write_wrapped(self, sheet: Any, number: int, row: Row, widths: Sequence[int]) -> None:
        cells = [cell if isinstance(cell, Styled) else Styled(str(cell), "") for cell in row]
        room = [sum(widths)] if len(cells) == 1 else widths
        lines = max(
            (math.ceil(len(cell.text) / width) for cell, width in zip(cells, room, strict=False)), default=1
        )
        is_title = any(cell.style == "title" for cell in cells)
        sheet.set_row(number, 3 + _LINE_POINTS * max(lines, 2 if is_title else 1))
        if len(cells) == 1:
            sheet.merge_range(number, 0, number, len(widths) - 1, "", self._format(cells[0].style))
        for place, cell in enumerate(cells):
            _write(sheet, number, place, cell.text, self._format(cell.style))

    def _write_header(self, sheet: Any, headings: Sequence[Heading], frozen: int, number: int = 0) -> None:
        sheet.set_row(number, 2 * _LINE_POINTS)
        for place, heading in enumerate(headings):
            look = {"num_format": heading.number_format, "align": heading.align}
            style = self._book.add_format(look | {"indent": int(heading.align == "right")})
            sheet.set_column(place, place, heading.width, style)
            _write(sheet, number, place, heading.text, self._format("header", heading.align))
        sheet.freeze_panes(number + 1, frozen)
        sheet.repeat_rows(0, number)

    def _shade(self, sheet: Any, columns: list[int], rows: int) -> None:
        if not columns:
            return
        for text in (OFF, RESERVE):
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": f'"{text}"',
                "format": self._book.add_format(STYLES[text]),
            }
            sheet.conditional_format(1, columns[0], rows, columns[-1], rule)


@contextmanager
def open_book(path: StrPath, rows: int) -> Iterator[Book]:
    """Give a workbook that is saved when the block ends. `rows` is about how many it will have."""
    with tempfile.TemporaryDirectory() as scratch:
        workbook = Workbook(Path(path), {"constant_memory": rows > MOST_ROWS_IN_MEMORY, "tmpdir": scratch})
        yield Book(workbook)
        try:
            workbook.close()
        except FileCreateError as error:
            raise OSError(str(error)) from error


def _write(sheet: Any, number: int, place: int, value: str | float, style: Any = None) -> None:
    if not isinstance(value, str):
        sheet.write_number(number, place, value, style)
    elif not value:
        sheet.write_blank(number, place, None, style)
    elif value.startswith("<r>"):
        # The library would take this for the XML of rich text. Written in pieces, it is escaped.
        sheet.write_rich_string(number, place, value[0], value[1], value[2:], *filter(None, [style]))
    else:
        sheet.write_string(number, place, value, style)
