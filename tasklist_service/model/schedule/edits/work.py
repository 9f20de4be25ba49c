"""Edits of who works what: assignments, swaps and locks, and the notes of what is told and frozen."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.model.schedule.days import ABSENT, NO_DUTY, OFF, RELEASED, RESERVE, UNEMPLOYED, Day
from tasklist_service.model.schedule.edits.base import (
    ABSENCE,
    FROZEN,
    LOCKED,
    Barred,
    Edit,
    day_to_edit,
    employed_on,
    running_duty,
)
from tasklist_service.model.schedule.laying import TimeAway
from tasklist_service.model.schedule.schedule import Period, Schedule


@dataclass(frozen=True)
class Assign(Edit):
    """Give a person a duty, a day in reserve or a day off. Whoever had the duty is left without one."""

    when: date
    person: str
    duty: str
    lock: bool = False

    def make(self, schedule: Schedule) -> None:
        day = day_to_edit(schedule, self.when)
        person = employed_on(schedule, day, self.when, self.person)
        entry = self._entry(schedule, day, person)
        entries = {}
        if entry >= 0:
            holders = np.flatnonzero(day.entries == entry).tolist()
            entries = {holder: day.idle for holder in holders if holder != person}
        if day.entries[person] != entry:
            entries[person] = entry
            if entry != OFF:
                _require_present(schedule, self.when, person, entry)
        for changed in entries:
            _require_unheld(schedule, day, self.when, changed, overrides_lock=self.lock)
        day = day.with_entries(entries)
        day.locked[person] |= self.lock
        schedule.put_day(self.when, day)

    def chosen(self) -> Iterator[tuple[date, str]]:
        yield self.when, self.person

    def _entry(self, schedule: Schedule, day: Day, person: int) -> int:
        if self.duty == NO_DUTY[RESERVE]:
            return RESERVE
        if self.duty == NO_DUTY[OFF]:
            return RELEASED if day.shared_out and day.entries[person] != OFF else OFF
        number = running_duty(schedule, day, self.duty)
        if number is None:
            raise InvalidInput("duty", f"no duty {self.duty[:200]!r} runs on {self.when}")
        return number


@dataclass(frozen=True)
class Swap(Edit):
    """Let two people swap all that they have on some dates, days off included."""

    person: str
    other: str
    dates: tuple[date, ...]

    def __post_init__(self) -> None:
        require(self.person != self.other, "other_driver", "must be another driver")
        require(self.dates, "dates", "a swap needs a date")

    def make(self, schedule: Schedule) -> None:
        for when in dict.fromkeys(self.dates):
            day = day_to_edit(schedule, when, f"dates[{self.dates.index(when)}]")
            one = employed_on(schedule, day, when, self.person)
            other = employed_on(schedule, day, when, self.other, "other_driver")
            if schedule.is_frozen(when):
                raise Barred(FROZEN, when, "the date is frozen")
            entries = {one: int(day.entries[other]), other: int(day.entries[one])}
            if entries[one] == entries[other]:
                continue
            for person in entries:
                if day.entries[person] == ABSENT:
                    raise Barred(ABSENCE, when, "is away", schedule.ids[person])
            for person, entry in entries.items():
                _require_present(schedule, when, person, entry)
                _require_unheld(schedule, day, when, person)
            schedule.put_day(when, day.with_entries(entries))

    def chosen(self) -> Iterator[tuple[date, str]]:
        return ((when, person) for when in self.dates for person in (self.person, self.other))


@dataclass(frozen=True)
class Lock(Edit):
    """Lock or unlock a person's entries on some dates."""

    person: str
    dates: Period
    locked: bool

    def make(self, schedule: Schedule) -> None:
        person = schedule.number_of(self.person)
        dates = schedule.period.within(*self.dates)
        require(dates.days, "first_date", "none of these dates is in the publication")
        for when in dates.dates():
            day = schedule.day(when)
            locked = day.locked.copy()
            locked[person] = self.locked and day.entries[person] not in (ABSENT, UNEMPLOYED)
            schedule.put_day(when, replace(day, locked=locked))


@dataclass(frozen=True)
class MarkTold(Edit):
    """Note that a person, or everyone, has been told of the changes on the days that the schedule holds."""

    person: str
    dates: Period

    def make(self, schedule: Schedule) -> None:
        people = [schedule.number_of(self.person)] if self.person else slice(None)
        dates = schedule.period.within(*self.dates)
        for when in filter(dates.has, list(schedule.days)):
            day = schedule.day(when)
            handed_out = day.handed_out.copy()
            handed_out[people] = day.entries[people]
            if not np.array_equal(handed_out, day.handed_out):
                schedule.put_day(when, replace(day, handed_out=handed_out))


@dataclass(frozen=True)
class Freeze(Edit):
    """Set the last date that searches and swaps must leave alone, or have none."""

    precedes_laying = True

    until: date | None

    def make(self, schedule: Schedule) -> None:
        schedule.frozen_until = self.until


def _require_present(schedule: Schedule, when: date, person: int, entry: int) -> None:
    away = TimeAway.of(schedule, Period(when, when), {schedule.ids[person]})
    if away.prevents(when, person, schedule.duties[entry] if entry >= 0 else None):
        raise Barred(ABSENCE, when, "is away", schedule.ids[person])


def _require_unheld(
    schedule: Schedule, day: Day, when: date, person: int, overrides_lock: bool = False
) -> None:
    if person in day.worked:
        raise Barred(LOCKED, when, "has already worked", schedule.ids[person])
    if day.locked[person] and not overrides_lock:
        raise Barred(LOCKED, when, "is locked to what they have", schedule.ids[person])
