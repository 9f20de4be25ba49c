"""A page for each driver, with the period week by week. It is the only page to show an absence's kind."""

from collections.abc import Callable, Sequence, Set
from functools import cache
from html import escape
from typing import NamedTuple

from fairrota_client.handouts.crew import Driver
from fairrota_client.handouts.days import Away, Day
from fairrota_client.handouts.edition import File
from fairrota_client.handouts.pages.printing import (
    CHANGED,
    Printer,
    as_body,
    as_changed,
    opening,
    remarks,
    rows_in,
)
from fairrota_client.handouts.period import Period
from fairrota_client.handouts.work import IN_RESERVE, IS_ABSENT, NOT_EMPLOYED, Work
from fairrota_client.tables.times import format_time

_MOST_OPEN_SHOWN = 3


class _Date(NamedTuple):
    """A day, ready for the pages of one depot's drivers.

    `parts` gives what comes before and after the `label` in a cell. `noted` has the ids of those whose
    cell may need more.
    """

    day: Day
    work: Sequence[Work]
    label: str
    parts: Callable[[Work], tuple[str, str]]
    noted: Set[str]


class DriverPages:
    def __init__(self, printer: Printer) -> None:
        self._printer, self._edition = printer, printer.edition
        self._shared = printer.by_depot(self._parts)
        self._weeks, self._dates = cache(Period.in_weeks), cache(self._dates_of)
        self._days, self._hours = cache(self._edition.days.on), cache(format_time)
        self._reserve_paid = self._edition.schedule.rules.reserve_paid_minutes

    def page(self, driver: Driver, stale: Period) -> File:
        """Make a driver's page, keeping the previous one's weeks that have no `stale` date."""
        edition = self._edition
        path, home = f"drivers/{edition.crew.stems[driver]}.html", edition.crew.depots[driver.line]
        dates = driver.employed & edition.period
        old, weeks = self._printer.previous(path), self._weeks(dates, 1)
        rows = next(rows_in(old), [])
        if len(rows) != len(weeks):
            rows, stale = [""] * len(weeks), dates
            self._days(dates)  # in one reading, and not week by week
        for number, week in enumerate(weeks):
            if week.overlaps(stale):
                rows[number] = self._row(driver, self._dates(week, home))
        table = as_body(rows)
        return self._printer.file(
            "driver",
            path,
            old,
            driver=driver,
            depot=home,
            dates=dates,
            figures=edition.figures_of(driver),
            rows=table,
            has_changes=CHANGED in table,
            has_offers="<mark>" in table,
        )

    def _dates_of(self, week: Period, home: str) -> list[_Date]:
        people, dates = self._edition.schedule.people, []
        for day in self._days(week):
            noted = {*day.away, *day.offers, *(people[position].id for position in day.untold)}
            dates.append(_Date(day, day.work, _label(day), self._shared(home, day), noted))
        return dates

    def _row(self, driver: Driver, week: Sequence[_Date]) -> str:
        """Give a week's cells, and its paid time."""
        cells, paid = ["<td>"] * week[0].day.date.weekday(), 0
        for day, everyone, label, parts, noted in week:
            work = everyone[driver.position]
            cell = label.join(parts(work))
            cells.append(_with_notes(cell, driver, day) if work is IS_ABSENT or driver.id in noted else cell)
            paid += self._reserve_paid if work is IN_RESERVE else work.paid
        cells += ["<td>"] * (7 - len(cells))
        return f'{"".join(cells)}<td class="paid">{self._hours(paid)}\n'

    def _parts(self, home: str, day: Day, work: Work) -> tuple[str, str]:
        return opening(work), self._text(home, day, work)

    def _text(self, home: str, day: Day, work: Work) -> str:
        if not work.is_duty:
            return "" if work is NOT_EMPLOYED else f"<b>{work.name.capitalize()}</b>"
        times = "–".join(self._printer.wall_time(day.date, minute) for minute in work.span or ())
        return f"<b>{escape(work.name)}</b>{times}{remarks(work, home)}"


def _label(day: Day) -> str:
    holiday = f"<em>{escape(day.holiday)}</em>" if day.holiday else ""
    return f"<time>{day.date.day} {day.date:%b}</time>{holiday}"


def _with_notes(cell: str, driver: Driver, day: Day) -> str:
    cell += "".join(map(_absence, day.absences_of(driver.id, day.work[driver.position])))
    if driver.id in day.offers:
        cell += _offered(day.offers[driver.id])
    return as_changed(cell) if driver.position in day.untold else cell


def _absence(away: Away) -> str:
    if away.is_all_day:
        return f"<em>{escape(away.kind)}</em>" if away.kind else ""
    hours = "–".join(format_time(minute).zfill(5) for minute in (away.start, away.end))
    return f"<em>{escape(away.kind or 'away')}</em><em>{hours}</em>"


def _offered(duties: Sequence[str]) -> str:
    more = len(duties) - _MOST_OPEN_SHOWN
    names = escape(", ".join(duties[:_MOST_OPEN_SHOWN]))
    if more > 0:
        names += f" and {more} more"
    return f"<mark>Open: {names}</mark>"
