"""The grids for a depot's wall, with drivers down the side and dates along the top, and their index."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from datetime import date
from html import escape
from itertools import chain, repeat
from typing import NamedTuple
from urllib.parse import quote

from fairrota_client.handouts.crew import Driver, file_names
from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import File
from fairrota_client.handouts.pages.printing import Printer, as_body, as_changed, opening, remarks, rows_in
from fairrota_client.handouts.period import Period
from fairrota_client.handouts.work import Work

# A sheet is one file, small enough for a browser to print.
_WEEKS_A_TABLE, _WEEKS_A_SHEET = 2, 4


class _Table(NamedTuple):
    """`open_duties` and `cancelled` have, for each day, the HTML of each such duty."""

    days: Sequence[Day]
    open_duties: list[list[str]]
    cancelled: list[list[str]]
    rows: str


class _Row(NamedTuple):
    line: str
    driver: Driver


class _Link(NamedTuple):
    path: str
    dates: Period
    open_duties: int


class Wall:
    """A driver stands under their line's depot. The duties of a depot without lines go to the first."""

    def __init__(self, printer: Printer) -> None:
        self._printer, self._edition, self._crew = printer, printer.edition, printer.edition.crew
        depots = sorted(set(self._crew.depots.values()))
        self._stems = dict(zip(depots, file_names([depot or "all" for depot in depots], ""), strict=True))
        self._sheets = self._edition.period.in_weeks(_WEEKS_A_SHEET)
        self._texts, self._cells = printer.by_depot(self._text), printer.by_depot(self._cell)

    def sheets(self, stale: Period, drivers: Set[Driver]) -> Iterator[File]:
        """Yield the sheets that have a `stale` date. Only the rows of `drivers` differ from the previous."""
        for dates in self._sheets:
            if dates & stale:
                self._edition.days.on(dates)  # in one reading, and not table by table
                parts = {part: self._by_depot(part) for part in dates.in_weeks(_WEEKS_A_TABLE)}
                for depot in self._stems:
                    yield self._sheet(
                        depot, dates, {part: rows[depot] for part, rows in parts.items()}, drivers
                    )

    def _sheet(
        self, depot: str, dates: Period, parts: Mapping[Period, Sequence[_Row]], drivers: Set[Driver]
    ) -> File:
        path = self._path(depot, dates)
        old = self._printer.previous(path)
        tables = []
        for (part, rows), texts in zip(parts.items(), chain(rows_in(old), repeat([])), strict=False):
            days = self._edition.days.on(part)
            if len(texts) == len(rows):
                stale = [number for number, row in enumerate(rows) if row.driver in drivers]
            else:
                texts, stale = [""] * len(rows), list(range(len(rows)))
            for number, text in zip(stale, self._rows(depot, days, [rows[at] for at in stale]), strict=True):
                texts[number] = text
            open_duties = [self._listed(depot, day, _left_open(day)) for day in days]
            cancelled = [self._listed(depot, day, day.cancelled.values()) for day in days]
            tables.append(_Table(days, open_duties, cancelled, as_body(texts)))
        return self._printer.file("wall", path, old, depot=depot, dates=dates, tables=tables)

    def index(self, open_duties: Iterable[tuple[str, date]]) -> File:
        """Make the page that leads to all others, given each open duty's depot and date."""
        firsts = [dates.first for dates in self._sheets]
        counts = Counter((self._wall_of(depot), bisect(firsts, day) - 1) for depot, day in open_duties)
        walls = {
            depot: [
                _Link(self._path(depot, dates), dates, counts[depot, number])
                for number, dates in enumerate(self._sheets)
            ]
            for depot in self._stems
        }
        drivers = "".join(_links(driver, stem) for driver, stem in self._crew.stems.items())
        return self._printer.file(
            "index", "index.html", None, period=self._edition.period, walls=walls, drivers=drivers
        )

    def _path(self, depot: str, dates: Period) -> str:
        return f"wall/{self._stems[depot]}-{dates.first}.html"

    def _wall_of(self, depot: str) -> str:
        return depot if depot in self._stems else next(iter(self._stems), depot)

    def _by_depot(self, dates: Period) -> dict[str, list[_Row]]:
        """Give by depot a row for everyone who holds a line on any of some dates."""
        held = [_Row(line, driver) for driver in self._crew.drivers if (line := driver.line_in(dates))]
        rows = defaultdict(list)
        for row in sorted(held, key=lambda row: self._crew.lines[row.line]):
            rows[self._crew.depots[row.line]].append(row)
        return rows

    def _rows(self, depot: str, days: Sequence[Day], rows: Sequence[_Row]) -> Iterator[str]:
        """Give some rows' HTML. It is made by columns, each of which shares its day's cached cells."""
        columns = [[f"<th>{escape(driver.title(line))}" for line, driver in rows]]
        places = {driver.position: place for place, (_, driver) in enumerate(rows)}
        for day in days:
            cells = list(map(self._cells(depot, day), map(day.work.__getitem__, places)))
            for position in day.untold.keys() & places.keys():
                cells[places[position]] = as_changed(cells[places[position]])
            columns.append(cells)
        return ("".join(cells) + "\n" for cells in zip(*columns, strict=True))

    def _listed(self, depot: str, day: Day, duties: Iterable[Work]) -> list[str]:
        return [self._texts(depot, day)(duty) for duty in duties if self._wall_of(duty.depot) == depot]

    def _cell(self, depot: str, day: Day, work: Work) -> str:
        return opening(work) + self._text(depot, day, work)

    def _text(self, depot: str, day: Day, work: Work) -> str:
        if not work.is_duty:
            return escape(work.name)
        start = self._printer.wall_time(day.date, work.times[0]) if work.times else ""
        return f"<b>{escape(work.name)}</b>{start}{remarks(work, depot)}"


def _left_open(day: Day) -> list[Work]:
    return [day.duties.get(each.duty) or Work(each.duty) for each in day.open_duties]


def _links(driver: Driver, stem: str) -> str:
    page, calendar = f"drivers/{quote(stem)}.html", f"calendars/{quote(stem)}.ics"
    title = escape(driver.title(driver.line))
    return f'<li>{title}: <a href="{page}">page</a>, <a href="{calendar}">calendar</a>\n'
