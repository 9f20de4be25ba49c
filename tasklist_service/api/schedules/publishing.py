"""PublishSchedule, from its request to its last message."""

import time
from collections.abc import Iterator, Mapping
from copy import copy
from datetime import date, timedelta

from fairrota.v1 import duty_pb2, publishing_pb2, schedule_pb2
from fairrota.v1 import schedule_calls_pb2 as calls_pb2
from service_kit.fields import inside, require
from tasklist_service.api.rules import read_dated_rules, read_people, read_rules
from tasklist_service.api.schedules.edits import EditReader, brings_contracts
from tasklist_service.api.schedules.fields import (
    read_holidays,
    read_known_date,
    read_other_duties,
    read_period,
    read_person,
    read_seasons,
    read_zone,
    write_contract,
    write_holidays,
)
from tasklist_service.api.schedules.imported import read_publication, require_no_duty_is_absent
from tasklist_service.api.schedules.reading import ScheduleReader, read_book
from tasklist_service.api.schedules.writing import write_changes, write_evenness, write_report, write_schedule
from tasklist_service.api.tables import read_duties, read_roster, write_kind
from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.evaluation.of_roster import require_the_crew
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import Duty
from tasklist_service.model.schedule.days import NumberedDuties
from tasklist_service.model.schedule.edits.periods import set_reserve_paid
from tasklist_service.model.schedule.lines import Line, lines_of, most_days_in_a_row
from tasklist_service.model.schedule.people import Person
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.model.schedule.timetable import Timetable
from tasklist_service.publishing.editing import reach_of_calls
from tasklist_service.publishing.publish import Publication, Publishing, publish
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.dated.parameters import DatedParameters
from tasklist_service.search.dated.stages import Progress

PROGRESS_SECONDS = 0.5

Request = calls_pb2.PublishScheduleRequest
Response = calls_pb2.PublishScheduleResponse


def publish_schedule(request: Request, cancelled: Signal) -> Iterator[Response]:
    """Answer PublishSchedule."""
    parameters = DatedParameters()
    call = _Call(request, parameters, cancelled)
    for event in with_progress(publish(call.asked, call.book, parameters, cancelled), request.send_progress):
        yield call.answer(event) if isinstance(event, Publication) else Response(progress=event)


def with_progress(
    events: Iterator[Progress | Publication], wanted: bool
) -> Iterator[publishing_pb2.PublishingProgress | Publication]:
    """Yield the publication, and before it a message of progress every so often if that is wanted."""
    due = 0.0
    for event in events:
        if isinstance(event, Publication):
            yield event
        elif wanted and time.monotonic() >= due:
            due = time.monotonic() + PROGRESS_SECONDS
            yield publishing_pb2.PublishingProgress(stage=event.stage, done=event.done)


