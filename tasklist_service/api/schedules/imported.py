"""A PublishRosterRequest as a schedule. It knows drivers only as lines, so each line gets a person."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from fairrota.v1 import duty_pb2, publishing_pb2
from service_kit.errors import InvalidInput
from service_kit.fields import inside, require, within_limit
from tasklist_service.api.rules import read_dated_rules, read_people, read_rules
from tasklist_service.api.schedules.fields import (
    MAX_ABSENCES,
    MAX_CARRIED_DAYS,
    read_date,
    read_holidays,
    read_known_date,
    read_other_duties,
    read_period,
    read_seasons,
    read_zone,
)
from tasklist_service.api.tables import read_duties, read_duty, read_roster
from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.evaluation.of_roster import require_the_crew
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DAY, Duty
from tasklist_service.model.schedule.days import (
    ABSENT,
    NO_DUTY,
    OFF,
    RELEASED,
    UNEMPLOYED,
    Day,
    Ints,
    NumberedDuties,
)
from tasklist_service.model.schedule.laying import expected_minutes
from tasklist_service.model.schedule.lines import Line, lines_of, most_days_in_a_row
from tasklist_service.model.schedule.people import (
    EARLIEST,
    LATEST,
    Absence,
    Balance,
    Contract,
    Person,
    Tenure,
    require_in_order,
)
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.model.schedule.timetable import MAX_HOLIDAYS, Timetable
from tasklist_service.publishing.publish import MAX_PUBLISHED_DAYS
from tasklist_service.rules.book import Rulebook

Request = publishing_pb2.PublishRosterRequest


@dataclass(frozen=True)
class Imported:
    """A request's schedule as it was handed out, which does not yet know of its `absences`."""

    schedule: Schedule
    timetable: Timetable
    book: Rulebook
    absences: tuple[Absence, ...]
    given: dict[Duty, duty_pb2.Duty]


@dataclass(frozen=True)
class _DatedWork:
    """A DatedWork in the schedule's numbers. `entries` is by person and date, and holds only the `known`."""

    period: Period
    entries: Ints
    known: Ints
    holidays: frozenset[date]
    open_duties: Mapping[date, list[int]]


def read_publication(request: Request, cancelled: Signal) -> Imported:
    """Return all that a request says."""
    period = read_period(request.first_date, request.last_date)
    week_one = read_known_date(request.week_one, "week_one", period.first)
    within_limit(period.days, MAX_PUBLISHED_DAYS, "last_date", "max_published_days")
    holidays, zone = read_holidays(request.holidays), read_zone(request.time_zone)
    book, crew = read_rules(request.rules), read_people(request.rules)
    table = read_duties(request.duties, book.subset_window, cancelled)
    others = read_other_duties(request.other_duties, book.subset_window, cancelled)
    timetable = Timetable(table, others, read_seasons(request.seasons, cancelled), holidays)
    roster = read_roster(request.roster, cancelled)
    check_limit("max_roster_days", len(roster.drivers) * period.days, "last_date")
    require_the_crew(roster, crew)
    duties = NumberedDuties()
    lines = lines_of(roster, table, crew, duties, cancelled)
    book = read_dated_rules(request.rules, most_days_in_a_row(lines.values()), bool(crew), has_absences=False)

    schedule = Schedule(
        period=period,
        week_one=week_one - timedelta(week_one.weekday()),
        duties=duties,
        timetable=lambda: timetable,
        lines=lines,
        has_seasons=bool(timetable.seasons),
        zone=zone,
        gtfs_times=request.gtfs_times,
        frozen_until=read_known_date(request.frozen_until, "frozen_until") if request.frozen_until else None,
        reserve_paid=book.reserve_paid,
    )
    schedule.put_newcomers(_people(request, lines))
    given = dict(zip((*table.duties, *others), (*request.duties, *request.other_duties), strict=True))
    absences = _read_absences(request, schedule, cancelled)
    if absences:
        require_no_duty_is_absent(timetable)
    _put_days(request, schedule, book, given, cancelled)
    return Imported(schedule, timetable, book, absences, given)


