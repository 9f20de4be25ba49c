"""What an edit is, and how a list of them is made."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import ClassVar

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import inside, require
from tasklist_service.cancellation import Signal, until
from tasklist_service.model.schedule.days import ABSENT, UNEMPLOYED, Day
from tasklist_service.model.schedule.schedule import Schedule

ABSENCE, FROZEN, LOCKED = "absence", "frozen", "locked"


class Barred(InvalidInput):
    """An edit is well formed, but an absence, a frozen date or a lock stands in its way."""

    def __init__(self, rule: str, when: date, words: str, person: str = "") -> None:
        subject = f"driver {person} " if person else ""
        super().__init__("", f"on {when}, {subject}{words}")
        self.rule, self.when, self.words, self.person = rule, when, words, person


class Edit(ABC):
    """One change to a schedule. One that `precedes_laying` bears on how new dates are laid."""

    precedes_laying: ClassVar[bool] = False

    @abstractmethod
    def make(self, schedule: Schedule) -> None:
        """Change the schedule."""

    def first_to_come(self) -> date:
        """Return the first date that is not yet past when it is made, where the edit itself shows that."""
        return date.min

    def chosen(self) -> Iterator[tuple[date, str]]:
        """Yield the dates and people whose entries it sets on purpose, which no repair may undo."""
        return iter(())


# Edits in the order in which they are made, each under the field that an error in it names.
Edits = Mapping[str, Edit]


def make_edits(schedule: Schedule, edits: Edits, cancelled: Signal) -> Schedule:
    """Return the schedule after some edits. The one that is given stays as it is."""
    edited = schedule.copy()
    for field, edit in until(cancelled, edits.items()):
        with inside(field):
            edit.make(edited)
    _keep_credits(schedule, edited)
    return edited


def _keep_credits(before: Schedule, after: Schedule) -> None:
    """Let whoever is absent both before and after keep their credit, though one absence replaced another."""
    for when, day in list(after.changed_days.items()):
        if day is before.changed_days.get(when) or not (before.period.has(when) and before.has_day(when)):
            continue
        old = before.day(when).for_people(len(day.entries))
        lost = (old.entries == ABSENT) & (day.entries == ABSENT) & (old.credited != day.credited)
        if lost.any():
            after.put_day(when, replace(day, credited=np.where(lost, old.credited, day.credited)))


def day_to_edit(schedule: Schedule, when: date, field: str = "date") -> Day:
    """Return the day of a date, which must be in the period."""
    first, last = schedule.period
    require(schedule.period.has(when), field, f"{when} is not in the publication, which is {first} to {last}")
    return schedule.day(when)


def employed_on(schedule: Schedule, day: Day, when: date, name: str, field: str = "driver") -> int:
    """Return the position of a person who must be employed on a date."""
    person = schedule.number_of(name, field)
    require(day.entries[person] != UNEMPLOYED, field, f"driver {name!r} is not employed on {when}")
    return person


def running_duty(schedule: Schedule, day: Day, name: str) -> int | None:
    """Return the number of the duty with an id among those that run on a day."""
    ids = schedule.duties.ids
    return next((number for number in day.running(schedule.duties).tolist() if ids[number] == name), None)
