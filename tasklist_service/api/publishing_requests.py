"""A request to publish, as data that checks itself."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from fairrota.v1 import duty_pb2, publishing_pb2, rotation_pb2
from service_kit.errors import InvalidInput
from service_kit.fields import inside, require, within_limit
from tasklist_service.api.rules import read_rules
from tasklist_service.api.tables import read_duties, read_duty, read_roster
from tasklist_service.cancellation import Signal, until
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import OFF, Duty, DutyTable
from tasklist_service.model.roster import Roster
from tasklist_service.publishing.period import MAX_HOLIDAYS, Carried, Holiday, Period, PublishingProblem
from tasklist_service.publishing.records import MAX_ABSENCES, Absence, DatedWork, Records
from tasklist_service.publishing.seasons import MAX_SEASON_DATES, SeasonDates
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.max_days_in_a_row import MOST_DAYS, MaxDaysInARow

DutyReader = Callable[[duty_pb2.Duty], Duty]


def read_problem(request: publishing_pb2.PublishRosterRequest, cancelled: Signal) -> PublishingProblem:
    period = _read_period(request)
    check_limit("max_drivers", len(request.carried), "carried")
    carried = []
    for position, work in enumerate(request.carried):
        with inside(f"carried[{position}]"):
            carried.append(
                Carried(work.driver, work.paid_minutes, work.holidays_worked, work.credited_minutes)
            )
    book = read_rules(request.rules)
    table = read_duties(request.duties, book.subset_window, cancelled)
    roster = read_roster(request.roster, cancelled)
    book = _with_days_in_a_row(book, roster)
    records = _read_records(request, _duty_reader(request, table, book), cancelled)
    check_limit("max_duties", len(request.other_duties), "other_duties")
    others = []
    for position, duty in enumerate(until(cancelled, request.other_duties)):
        with inside(f"other_duties[{position}]"):
            others.append(read_duty(duty, book.subset_window))
    seasons = _read_seasons(request, cancelled)
    return PublishingProblem(table, book, roster, period, tuple(carried), records, tuple(others), seasons)


def _with_days_in_a_row(book: Rulebook, roster: Roster) -> Rulebook:
    """The roster's days off were made to a limit that a swap, a call-in or a join must not undo."""
    if MaxDaysInARow.name in book.settings:
        return book
    cycles = {bytes(map(OFF.__ne__, driver.days)) for driver in roster.drivers}
    longest = max(len(run) for cycle in cycles for run in (2 * cycle).split(b"\0"))
    if any(map(all, cycles)) or longest > MOST_DAYS:
        return book
    return Rulebook.read({**book.settings, MaxDaysInARow.name: longest})


def _read_seasons(request: publishing_pb2.PublishRosterRequest, cancelled: Signal) -> tuple[SeasonDates, ...]:
    within_limit(len(request.seasons), MAX_SEASON_DATES, "seasons", "max_season_dates")
    seasons = []
    for position, each in enumerate(until(cancelled, request.seasons)):
        with inside(f"seasons[{position}]"):
            first = read_date(each.first_date, "first_date") if each.first_date else None
            last = read_date(each.last_date, "last_date") if each.last_date else None
            seasons.append(SeasonDates(each.season, first, last))
    return tuple(seasons)


def _duty_reader(
    request: publishing_pb2.PublishRosterRequest, table: DutyTable, book: Rulebook
) -> DutyReader:
    """Earlier work mostly has the table's own duties, which need not be read again."""
    known = {
        message.SerializeToString(): duty for message, duty in zip(request.duties, table.duties, strict=True)
    }
    return lambda message: known.get(message.SerializeToString()) or read_duty(message, book.subset_window)


def _read_records(
    request: publishing_pb2.PublishRosterRequest, read: DutyReader, cancelled: Signal
) -> Records:
    within_limit(len(request.absences), MAX_ABSENCES, "absences", "max_absences")
    absences = []
    for position, away in enumerate(until(cancelled, request.absences)):
        with inside(f"absences[{position}]"):
            first, last = read_date(away.first_date, "first_date"), read_date(away.last_date, "last_date")
            absences.append(Absence(away.driver, first, last))
    with inside("worked"):
        worked = _read_work(request.worked, read, cancelled)
    with inside("handed_out"):
        handed_out = _read_work(request.handed_out, read, cancelled)
    frozen_until = read_date(request.frozen_until, "frozen_until") if request.frozen_until else None
    return Records(tuple(absences), worked, handed_out, frozen_until)


def _read_work(work: publishing_pb2.DatedWork, read: DutyReader, cancelled: Signal) -> DatedWork | None:
    if not work.ListFields():
        return None
    check_limit("max_duties", len(work.duties), "duties")
    check_limit("max_drivers", len(work.drivers), "drivers")
    check_limit("max_roster_days", sum(len(driver.entries) for driver in work.drivers), "drivers")
    within_limit(len(work.holidays), MAX_HOLIDAYS, "holidays", "max_holidays")
    duties, entries = [], {}
    for position, duty in enumerate(until(cancelled, work.duties)):
        with inside(f"duties[{position}]"):
            duties.append(read(duty))
    for position, driver in enumerate(until(cancelled, work.drivers)):
        require(
            driver.driver not in entries, f"drivers[{position}].driver", "an earlier driver has this name"
        )
        entries[driver.driver] = np.array(driver.entries[:], np.int32)
    holidays = frozenset(
        read_date(day, f"holidays[{position}]") for position, day in enumerate(work.holidays)
    )
    check_limit("max_roster_days", len(work.open_duties), "open_duties")
    left_open = tuple(
        (read_date(each.date, f"open_duties[{position}].date"), each.duty)
        for position, each in enumerate(until(cancelled, work.open_duties))
    )
    return DatedWork(read_date(work.first_date, "first_date"), tuple(duties), entries, holidays, left_open)


def _read_period(request: publishing_pb2.PublishRosterRequest) -> Period:
    within_limit(len(request.holidays), MAX_HOLIDAYS, "holidays", "max_holidays")
    holidays = []
    for position, holiday in enumerate(request.holidays):
        with inside(f"holidays[{position}]"):
            require(not (holiday.no_duties and holiday.runs_as), "runs_as", "cannot go with no_duties")
            runs_as = None if holiday.no_duties else (holiday.runs_as or rotation_pb2.WEEKDAY_SUNDAY) - 1
            holidays.append(Holiday(read_date(holiday.date, "date"), runs_as))
    zone = request.time_zone
    require(not zone or zone in _zones(), "time_zone", f"{zone[:60]!r} is no IANA zone, as Europe/Madrid is")
    return Period(
        first=read_date(request.first_date, "first_date"),
        last=read_date(request.last_date, "last_date"),
        week_one=read_date(request.week_one or request.first_date, "week_one"),
        holidays=tuple(holidays),
        zone=ZoneInfo(zone) if zone else None,
        gtfs_times=request.gtfs_times,
    )


@cache
def _zones() -> set[str]:
    """A zone's name becomes a path, so only listed names are opened. `localtime` is the server's own."""
    return available_timezones() - {"localtime"}


def read_date(text: str, field: str) -> date:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    raise InvalidInput(field, f"{text[:40]!r} is not a date written YYYY-MM-DD")
