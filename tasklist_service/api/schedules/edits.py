"""Edits, between their messages and the service's own data."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date
from itertools import groupby

from fairrota.v1 import duty_pb2, rotation_pb2, schedule_edits_pb2
from service_kit.errors import InvalidInput
from service_kit.fields import inside, require, within_limit
from tasklist_service.api.schedules.fields import (
    MAX_ABSENCES,
    read_absence,
    read_known_date,
    read_period,
    read_person,
    read_times,
)
from tasklist_service.api.schedules.reading import ScheduleReader
from tasklist_service.api.tables import read_duty
from tasklist_service.cancellation import Signal, until
from tasklist_service.model.duties import Duty
from tasklist_service.model.schedule.edits.absences import AddAbsences, WithdrawAbsence
from tasklist_service.model.schedule.edits.base import Edit, Edits
from tasklist_service.model.schedule.edits.events import AddDuty, CancelDuty, RecordWorked, RetimeDuty
from tasklist_service.model.schedule.edits.people import SetPeople
from tasklist_service.model.schedule.edits.periods import Adjoin
from tasklist_service.model.schedule.edits.work import Assign, Freeze, Lock, MarkTold, Swap
from tasklist_service.model.schedule.people import EARLIEST, LATEST
from tasklist_service.model.schedule.schedule import Period
from tasklist_service.publishing.publish import MAX_PUBLISHED_DAYS
from tasklist_service.rules.book import Rulebook

# Absences are made together, and have a limit of their own.
MAX_EDITS = 100_000
Message = schedule_edits_pb2.Edit


def brings_contracts(messages: Iterable[Message]) -> bool:
    """Say whether any of some edits gives a person a contract."""
    return any(message.set_person.contracts for message in messages)


class EditReader:
    """It reads the edits of one request, and notes in `given` the message of each duty that they add."""

    def __init__(self, book: Rulebook, period: Period, cancelled: Signal) -> None:
        self._book, self._period, self._cancelled = book, period, cancelled
        self.given: dict[Duty, duty_pb2.Duty] = {}

    def read(self, messages: Sequence[Message], known: Iterable[str]) -> Edits:
        """Return the edits by field. Neighbouring absences become one edit, and so do neighbouring people.

        `known` has the ids of the people whom there are before the edits.
        """
        within_limit(len(messages), MAX_ABSENCES, "edits", "max_absences")
        edits: dict[str, Edit] = {}
        ids = {*known, *(message.set_person.id for message in messages if message.HasField("set_person"))}
        numbered = until(self._cancelled, enumerate(messages))
        for kind, group in groupby(numbered, key=lambda each: each[1].WhichOneof("edit")):
            alike = {
                f"edits[{position}].{kind}" if kind else f"edits[{position}]": each
                for position, each in group
            }
            absences, people = [], []
            for field, message in alike.items():
                with inside(field):
                    if kind == "add_absence":
                        name = message.add_absence.driver
                        require(name in ids, "driver", f"the schedule has no driver {name[:200]!r}")
                        absences.append(read_absence(message.add_absence))
                    elif kind == "set_person":
                        people.append(read_person(message.set_person))
                    else:
                        edits[field] = self._read_one(message, field)
            if absences:
                edits[next(iter(alike))] = AddAbsences(tuple(absences))
            if people:
                edits[next(iter(alike))] = SetPeople(tuple(people))
            within_limit(len(edits), MAX_EDITS, "edits", "max_edits")
        return edits

    def _read_one(self, message: Message, field: str) -> Edit:
        kind = message.WhichOneof("edit")
        if kind is None:
            raise InvalidInput("", "an edit must say what it changes")
        own = getattr(message, kind)
        match kind:
            case "assign":
                return Assign(read_known_date(own.date, "date"), own.driver, own.duty, own.lock)
            case "swap":
                return Swap(own.driver, own.other_driver, read_dates(own.dates))
            case "withdraw_absence":
                return WithdrawAbsence(own.driver, self._dates_of(own))
            case "lock" | "unlock":
                return Lock(own.driver, self._dates_of(own), kind == "lock")
            case "mark_told":
                return MarkTold(own.driver, self._dates_of(own))
            case "cancel_duty":
                return CancelDuty(read_known_date(own.date, "date"), own.duty)
            case "add_duty":
                return self._extra_duty(own)
            case "retime_duty":
                return RetimeDuty(read_known_date(own.date, "date"), own.duty, read_times(own.times))
            case "record_worked":
                return RecordWorked(read_known_date(own.date, "date"), own.driver, read_times(own.times))
            case "freeze_until":
                return Freeze(read_known_date(own, "") if own else None)
            case _:
                return Adjoin(
                    ScheduleReader(own, self._book, field, self._cancelled).schedule, self._book.reach
                )

    def _dates_of(self, message: schedule_edits_pb2.PersonDates) -> Period:
        given = read_period(message.first_date, message.last_date, Period(EARLIEST, LATEST))
        first = given.first if message.first_date else self._period.first
        return Period(first, given.last if message.last_date else self._period.last)

    def _extra_duty(self, message: schedule_edits_pb2.ExtraDuty) -> AddDuty:
        when, given = read_known_date(message.date, "date"), copy(message.duty)
        given.days[:] = [rotation_pb2.Weekday.ValueType(when.isoweekday())]
        with inside("duty"):
            duty = read_duty(given, self._book.subset_window)
        self.given[duty] = given
        return AddDuty(when, duty)


def read_dates(texts: Sequence[str]) -> tuple[date, ...]:
    """Return the dates of a swap, whose field is `dates`."""
    within_limit(len(texts), MAX_PUBLISHED_DAYS, "dates", "max_published_days")
    return tuple(read_known_date(text, f"dates[{position}]") for position, text in enumerate(texts))


def write_edit(edit: Edit) -> Message:
    """Return one of the edits that the service itself proposes: an assignment or a swap."""
    if isinstance(edit, Assign):
        assign = schedule_edits_pb2.Assignment(date=str(edit.when), driver=edit.person, duty=edit.duty)
        return Message(assign=assign)
    assert isinstance(edit, Swap)
    dates = map(str, edit.dates)
    return Message(swap=schedule_edits_pb2.Swap(driver=edit.person, other_driver=edit.other, dates=dates))