class _Call:
    """One request, laid over the schedule that it carries on from. What it leaves unset is the schedule's."""

    def __init__(self, request: Request, parameters: DatedParameters, cancelled: Signal) -> None:
        self._request, self._parameters, self._cancelled = request, parameters, cancelled
        self._given: dict[Duty, duty_pb2.Duty] = {}
        source = request.schedule
        if request.HasField("imported"):
            require(not request.HasField("schedule"), "imported", "cannot go with `schedule`")
            source = _imported_schedule(request.imported, parameters, cancelled)
        is_first = not source.ListFields()
        self._rules = copy(request.rules if request.HasField("rules") else source.rules)
        self._rules.ClearField("crew")
        book = read_rules(request.rules) if request.HasField("rules") else read_book(source)
        self._source = None if is_first else ScheduleReader(source, book, "schedule", cancelled)
        schedule = self._source.schedule.copy() if self._source else self._empty_schedule(book)
        period = read_period(request.first_date, request.last_date, schedule.period)
        old_timetable = schedule.timetable()
        timetable = self._timetable(old_timetable, book)
        lines = self._lines(schedule, timetable)

        self._days_in_a_row = most_days_in_a_row(lines.values()) if lines else source.roster_days_in_a_row
        people = (*source.people, *request.people)
        has_contracts = bool(request.rules.crew) or any(person.contracts for person in people)
        has_contracts |= brings_contracts(request.edits)
        self.book = read_dated_rules(self._rules, self._days_in_a_row, has_contracts)
        self._set_up(schedule, source, timetable)

        edit_reader = EditReader(self.book, period, cancelled)
        known = (*schedule.ids, *(lines or ()), *(person.id for person in request.people))
        edits = edit_reader.read(request.edits, known)
        self._given |= edit_reader.given
        same_clock = _zone_name(schedule) == source.time_zone and schedule.gtfs_times == source.gtfs_times
        same_duties = old_timetable is not None and timetable.has_duties_of(old_timetable)
        self.asked = Publishing(
            schedule=schedule,
            period=period,
            timetable=timetable,
            revise_all=request.revise or not (same_clock and same_duties and self._rules == source.rules),
            revise=timetable.holidays_unlike(old_timetable) if old_timetable else frozenset(),
            lines=lines,
            people=self._people(),
            edits=edits,
            afresh_from=read_known_date(request.afresh_from, "afresh_from") if request.afresh_from else None,
        )

    def _empty_schedule(self, book: Rulebook) -> Schedule:
        request = self._request
        period = read_period(request.first_date, request.last_date)
        require(request.HasField("roster"), "roster", "a first schedule needs a roster")
        monday = period.first - timedelta(period.first.weekday())
        schedule = Schedule(period, monday, NumberedDuties(), lambda: None, reserve_paid=book.reserve_paid)
        schedule.laid = Period(period.first, period.first - timedelta(1))
        return schedule

    def _timetable(self, old: Timetable | None, book: Rulebook) -> Timetable:
        request, window, cancelled = self._request, book.subset_window, self._cancelled
        if request.duties or old is None:
            table = read_duties(request.duties, window, cancelled)
            self._given.update(zip(table.duties, request.duties, strict=True))
        else:
            table = old.table
        others, seasons = (old.others, old.seasons) if old else ((), ())
        if request.HasField("seasons"):
            with inside("seasons"):
                others = tuple(read_other_duties(request.seasons.other_duties, window, cancelled))
                seasons = tuple(read_seasons(request.seasons.seasons, cancelled))
            self._given.update(zip(others, request.seasons.other_duties, strict=True))
        holidays = list(old.holidays.values()) if old else []
        if request.HasField("holidays"):
            with inside("holidays"):
                holidays = read_holidays(request.holidays.holidays)
        timetable = Timetable(table, others, seasons, holidays)
        if any(edit.HasField("add_absence") for edit in request.edits):
            require_no_duty_is_absent(timetable)
        return timetable

    def _lines(self, schedule: Schedule, timetable: Timetable) -> dict[str, Line] | None:
        """Return the lines of a new roster, or of a new crew. Without a crew, lines keep their contracts."""
        request, crew = self._request, read_people(self._request.rules)
        if not request.HasField("roster"):
            for position, name in enumerate(crew):
                field = f"rules.crew[{position}].driver"
                require(name in schedule.lines, field, f"{name!r} is not in the roster")
            lines = {
                name: line._replace(member=crew.get(name, line.member))
                for name, line in schedule.lines.items()
            }
            return lines if crew else None
        roster = read_roster(request.roster, self._cancelled)
        require_the_crew(roster, crew)
        crew = crew or {name: line.member for name, line in schedule.lines.items() if line.member}
        return lines_of(roster, timetable.table, crew, schedule.duties, self._cancelled)

    def _people(self) -> list[Person]:
        check_limit("max_drivers", len(self._request.people), "people")
        people = {}
        for position, message in enumerate(until(self._cancelled, self._request.people)):
            with inside(f"people[{position}]"):
                require(message.id not in people, "id", "an earlier person has this id")
                people[message.id] = read_person(message)
        return list(people.values())

    def _set_up(self, schedule: Schedule, source: schedule_pb2.Schedule, timetable: Timetable) -> None:
        """Give the schedule the request's timetable, week 1, clock and pay for a day in reserve."""
        request = self._request
        schedule.timetable = lambda: timetable
        schedule.has_seasons = bool(timetable.seasons)
        week_one = read_known_date(request.week_one, "week_one", schedule.week_one)
        schedule.week_one = week_one - timedelta(week_one.weekday())
        if request.HasField("time_zone"):
            schedule.zone = read_zone(request.time_zone)
        if request.HasField("gtfs_times"):
            schedule.gtfs_times = request.gtfs_times
        if self._source:
            schedule.reserve_paid = source.rules.reserve_paid_minutes
            set_reserve_paid(schedule, self.book.reserve_paid)

    def answer(self, publication: Publication) -> Response:
        """Return the last message."""
        response, schedule = Response(), publication.schedule
        published = response.published
        published.report.CopyFrom(
            write_report(publication.report, until(self._cancelled, publication.open_duties))
        )
        published.changes.extend(write_changes(publication.changes))
        published.evenness_before_trades.CopyFrom(write_evenness(publication.hours_before_trades))
        published.own_duties_moved = publication.own_duties_moved
        _write_whole(
            published.schedule,
            schedule,
            self._source,
            self.book,
            self._parameters,
            self._given,
            self._cancelled,
        )
        published.schedule.rules.CopyFrom(self._rules)
        published.schedule.roster_days_in_a_row = self._days_in_a_row
        if self._source and schedule.period.first > self._source.schedule.period.first:
            reach = timedelta(reach_of_calls(self.book, self._parameters))
            _drop_before(published.schedule, schedule.period.first - reach)
        return response


