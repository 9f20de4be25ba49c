"""Edits of who is away."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

from tasklist_service.model.duties import DAY
from tasklist_service.model.schedule.days import ABSENT
from tasklist_service.model.schedule.edits.base import Edit
from tasklist_service.model.schedule.laying import TimeAway, excused
from tasklist_service.model.schedule.people import Absence
from tasklist_service.model.schedule.schedule import Period, Schedule


@dataclass(frozen=True)
class AddAbsences(Edit):
    """Note some absences, and take their people off the dates that have been laid.

    A year's leave comes as thousands of absences, so they are taken together and each day is changed once.
    """

    precedes_laying = True

    absences: tuple[Absence, ...]

    def first_to_come(self) -> date:
        return min(each.first if each.unforeseen else date.min for each in self.absences)

    def make(self, schedule: Schedule) -> None:
        for absence in self.absences:
            schedule.number_of(absence.person)
        first = min(absence.first for absence in self.absences)
        last = max(absence.last for absence in self.absences)
        known = set(schedule.absences(Period(first, last), {each.person for each in self.absences}).values())
        for absence in dict.fromkeys(self.absences):
            if absence not in known:
                schedule.add_absence(absence)
        away = TimeAway(schedule, self.absences)
        for when in schedule.laid.within(first - timedelta(2), last).dates():
            if not (away.whole(when) or away.bars(when)):
                continue
            day = schedule.day(when)
            changed = excused(schedule, when, day, away)
            if changed is not day:
                schedule.put_day(when, changed)


@dataclass(frozen=True)
class WithdrawAbsence(Edit):
    """Take some dates out of a person's absences.

    On a working day the person is then in reserve, as their duty may have gone to someone who counts on it.
    No search follows on a frozen date, so there they get their planned duty back if it is still open.
    """

    precedes_laying = True

    person: str
    dates: Period

    def make(self, schedule: Schedule) -> None:
        person = schedule.number_of(self.person)
        for position, absence in schedule.absences(self.dates, {self.person}).items():
            schedule.changed_absences[position] = None
            for rest in self._rest_of(absence):
                schedule.add_absence(rest)
            withdrawn = self.dates.within(absence.first, absence.last)
            self._bring_back(schedule, person, schedule.laid.within(*withdrawn))

    def _rest_of(self, absence: Absence) -> Iterator[Absence]:
        if absence.first < self.dates.first:
            yield replace(absence, last=self.dates.first - timedelta(1), end=DAY)
        first = self.dates.last + timedelta(1)
        if first < absence.last or (first == absence.last and absence.end):
            yield replace(absence, first=first, start=0)

    def _bring_back(self, schedule: Schedule, person: int, dates: Period) -> None:
        for when in dates.dates():
            day = schedule.day(when)
            if day.entries[person] != ABSENT:
                continue
            entry = day.idle
            if schedule.is_frozen(when):
                planned = schedule.duties.as_running(day.planned, day.open_duties(schedule.duties))[person]
                entry = int(planned) if planned >= 0 else entry
            schedule.put_day(when, day.with_entries({person: entry}))
