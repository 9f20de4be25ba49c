"""A schedule, and what is found in one, as messages."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

import numpy as np

from fairrota.v1 import (
    duty_pb2,
    evaluation_pb2,
    publishing_pb2,
    schedule_calls_pb2,
    schedule_edits_pb2,
    schedule_pb2,
)
from tasklist_service.api.evaluation import write_check, write_measure
from tasklist_service.api.schedules.fields import write_absence, write_person
from tasklist_service.api.schedules.reading import ScheduleReader
from tasklist_service.api.tables import write_duty
from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.effect import Effect, EntryChange
from tasklist_service.checking.findings import Violation
from tasklist_service.checking.report import Report
from tasklist_service.model.duties import Duty
from tasklist_service.model.schedule.days import Day, Ints
from tasklist_service.model.schedule.schedule import Schedule
from tasklist_service.publishing.editing import reach_of_calls
from tasklist_service.rules.base import Measure
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Numbers
from tasklist_service.search.dated.call_ins import OpenDuty
from tasklist_service.search.dated.parameters import DatedParameters

# This keeps a summary well under gRPC's default limit of 4 MiB.
VIOLATION_BYTES = 3_000_000


def write_schedule(
    message: schedule_pb2.Schedule,
    schedule: Schedule,
    source: ScheduleReader | None,
    book: Rulebook,
    parameters: DatedParameters,
    given: Mapping[Duty, duty_pb2.Duty],
    cancelled: Signal,
) -> None:
    """Fill an empty message with the one that a schedule was read from, and lay the changes over that.

    A new duty is written as the caller has `given` it.
    """
    if source:
        message.CopyFrom(source.message)
    message.first_date, message.last_date = map(str, schedule.period)
    message.frozen_until = str(schedule.frozen_until or "")
    message.reach_days = reach_of_calls(book, parameters)
    changed = {*schedule.changed_people, *np.flatnonzero(schedule.gained.any(axis=1)).tolist()}
    for number in sorted(changed):
        person = message.people[number] if number < len(message.people) else message.people.add()
        person.CopyFrom(write_person(schedule.person(number), schedule.balance(number)))
    _write_days(message, schedule, source.day_positions if source else {}, cancelled)
    stored = len(message.absences)
    for position, absence in schedule.changed_absences.items():
        if absence and position >= stored:
            message.absences.append(write_absence(absence))
    for position in sorted(schedule.changed_absences, reverse=True):
        if position < stored:
            del message.absences[position]
    message.duties.extend(given.get(duty) or write_duty(duty) for duty in schedule.duties.added)


def _write_days(
    message: schedule_pb2.Schedule, schedule: Schedule, positions: Mapping[date, int], cancelled: Signal
) -> None:
    sets: dict[bytes, int] = {}

    def set_number(duties: Ints) -> int:
        if not sets:
            stored = (np.array(each.duties[:], np.int32).tobytes() for each in message.duty_sets)
            sets.update((key, number) for number, key in enumerate(stored))
        key = duties.astype(np.int32).tobytes()
        if key not in sets:
            sets[key] = len(message.duty_sets)
            message.duty_sets.add(duties=duties.tolist())
        return sets[key]

    for when, day in until(cancelled, sorted(schedule.changed_days.items())):
        written = message.days[positions[when]] if when in positions else message.days.add()
        is_same_set = when in positions and day.timetabled is schedule.stored_days[when].timetabled
        written.CopyFrom(
            _write_day(when, day, written.duty_set if is_same_set else set_number(day.timetabled))
        )
    if not schedule.changed_days.keys() <= positions.keys():
        message.days.sort(key=lambda day: day.date)


def _write_day(when: date, day: Day, duty_set: int) -> schedule_pb2.ScheduleDay:
    def where_other(values: Ints, usual: Ints | int) -> schedule_pb2.ByPerson | None:
        people = np.flatnonzero(values != usual)
        return (
            schedule_pb2.ByPerson(people=people.tolist(), values=values[people].tolist())
            if len(people)
            else None
        )

    message = schedule_pb2.ScheduleDay(
        date=str(when),
        entries=day.entries.tolist(),
        duty_set=duty_set,
        cancelled=sorted(day.cancelled),
        extra=day.extra,
        holiday=day.holiday,
        shared_out=day.shared_out,
        planned=where_other(day.planned, day.entries),
        handed_out=where_other(day.handed_out, day.entries),
        credited=where_other(day.credited, 0),
        locked=np.flatnonzero(day.locked).tolist(),
    )
    for person, (start, end, paid) in sorted(day.worked.items()):
        times = schedule_pb2.DutyTimes(start_minute=start, end_minute=end, paid_minutes=paid)
        message.worked.add(person=person, times=times)
    return message


def write_effect(effect: Effect) -> schedule_edits_pb2.Effect:
    """Return an effect with every one of its cases, since a caller may keep count by them."""
    return schedule_edits_pb2.Effect(
        allowed=not effect.broken,
        changes=write_changes(effect.changes),
        broken=map(_write_violation, effect.broken),
        mended=map(_write_violation, effect.mended),
        rules=map(write_check, effect.checks),
    )


def write_changes(changes: Iterable[EntryChange]) -> Iterator[schedule_edits_pb2.EntryChange]:
    """Yield some changes as messages."""
    for change in changes:
        yield schedule_edits_pb2.EntryChange(
            date=str(change.date),
            driver=change.person,
            before=change.before,
            after=change.after,
            start_moved_minutes=change.start_moved,
            far_start=change.far_start,
        )


def write_report(
    report: Report, open_duties: Iterable[OpenDuty], measures: Sequence[Measure] = ()
) -> schedule_calls_pb2.ScheduleReport:
    """Return a report with its open duties and its measures."""
    people = (
        schedule_calls_pb2.PersonFigures(
            driver=name,
            paid_minutes=person.paid,
            credited_minutes=person.credited,
            days_absent=person.days_absent,
            holidays_worked=person.holidays,
            holidays_released=person.holidays_released,
            days_changed=person.days_changed,
        )
        for name, person in report.people.items()
    )
    return schedule_calls_pb2.ScheduleReport(
        first_date=str(report.period.first),
        last_date=str(report.period.last),
        rules=map(write_check, report.checks),
        violations=write_violations(report.violations),
        violation_count=sum(check.cases for check in report.checks),
        open_duties=map(write_open_duty, open_duties),
        people=people,
        evenness=write_evenness(report.hours),
        shortest_rest_minutes=report.shortest_rest,
        measures=map(write_measure, measures),
        to_tell=write_changes(report.to_tell),
        far_starts=write_changes(report.far_starts),
        notices=report.notices,
    )


def write_open_duty(duty: OpenDuty) -> publishing_pb2.OpenDuty:
    """Return an open duty as its message."""
    return publishing_pb2.OpenDuty(
        date=str(duty.date), duty=duty.id, could_be_asked=duty.could_be_asked, cut_short=duty.cut_short
    )


def write_violations(violations: Iterable[Violation]) -> Iterator[publishing_pb2.DatedViolation]:
    """Yield as many cases as fit in VIOLATION_BYTES."""
    size = 0
    for message in map(_write_violation, violations):
        yield message
        size += message.ByteSize()
        if size > VIOLATION_BYTES:
            return


def _write_violation(violation: Violation) -> publishing_pb2.DatedViolation:
    return publishing_pb2.DatedViolation(
        rule=evaluation_pb2.WorkRule.ValueType(violation.fault.value),
        rule_name=violation.rule,
        date=str(violation.date),
        driver=violation.driver,
        duty=violation.duty,
        description=f"{violation.words}: {violation.cause}" if violation.cause else violation.words,
    )


def write_evenness(hours: Numbers) -> evaluation_pb2.Evenness:
    """Return the evenness of some people's minutes about their mean."""
    deviations = abs(hours - hours.mean())
    return evaluation_pb2.Evenness(
        drivers=len(hours),
        total_deviation_minutes=deviations.sum(),
        range_minutes=hours.max() - hours.min(),
        mean_deviation_minutes=deviations.mean(),
    )