def _imported_schedule(
    request: publishing_pb2.PublishRosterRequest, parameters: DatedParameters, cancelled: Signal
) -> schedule_pb2.Schedule:
    with inside("imported"):
        imported = read_publication(request, cancelled)
        schedule = imported.schedule
        require(schedule.laid == schedule.period, "handed_out", "it must hold every date of the period")
    for absence in imported.absences:
        schedule.add_absence(absence)
    message = schedule_pb2.Schedule()
    _write_whole(message, schedule, None, imported.book, parameters, imported.given, cancelled)
    message.rules.CopyFrom(request.rules)
    message.rules.ClearField("crew")
    message.roster_days_in_a_row = most_days_in_a_row(schedule.lines.values())
    return message


def _write_whole(
    message: schedule_pb2.Schedule,
    schedule: Schedule,
    source: ScheduleReader | None,
    book: Rulebook,
    parameters: DatedParameters,
    given: Mapping[Duty, duty_pb2.Duty],
    cancelled: Signal,
) -> None:
    """Write a schedule with the parts that only publishing changes: its timetable, lines and clock."""
    timetable = schedule.timetable()
    assert timetable is not None
    written = schedule_pb2.Timetable(
        duties=map(schedule.duties.number, timetable.table.duties),
        other_duties=map(schedule.duties.number, timetable.others),
        holidays=write_holidays(timetable.holidays.values()),
    )
    for each in timetable.seasons:
        written.seasons.add(
            season=each.season, first_date=str(each.first or ""), last_date=str(each.last or "")
        )
    write_schedule(message, schedule, source, book, parameters, given, cancelled)
    message.timetable.CopyFrom(written)
    message.week_one = str(schedule.week_one)
    message.time_zone, message.gtfs_times = _zone_name(schedule), schedule.gtfs_times
    if source is None or schedule.lines is not source.schedule.lines:
        del message.lines[:]
        for line in until(cancelled, schedule.lines.values()):
            contract = write_contract(line.member) if line.member else None
            message.lines.add(
                name=line.name, kind=write_kind(line.kind), cycle=line.cycle.tolist(), contract=contract
            )


def _zone_name(schedule: Schedule) -> str:
    return schedule.zone.key if schedule.zone else ""


def _drop_before(message: schedule_pb2.Schedule, first: date) -> None:
    """Take out the days and the absences that lie wholly before a date."""
    days = [day for day in message.days if day.date >= str(first)]
    absences = [absence for absence in message.absences if absence.last_date >= str(first)]
    kept = schedule_pb2.Schedule(days=days, absences=absences)
    del message.days[:], message.absences[:]
    message.MergeFrom(kept)
