"""The small parts that a schedule shares with edits and requests: dates, people, absences and timetables."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from fairrota.v1 import duty_pb2, publishing_pb2, rotation_pb2, schedule_pb2
from service_kit.errors import InvalidInput
from service_kit.fields import inside, require, within_limit
from tasklist_service.api.tables import read_duty
from tasklist_service.cancellation import Signal, until
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DAY, Duty
from tasklist_service.model.members import Member
from tasklist_service.model.schedule.days import Times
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
from tasklist_service.model.schedule.schedule import Period
from tasklist_service.model.schedule.timetable import MAX_HOLIDAYS, MAX_SEASON_DATES, Holiday, SeasonDates

MAX_ABSENCES = 1_000_000
MAX_CARRIED_DAYS = 20_000
# The tenures of one person, and likewise their contracts.
MAX_TENURES = 1_000
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def read_date(text: str, field: str) -> date:
    """Return a date that is written YYYY-MM-DD."""
    if _DATE.fullmatch(text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    raise InvalidInput(field, f"{text[:40]!r} is not a date written YYYY-MM-DD")


def read_known_date(text: str, field: str, otherwise: date | None = None) -> date:
    """Return a date in the years that a schedule knows. An empty one is `otherwise`, if that is given."""
    if otherwise and not text:
        return otherwise
    when = read_date(text, field)
    if not EARLIEST <= when <= LATEST:
        raise InvalidInput(field, f"must be in the years {EARLIEST.year} to {LATEST.year}")
    return when


def read_period(first: str, last: str, otherwise: Period | None = None) -> Period:
    """Return the dates of a `first_date` and a `last_date`, of which an empty one is that of `otherwise`."""
    period = Period(
        read_known_date(first, "first_date", otherwise and otherwise.first),
        read_known_date(last, "last_date", otherwise and otherwise.last),
    )
    require_in_order(*period)
    return period


def read_zone(name: str) -> ZoneInfo | None:
    """Return the time zone of an IANA name, or None for no name."""
    cause = f"{name[:60]!r} is no IANA zone, as Europe/Madrid is"
    require(not name or name in _zones(), "time_zone", cause)
    return ZoneInfo(name) if name else None


@cache
def _zones() -> set[str]:
    """A zone's name becomes a path, so only listed names are opened. `localtime` is the server's own."""
    return available_timezones() - {"localtime"}


def read_holidays(messages: Sequence[publishing_pb2.Holiday]) -> list[Holiday]:
    """Return some holidays, whose field is `holidays`."""
    within_limit(len(messages), MAX_HOLIDAYS, "holidays", "max_holidays")
    holidays = []
    for position, holiday in enumerate(messages):
        with inside(f"holidays[{position}]"):
            require(not (holiday.no_duties and holiday.runs_as), "runs_as", "cannot go with no_duties")
            runs_as = None if holiday.no_duties else (holiday.runs_as or rotation_pb2.WEEKDAY_SUNDAY) - 1
            holidays.append(Holiday(read_date(holiday.date, "date"), runs_as))
    return holidays


def write_holidays(holidays: Iterable[Holiday]) -> list[publishing_pb2.Holiday]:
    """Return some holidays by date, each with its `runs_as` unless no duties run."""
    messages = []
    for holiday in sorted(holidays, key=lambda holiday: holiday.date):
        runs_as = rotation_pb2.Weekday.ValueType(0 if holiday.runs_as is None else holiday.runs_as + 1)
        messages.append(
            publishing_pb2.Holiday(date=str(holiday.date), runs_as=runs_as, no_duties=not runs_as)
        )
    return messages


def read_seasons(messages: Sequence[publishing_pb2.SeasonDates], cancelled: Signal) -> list[SeasonDates]:
    """Return the stretches of some seasons, whose field is `seasons`."""
    within_limit(len(messages), MAX_SEASON_DATES, "seasons", "max_season_dates")
    seasons = []
    for position, each in enumerate(until(cancelled, messages)):
        with inside(f"seasons[{position}]"):
            first = read_date(each.first_date, "first_date") if each.first_date else None
            last = read_date(each.last_date, "last_date") if each.last_date else None
            seasons.append(SeasonDates(each.season, first, last))
    return seasons


def read_other_duties(messages: Sequence[duty_pb2.Duty], subset_window: int, cancelled: Signal) -> list[Duty]:
    """Return the duties of other seasons, whose field is `other_duties`."""
    check_limit("max_duties", len(messages), "other_duties")
    duties = []
    for position, duty in enumerate(until(cancelled, messages)):
        with inside(f"other_duties[{position}]"):
            duties.append(read_duty(duty, subset_window))
    return duties


def read_times(message: schedule_pb2.DutyTimes) -> Times:
    """Return those of a duty's times that are set."""
    names = ("start_minute", "end_minute", "paid_minutes")
    return Times(*(getattr(message, name) if message.HasField(name) else None for name in names))  # type: ignore[arg-type]


