"""Who works what on each date: dates.csv, and TODS's employee_run_dates.txt.

There can be millions of rows, so each text is quoted just once.
"""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.handouts.crew import Crew, Driver
from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import Edition
from fairrota_client.handouts.listings.splicing import Listing
from fairrota_client.handouts.period import Period
from fairrota_client.handouts.work import IS_OFF, Work
from fairrota_client.notices import notice
from fairrota_client.tables.days import DAYS
from fairrota_client.tables.output import escape

CsvCells = tuple[str, ...]

VACANT = "vacant"
DATED_COLUMNS = (
    *("date", "day", "holiday", "driver", "name"),
    *("duty", "day_type", "depot", "start", "end", "hours"),
)
_IS_VACANT = Work(VACANT)
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')
_BREAKS = re.compile(r"[\t\r\n]+")


class DatedRow(NamedTuple):
    """A row of dates.csv. `person` is the id of the line's holder, if it has one."""

    date: date
    line: str
    person: str | None
    cells: CsvCells


def dated_rows(edition: Edition, first_date: str = "", last_date: str = "") -> Iterator[DatedRow]:
    """Yield the rows of dates.csv from one date to another, or all of them."""
    who, what = cache(_who), cache(_what)
    for day in edition.days.on(Period.of(first_date, last_date) & edition.period):
        when, holders = _when(day), edition.crew.holders_on(day.date)
        for (line, driver), work in zip(holders, _work(edition.crew, day), strict=True):
            yield DatedRow(
                day.date, line, driver.id if driver else None, when + who(line, driver) + what(work)
            )


def describe(duty: Duty) -> CsvCells:
    """Give a duty's cells in dates.csv."""
    return _what(Work.of(duty))


def _dates(edition: Edition, days: Sequence[Day]) -> Iterator[str]:
    who = cache(lambda holder: _joined(_who(*holder)))
    what = cache(lambda work: _joined(_what(work)))
    for day in days:
        when, holders = _joined(_when(day)), edition.crew.holders_on(day.date)
        rows = zip(map(who, holders), map(what, _work(edition.crew, day)), strict=True)
        yield "".join([f"{when},{holder},{work}\n" for holder, work in rows])


def _work(crew: Crew, day: Day) -> list[Work]:
    """Give the work of each line's holder."""
    everyone = day.work
    return [
        everyone[driver.position] if driver else _without_holder(crew, line, day)
        for line, driver in crew.holders_on(day.date)
    ]


def _without_holder(crew: Crew, line: str, day: Day) -> Work:
    """No line is vacant on a holiday without duties."""
    is_closed = day.holiday and not day.duties
    return _IS_VACANT if crew.is_working_day(line, day.date) and not is_closed else IS_OFF


def _when(day: Day) -> CsvCells:
    holiday = escape(day.holiday_name or "holiday") if day.holiday else ""
    return str(day.date), DAYS[day.date.weekday()], holiday


def _who(line: str, driver: Driver | None) -> CsvCells:
    return escape(line), escape(driver.person.name) if driver else ""


def _what(work: Work) -> CsvCells:
    return tuple(map(escape, (work.name or IS_OFF.name, work.day_type, *work.details)))


def _runs(edition: Edition, days: Sequence[Day]) -> Iterator[str]:
    """Yield the rows of TODS 2.1. Programs match its ids exactly, so they get no protecting apostrophe."""
    employees = [(each.position, _as_ids(_employee_id(each))) for each in edition.crew.drivers]
    run = cache(_run)
    for day in days:
        when, work = f"{day.date:%Y%m%d}", day.work
        yield "".join(f"{when},{run(work[at])},{who}\n" for at, who in employees if work[at].is_duty)


def _employee_id(driver: Driver) -> str:
    return driver.person.employee_id or driver.id


def _run(duty: Work) -> str:
    """Give a service_id and run_id. Where services share a run_id, the import has added `@service_id`."""
    return _as_ids(duty.day_type, duty.name.removesuffix(f"@{duty.day_type}"))


def _as_ids(*texts: str) -> str:
    return _joined(tuple(_BREAKS.sub(" ", text) for text in texts))


def _joined(cells: CsvCells) -> str:
    """Write some cells of a CSV row."""
    if not _NEEDS_QUOTES.search("".join(cells)):
        return ",".join(cells)
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\r\n").writerow(cells)
    return buffer.getvalue().removesuffix("\r\n")


def warn(edition: Edition) -> None:
    duties = (duty.id + duty.day_type for duty in edition.schedule.duties)
    if any(map(_BREAKS.search, [*map(_employee_id, edition.crew.drivers), *duties])):
        notice("employee_run_dates.txt: TODS allows no line break or tab in an id, so each became a space.")


DATES = Listing(DATED_COLUMNS, _dates)
RUNS = Listing(("date", "service_id", "run_id", "employee_id"), _runs, "%Y%m%d", is_for_spreadsheets=False)
