"""Tables in HTML and in Excel 2003's XML, which scheduling systems export under the name .xls."""

import re
from collections import defaultdict
from html.parser import HTMLParser

from fairrota_client.errors import BadInput
from fairrota_client.tables.formats.grid import Area, Grid, check_cells, sheet_grid
from fairrota_client.tables.formats.text import StrPath

_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_TITLES = ("caption", "h1", "h2", "h3", "h4")


def is_markup(text: str) -> bool:
    return bool(
        re.match(r"\s*<(\?xml|!doctype|!--|html|head|meta|style|table|body|div)", text, re.IGNORECASE)
    )


def read_markup(text: str, source: StrPath) -> list[Grid]:
    """Read a page as one sheet, with its headlines as rows between its tables, or XML by its sheets."""
    reader = _Reader(source)
    try:
        reader.feed(text)
        reader.end_sheet()
    except BadInput:
        raise
    except (ValueError, AssertionError):
        raise BadInput(f"{source}: is a damaged HTML or XML table; save it as .xlsx or as CSV") from None
    return reader.grids


class _Reader(HTMLParser):
    def __init__(self, source: StrPath) -> None:
        super().__init__()
        self.grids: list[Grid] = []
        self._source, self._spent = source, 0
        self._begin_sheet("")

    def _begin_sheet(self, name: str) -> None:
        self._sheet, self._row, self._column = name, -1, 0
        self._cells: dict[int, dict[int, str]] = defaultdict(dict)
        self._merges: list[Area] = []
        self._covered_until: dict[int, int] = {}
        self._open: tuple[int, list[str]] | None = None

    def end_sheet(self) -> None:
        self._end_cell()
        if self._cells:
            self.grids.append(sheet_grid(self._cells, self._merges, self._sheet, self._source))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.removeprefix("ss:"), {name.removeprefix("ss:"): value or "" for name, value in attrs}
        if tag == "worksheet":
            self.end_sheet()
            self._begin_sheet(given.get("name", ""))
        if tag in _ROWS + _TITLES and (tag in _ROWS or self._open is None):
            self._end_cell()
            self._row, self._column = int(given.get("index") or self._row + 2) - 1, 0
            check_cells(self._row, self._source)
        if tag in _CELLS or (tag in _TITLES and self._open is None):
            self._begin_cell(given)
        elif tag == "br":
            self.handle_data(" ")
        elif tag == "comment":
            self._end_cell()

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in (*_CELLS, *_TITLES, "table"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        if self._open:
            self._open[1].append(data)

    def _begin_cell(self, given: dict[str, str]) -> None:
        self._end_cell()
        self._row = max(0, self._row)
        left = int(given.get("index") or self._column + 1) - 1
        while self._covered_until.get(left, -1) >= self._row:
            left += 1
        right = left + max(int(given.get("colspan") or 1) - 1, int(given.get("mergeacross") or 0))
        bottom = self._row + max(int(given.get("rowspan") or 1) - 1, int(given.get("mergedown") or 0))
        if (bottom, right) != (self._row, left):
            self._spent += right - left + 1
            check_cells(self._spent, self._source)
            self._merges.append((self._row, left, bottom, right))
            self._covered_until |= dict.fromkeys(range(left, right + 1), bottom)
        self._open, self._column = (left, []), right + 1

    def _end_cell(self) -> None:
        if self._open and (text := " ".join("".join(self._open[1]).split())):
            self._cells[self._row][self._open[0]] = text
        self._open = None
