"""Formatted sheets in which text stays text. Rows go straight to disk, so memory stays flat."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from fairrota_client.files.days import OFF, RESERVE
from fairrota_client.files.text import StrPath

Row = Sequence[str | float]

HOURS, SIGNED_HOURS, CLOCK = "#,##0.00", "+#,##0.00;-#,##0.00;0.00", "[h]:mm"
ROWS_A_SHEET = 1_048_575

_HEADER = {"bold": True, "font_color": "#ffffff", "bg_color": "#1d3448", "valign": "vcenter"}
_SHADES = {OFF: {"bg_color": "#e4f1e8", "font_color": "#3c6b4b"}, RESERVE: {"bg_color": "#fdf0d5"}}


@dataclass(frozen=True)
class Heading:
    """In a column that `is_day`, days off and in reserve are shaded."""

    text: str
    width: int = 11
    number_format: str = "General"
    is_day: bool = False


class Book:
    def __init__(self, workbook: Any) -> None:
        self._book = workbook

    def cover(self, name: str, title: str, remarks: Iterable[str], figures: Iterable[Row]) -> None:
        sheet, style = self._add_sheet(name), self._book.add_format
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 1, 14, style({"bold": True, "align": "right"}))
        sheet.set_column(2, 2, 70, style({"font_color": "#5b6875", "indent": 1}))
        sheet.set_row(0, 32, style({"bold": True, "font_size": 18, "font_color": _HEADER["bg_color"]}))
        for number, row in enumerate([[title], [], *figures, []]):
            _write_row(sheet, number, row)
        wrapped = style({"text_wrap": True, "valign": "top"})
        for line, remark in enumerate(remarks, start=number + 1):
            sheet.set_row(line, 5 + 15 * (1 + len(remark) // 110))
            sheet.merge_range(line, 0, line, 2, "", wrapped)
            sheet.write_string(line, 0, remark, wrapped)

    def table(self, name: str, headings: Sequence[Heading], rows: Iterable[Row], frozen: int = 1) -> None:
        """What one sheet cannot hold goes on in `name 2`."""
        left = iter(rows)
        for part in count(1):
            if (first := next(left, None)) is None:
                return
            sheet = self._add_sheet(name if part == 1 else f"{name} {part}")
            self._write_header(sheet, headings, frozen)
            for number, row in enumerate(islice(chain([first], left), ROWS_A_SHEET), start=1):
                _write_row(sheet, number, row)
            sheet.autofilter(0, 0, number, len(headings) - 1)
            self._shade(sheet, [place for place, heading in enumerate(headings) if heading.is_day], number)

    def _add_sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def _write_header(self, sheet: Any, headings: Sequence[Heading], frozen: int) -> None:
        sheet.set_row(0, 22)
        for place, heading in enumerate(headings):
            align = {"align": "left" if heading.number_format == "General" else "right"}
            style = self._book.add_format({"num_format": heading.number_format, **align})
            sheet.set_column(place, place, heading.width, style)
            _write_text(sheet, 0, place, heading.text, self._book.add_format(_HEADER | align))
        sheet.freeze_panes(1, frozen)
        sheet.repeat_rows(0)

    def _shade(self, sheet: Any, columns: list[int], rows: int) -> None:
        for text, shade in _SHADES.items() if columns else ():
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": f'"{text}"',
                "format": self._book.add_format(shade),
            }
            sheet.conditional_format(1, columns[0], rows, columns[-1], rule)


@contextmanager
def open_book(path: StrPath) -> Iterator[Book]:
    with tempfile.TemporaryDirectory() as scratch:
        workbook = Workbook(Path(path), {"constant_memory": True, "tmpdir": scratch})
        yield Book(workbook)
        try:
            workbook.close()
        except FileCreateError as error:
            raise OSError(str(error)) from error


def _write_row(sheet: Any, number: int, row: Row) -> None:
    for place, cell in enumerate(row):
        if not isinstance(cell, str):
            sheet.write_number(number, place, cell)
        elif cell:
            _write_text(sheet, number, place, cell)


def _write_text(sheet: Any, number: int, place: int, text: str, *style: Any) -> None:
    if text.startswith("<r>"):
        # The library would take this for the XML of rich text. Written in pieces, it is escaped.
        sheet.write_rich_string(number, place, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(number, place, text, *style)
