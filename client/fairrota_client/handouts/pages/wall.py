"""The grids for a depot's wall, with drivers down the side and dates along the top, and their index."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from html import escape
from typing import NamedTuple

from fairrota_client.handouts.crew import Driver, file_names
from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import File
from fairrota_client.handouts.pages.printing import Printer, as_changed, opening, remarks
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

    def sheets(self, stale: Period) -> Iterator[File]:
        """Yield the sheets that have a `stale` date."""
        for dates in self._sheets:
            if not dates & stale:
                continue
            parts = [
                (self._edition.days.on(part), self._rows(part)) for part in dates.in_weeks(_WEEKS_A_TABLE)
            ]
            for depot in self._stems:
                path = self._path(depot, dates)
                tables = [self._table(depot, days, rows[depot]) for days, rows in parts]
                old = self._printer.previous(path)
                yield self._printer.file("wall", path, old, depot=depot, dates=dates, tables=tables)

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
        return self._printer.file("index", "index.html", None, walls=walls, stems=self._crew.stems)

    def _path(self, depot: str, dates: Period) -> str:
        return f"wall/{self._stems[depot]}-{dates.first}.html"

    def _wall_of(self, depot: str) -> str:
        return depot if depot in self._stems else next(iter(self._stems), depot)

    def _rows(self, dates: Period) -> dict[str, list[tuple[str, Driver]]]:
        """Give by depot everyone who holds a line on any of some dates, with that line."""
        held = [(line, driver) for driver in self._crew.drivers if (line := driver.line_in(dates))]
        rows = defaultdict(list)
        for line, driver in sorted(held, key=lambda row: self._crew.lines[row[0]]):
            rows[self._crew.depots[line]].append((line, driver))
        return rows

    def _table(self, depot: str, days: Sequence[Day], rows: Sequence[tuple[str, Driver]]) -> _Table:
        columns = [[f"<tr><th>{escape(driver.title(line))}" for line, driver in rows]]
        places = {driver.position: place for place, (_, driver) in enumerate(rows)}
        for day in days:
            cells = list(map(self._cells(depot, day), map(day.work.__getitem__, places)))
            for position in day.untold.keys() & places.keys():
                cells[places[position]] = as_changed(cells[places[position]])
            columns.append(cells)
        return _Table(
            days,
            [self._listed(depot, day, _left_open(day)) for day in days],
            [self._listed(depot, day, day.cancelled.values()) for day in days],
            "\n".join(map("".join, zip(*columns, strict=True))),
        )

    def _listed(self, depot: str, day: Day, duties: Iterable[Work]) -> list[str]:
        return [self._texts(depot, day)(duty) for duty in duties if self._wall_of(duty.depot) == depot]

    def _cell(self, depot: str, day: Day, work: Work) -> str:
        return opening(work) + self._text(depot, day, work)

    def _text(self, depot: str, day: Day, work: Work) -> str:
        if not work.is_duty:
            return escape(work.name)
        start = self._printer.clock.wall(day.date, work.times[0]) if work.times else ""
        return f"<b>{escape(work.name)}</b>{start}{remarks(work, depot)}"


def _left_open(day: Day) -> list[Work]:
    return [day.duties.get(each.duty) or Work(each.duty) for each in day.open_duties]