def require_no_duty_is_absent(timetable: Timetable) -> None:
    """Refuse a duty whose id is the word for a day away."""
    for field, duties in (("duties", timetable.table.duties), ("other_duties", timetable.others)):
        for position, duty in enumerate(duties):
            if duty.id == NO_DUTY[ABSENT]:
                cause = f"a publication uses {duty.id!r} for a day away: rename the duty"
                raise InvalidInput(f"{field}[{position}].id", cause)


def _people(request: Request, lines: Mapping[str, Line]) -> list[Person]:
    check_limit("max_drivers", len(request.carried), "carried")
    carried: dict[str, Balance] = {}
    for position, work in enumerate(request.carried):
        with inside(f"carried[{position}]"):
            for field, days in (("paid_minutes", DAY), ("credited_minutes", DAY), ("holidays_worked", 1)):
                require(getattr(work, field) >= 0, field, "must not be negative")
                within_limit(getattr(work, field) // days, MAX_CARRIED_DAYS, field, "max_carried_days")
            is_new = work.driver in lines and work.driver not in carried
            require(is_new, "driver", "is not in the roster, or is given twice")
            carried[work.driver] = Balance(work.paid_minutes, work.credited_minutes, work.holidays_worked)
    missing = len(lines) - len(carried)
    require(not carried or not missing, "carried", f"lacks {missing} of the roster's drivers")
    people = []
    for name, line in lines.items():
        contracts = (Contract(EARLIEST, line.member),) if line.member else ()
        people.append(Person(name, (Tenure(name),), contracts, carried.get(name, Balance())))
    return people


def _read_absences(request: Request, schedule: Schedule, cancelled: Signal) -> tuple[Absence, ...]:
    """The request does not say which absences were foreseen, so none reaches back to the night before."""
    within_limit(len(request.absences), MAX_ABSENCES, "absences", "max_absences")
    absences = []
    for position, away in enumerate(until(cancelled, request.absences)):
        with inside(f"absences[{position}]"):
            first, last = read_date(away.first_date, "first_date"), read_date(away.last_date, "last_date")
            require_in_order(first, last)
            require(
                away.driver in schedule.numbers, "driver", f"the roster has no driver {away.driver[:200]!r}"
            )
        known = Period(EARLIEST, LATEST).within(first, last)
        if known.days:
            absences.append(Absence(away.driver, *known, unforeseen=True))
    return tuple(absences)


def _put_days(
    request: Request, schedule: Schedule, book: Rulebook, given: dict[Duty, duty_pb2.Duty], cancelled: Signal
) -> None:
    """Give the schedule the days that were handed out, and over those before its period, the days worked."""
    period = schedule.period
    with inside("worked"):
        worked = _read_work(request.worked, schedule, book, given, cancelled)
    with inside("handed_out"):
        handed_out = _read_work(request.handed_out, schedule, book, given, cancelled)
    for position, driver in enumerate(request.handed_out.drivers):
        field = f"handed_out.drivers[{position}].driver"
        require(driver.driver in schedule.numbers, field, f"the roster has no driver {driver.driver[:200]!r}")
    require(
        not worked or worked.period.first < period.first, "worked.first_date", "must be before the period"
    )
    require(handed_out or not request.frozen_until, "frozen_until", "needs the work that was handed out")

    reach = timedelta(book.reach)
    schedule.laid = Period(period.first, period.first - timedelta(1))
    if handed_out:
        schedule.laid = period.within(*handed_out.period)
        _put_work(schedule, handed_out, Period(period.first - reach, period.last + reach), cancelled)
    if worked:
        _put_work(schedule, worked, Period(period.first - reach, period.first - timedelta(1)), cancelled)


def _put_work(schedule: Schedule, work: _DatedWork, wanted: Period, cancelled: Signal) -> None:
    """Beside the period the roster stands in for anyone whom the work lacks. Within it they are new."""
    timetable, dates = schedule.timetable(), wanted.within(*work.period)
    assert timetable is not None
    rostered = schedule.rostered(range(len(schedule.ids)), dates)
    for when, planned in until(cancelled, zip(dates.dates(), rostered.T, strict=True)):
        entries = np.full_like(planned, UNEMPLOYED) if schedule.period.has(when) else planned.copy()
        if schedule.has_day(when):
            entries = schedule.day(when).entries.copy()
        entries[work.known] = work.entries[:, (when - work.period.first).days]
        holiday = when in work.holidays
        if holiday:
            entries[(entries == OFF) & (planned != OFF)] = RELEASED
        ran = {schedule.duties.ids[duty]: duty for duty in work.open_duties.get(when, ())}
        ran |= {schedule.duties.ids[duty]: duty for duty in entries[entries >= 0].tolist()}
        timetabled = schedule.numbered(timetable.duties_on(when))
        if set(ran.values()) != set(timetabled.tolist()):
            timetabled = np.array(sorted(ran.values()), np.int32)
        shared_out = holiday and (when not in timetable.holidays or timetable.is_shared_out(when))
        day = replace(Day.of(entries, timetabled), planned=planned, holiday=holiday, shared_out=shared_out)
        credited = np.where(entries == ABSENT, expected_minutes(schedule, day), 0)
        schedule.put_day(when, replace(day, credited=credited))


def _read_work(
    work: publishing_pb2.DatedWork,
    schedule: Schedule,
    book: Rulebook,
    given: dict[Duty, duty_pb2.Duty],
    cancelled: Signal,
) -> _DatedWork | None:
    if not work.ListFields():
        return None
    check_limit("max_duties", len(work.duties), "duties")
    check_limit("max_drivers", len(work.drivers), "drivers")
    check_limit("max_roster_days", sum(len(driver.entries) for driver in work.drivers), "drivers")
    check_limit("max_roster_days", len(work.open_duties), "open_duties")
    within_limit(len(work.holidays), MAX_HOLIDAYS, "holidays", "max_holidays")
    first = read_known_date(work.first_date, "first_date")
    numbers = []
    for position, message in enumerate(until(cancelled, work.duties)):
        with inside(f"duties[{position}]"):
            duty = read_duty(message, book.subset_window)
        given.setdefault(duty, message)
        numbers.append(schedule.duties.number(duty))
    number_of = np.array([*numbers, *NO_DUTY], np.int32)

    require(work.drivers, "drivers", "there are no drivers")
    days, seen, rows = len(work.drivers[0].entries), set(), {}
    for position, driver in enumerate(until(cancelled, work.drivers)):
        with inside(f"drivers[{position}]"):
            require(driver.driver not in seen, "driver", "an earlier driver has this name")
            seen.add(driver.driver)
            row = np.array(driver.entries[:], np.int32)
            require(len(row) == days > 0, "entries", "every driver needs one for each date")
            known = row.min() >= ABSENT and row.max() < len(numbers)
            require(known, "entries", "each must be a position in `duties`, or -1, -2 or -3")
        if driver.driver in schedule.numbers:
            rows[schedule.numbers[driver.driver]] = number_of[row]
    require(days <= (date.max - first).days, "drivers[0].entries", "they run past the end of the calendar")
    left_open = defaultdict(list)
    for position, each in enumerate(until(cancelled, work.open_duties)):
        with inside(f"open_duties[{position}]"):
            require(0 <= each.duty < len(numbers), "duty", "must be a position in `duties`")
            left_open[read_date(each.date, "date")].append(numbers[each.duty])
    holidays = (read_date(day, f"holidays[{position}]") for position, day in enumerate(work.holidays))
    return _DatedWork(
        period=Period(first, first + timedelta(days - 1)),
        entries=np.array(list(rows.values()), np.int32).reshape(len(rows), days),
        known=np.array(list(rows), np.int32),
        holidays=frozenset(holidays),
        open_duties=left_open,
    )
