"""Tables whose rows begin with their date. After a change, only the stale dates' rows are made again."""

from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta

from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import Edition, File, Previous
from fairrota_client.handouts.period import Period
from fairrota_client.tables.output import csv_lines


@dataclass(frozen=True)
class Listing:
    """A kind of table. `text` gives the rows of some days, in any number of pieces."""

    columns: Sequence[str]
    text: Callable[[Edition, Sequence[Day]], Iterable[str]]
    date_format: str = "%Y-%m-%d"
    is_for_spreadsheets: bool = True


@dataclass(frozen=True)
class Splicer:
    edition: Edition
    stale: Period
    previous: Previous

    def file(self, path: str, listing: Listing, dates: Period) -> File:
        """Make the table of some dates, keeping what the previous one has for those that are not stale."""
        heading, stale = csv_lines([listing.columns]).encode(), self.stale & dates
        old = b"" if stale == dates else (self.previous(path) or b"").removeprefix(BOM_UTF8)
        if not old.startswith(heading):
            old, stale = heading, dates
        since, until = (format(day, listing.date_format) for day in (stale.first, stale.last + timedelta(1)))
        start = _first_row_from(old, len(heading), since.encode())
        stop = _first_row_from(old, start, until.encode())
        rows = map(str.encode, listing.text(self.edition, self.edition.days.on(stale)))
        content = b"".join([memoryview(old)[:start], *rows, memoryview(old)[stop:]])
        return File(path, marked(content) if listing.is_for_spreadsheets else content)


def marked(content: bytes) -> bytes:
    """Add a byte-order mark where Excel needs one to read UTF-8 rightly."""
    return content if content.isascii() else BOM_UTF8 + content


def _first_row_from(table: bytes, low: int, day: bytes) -> int:
    """Find by bisection where the rows of a date and later ones begin. `low` is the start of a row."""
    high = len(table)
    while low < high:
        middle = _next_row(table, low, (low + high) // 2)
        if middle >= high:
            middle = low
        if table[middle : middle + len(day)] >= day:
            high = middle
        else:
            low = _next_row(table, middle, middle)
    return low


def _next_row(table: bytes, row: int, offset: int) -> int:
    """Find the first row after `offset`. An odd count of quotes since the start of `row` is within a cell."""
    quotes = 0
    while end := table.find(b"\n", offset) + 1:
        if table.find(b'"', row, end) >= 0:
            quotes += table.count(b'"', row, end)
        if quotes % 2 == 0:
            return end
        row = offset = end
    return len(table)