def read_absence(message: schedule_pb2.PersonAbsence) -> Absence:
    """Return an absence. Whether its person exists is not checked."""
    return Absence(
        person=message.driver,
        first=read_known_date(message.first_date, "first_date"),
        last=read_known_date(message.last_date, "last_date"),
        start=message.start_minute,
        end=message.end_minute if message.HasField("end_minute") else DAY,
        kind=message.kind,
        unforeseen=message.unforeseen,
    )


def write_absence(absence: Absence) -> schedule_pb2.PersonAbsence:
    """Return an absence as its message, with no time for a whole date."""
    return schedule_pb2.PersonAbsence(
        driver=absence.person,
        first_date=str(absence.first),
        last_date=str(absence.last),
        start_minute=absence.start or None,
        end_minute=None if absence.end == DAY else absence.end,
        kind=absence.kind,
        unforeseen=absence.unforeseen,
    )


def read_person(message: schedule_pb2.Person) -> Person:
    """Return a person. Whether their lines exist is not checked."""
    within_limit(len(message.tenures), MAX_TENURES, "tenures", "max_tenures")
    within_limit(len(message.contracts), MAX_TENURES, "contracts", "max_tenures")
    tenures, contracts = [], []
    for position, tenure in enumerate(message.tenures):
        if not (tenure.first_date or tenure.last_date):
            tenures.append(Tenure(tenure.line))
            continue
        with inside(f"tenures[{position}]"):
            period = read_period(tenure.first_date, tenure.last_date, Period(EARLIEST, LATEST))
            tenures.append(Tenure(tenure.line, *period))
    require(message.id.strip(), "id", "a person needs an id")
    for position, contract in enumerate(message.contracts):
        with inside(f"contracts[{position}]"):
            first = read_known_date(contract.first_date, "first_date", EARLIEST)
            contracts.append(Contract(first, read_member(contract, message.id)))
    carried, balance = _read_balance(message.carried, "carried"), _read_balance(message.balance, "balance")
    return Person(message.id, tuple(tenures), tuple(contracts), carried, balance)


def read_member(message: schedule_pb2.Contract, name: str) -> Member:
    """Return the person or the line with a name as a member of the crew, under a contract."""
    return Member(
        name, message.days, message.weekly_minutes, frozenset(message.qualifications), message.depot
    )


def _read_balance(message: schedule_pb2.Balance, field: str) -> Balance:
    balance = Balance(
        message.paid_minutes,
        message.credited_minutes,
        message.holidays_worked,
        message.days_absent,
        message.holidays_released,
        message.days_changed,
        message.days_employed,
        message.contract_minutes,
    )
    require(math.isfinite(balance.contract_minutes), field, "`contract_minutes` must be a number")
    within_limit(max(map(abs, balance)) // DAY, MAX_CARRIED_DAYS, field, "max_carried_days")
    return balance


def write_person(person: Person, balance: Balance) -> schedule_pb2.Person:
    """Return a person as their message, with their balance as it now stands."""
    tenures = (
        schedule_pb2.Tenure(line=line, first_date=_unless(first, EARLIEST), last_date=_unless(last, LATEST))
        for line, first, last in person.tenures
    )
    return schedule_pb2.Person(
        id=person.id,
        tenures=tenures,
        contracts=(write_contract(member, first) for first, member in person.contracts),
        carried=_write_balance(person.carried),
        balance=_write_balance(balance),
    )


def write_contract(member: Member, first: date = EARLIEST) -> schedule_pb2.Contract:
    """Return the contract that a member of the crew has from a date."""
    return schedule_pb2.Contract(
        first_date=_unless(first, EARLIEST),
        days=member.days,
        weekly_minutes=member.minutes,
        qualifications=sorted(member.qualifications),
        depot=member.depot,
    )


def _write_balance(balance: Balance) -> schedule_pb2.Balance:
    return schedule_pb2.Balance(
        paid_minutes=balance.paid,
        credited_minutes=balance.credited,
        holidays_worked=balance.holidays,
        days_absent=balance.days_absent,
        holidays_released=balance.holidays_released,
        days_changed=balance.days_changed,
        days_employed=balance.days_employed,
        contract_minutes=max(0.0, round(balance.contract_minutes, 3)),
    )


def _unless(when: date, always: date) -> str:
    return "" if when == always else str(when)
