"""The grids for a depot's wall: drivers down the side and dates along the top, two weeks to a table."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from html import escape
from pathlib import Path
from typing import TypeVar

from fairrota_client.handouts.calendars import file_names
from fairrota_client.handouts.printing import OPENINGS, Printer, as_changed
from fairrota_client.model.publication import Day

T = TypeVar("T")

_WEEKS_A_TABLE, _TABLES_A_SHEET = 2, 2


@dataclass(frozen=True)
class Sheet:
    """One file, small enough for a browser to print."""

    name: str
    first: date
    last: date
    open_duties: int


@dataclass(frozen=True)
class _Table:
    first: date
    last: date
    dates: list[tuple[date, str]]
    open_duties: list[list[str]]
    rows: str


def write_wall(folder: Path, printer: Printer) -> dict[str, list[Sheet]]:
    """Write the sheets, and give them by depot. A driver stands under the depot at which they work most."""
    folder.mkdir()
    open_duties: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for number, duties in printer.open_duties.items():
        for each in duties:
            duty = printer.days[number].duties.get(each.duty)
            open_duties[duty.depot if duty else printer.home_depots[0]][number].append(each.duty)
    depots = sorted({*printer.home_depots, *open_duties})
    sheets: dict[str, list[Sheet]] = {depot: [] for depot in depots}
    for depot, stem in zip(depots, file_names([depot or "all" for depot in depots], ""), strict=True):
        for tables in _batches(list(_tables(printer, depot, open_duties[depot])), _TABLES_A_SHEET):
            first, last = tables[0].first, tables[-1].last
            count = sum(len(each) for table in tables for each in table.open_duties)
            sheets[depot].append(sheet := Sheet(f"{stem}-{first}.html", first, last, count))
            printer.write("wall", folder / sheet.name, depot=depot, sheet=sheet, tables=tables)
    return sheets


def _tables(printer: Printer, depot: str, open_duties: Mapping[int, list[str]]) -> Iterator[_Table]:
    texts = printer.by_day(partial(_text, printer, depot))
    lines = [
        (f"<tr><th>{escape(printer.titles[line])}", _cells(printer, line, texts))
        for line, home in enumerate(printer.home_depots)
        if home == depot
    ]
    for weeks in _batches(printer.weeks(), _WEEKS_A_TABLE):
        numbers = range(max(0, weeks[0].start), min(weeks[-1].stop, len(printer.days)))
        dates = [(printer.days[number].date, printer.holidays[number]) for number in numbers]
        left_open = [list(map(texts[number], open_duties.get(number, ()))) for number in numbers]
        rows = "\n".join(title + "".join(cells[numbers.start : numbers.stop]) for title, cells in lines)
        yield _Table(dates[0][0], dates[-1][0], dates, left_open, rows)


def _cells(printer: Printer, line: int, texts: Sequence[Callable[[str], str]]) -> list[str]:
    entries = printer.publication.drivers[line].days
    cells = [OPENINGS.get(entry, "<td>") + text(entry) for entry, text in zip(entries, texts, strict=True)]
    for number in printer.changed[line]:
        cells[number] = as_changed(cells[number])
    return cells


def _text(printer: Printer, depot: str, day: Day, entry: str) -> str:
    if (duty := day.duties.get(entry)) is None:
        return escape(entry)
    start = printer.clock.wall(day.date, duty.start_minute) if duty.HasField("start_minute") else ""
    return f"<b>{escape(entry)}</b>{start}" + (
        f"<em>{escape(duty.depot)}</em>" if duty.depot != depot else ""
    )


def _batches(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))
