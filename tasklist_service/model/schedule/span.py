"""Some people's entries on a stretch of dates, as the check and the search read them."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from tasklist_service.model.duties import Duty
from tasklist_service.model.schedule.clock import Clock
from tasklist_service.model.schedule.days import ABSENT, NO_DUTY, UNEMPLOYED, Day, Flags, Ints, is_work
from tasklist_service.model.schedule.people import Absence
from tasklist_service.model.schedule.schedule import Period, Schedule


class Span:
    """The dates of `period` and `reach` more on each side, filled up to whole weeks from a Monday.

    Its arrays are by row, one for each of `people`, and by day, counted from `origin`. Where the schedule has
    no day beside its own period, the roster stands in. The days that only fill up the weeks are beyond every
    rule's reach, and nobody is employed on them.
    """

    def __init__(self, schedule: Schedule, period: Period, reach: int, people: Sequence[int] | None = None):
        self.schedule = schedule
        self.people = np.arange(len(schedule.ids)) if people is None else np.array(people, np.int64)
        self.seen = Period(period.first - timedelta(reach), period.last + timedelta(reach))
        self.origin = self.seen.first - timedelta(self.seen.first.weekday())
        self.length = 7 * (self.day_of(self.seen.last) // 7 + 1)
        self.period = range(self.day_of(period.first), self.day_of(period.last) + 1)
        self.days: dict[int, Day] = {
            self.day_of(when): schedule.day(when)
            for when in self.seen.dates()
            if schedule.period.has(when) or schedule.has_day(when)
        }
        self.entries: Ints = np.full((len(self.people), self.length), UNEMPLOYED, np.int32)
        for number, day in self.days.items():
            self.entries[:, number] = day.entries[self.people]
        self._stand_in(Period(self.seen.first, schedule.period.first - timedelta(1)))
        self._stand_in(Period(schedule.period.last + timedelta(1), self.seen.last))

    def date_of(self, day: int) -> date:
        """Return the date of one of its days."""
        return self.origin + timedelta(day)

    def day_of(self, when: date) -> int:
        """Return the day that a date is, which may lie outside it."""
        return (when - self.origin).days

    def days_between(self, first: date, last: date) -> slice:
        """Return those of its days that lie between two dates."""
        return slice(max(0, self.day_of(first)), max(0, self.day_of(last) + 1))

    @cached_property
    def clock(self) -> Clock:
        """Its real time."""
        return Clock(self.origin, self.length + 3, self.schedule.zone, self.schedule.gtfs_times)

    @cached_property
    def rows(self) -> dict[int, int]:
        """The row of each of its people."""
        return {person: row for row, person in enumerate(self.people.tolist())}

    @cached_property
    def worked(self) -> dict[tuple[int, int], Duty]:
        """By row and day, the duties that were worked at other times than their own."""
        duties = self.schedule.duties
        return {
            (self.rows[person], number): times.applied_to(duties[day.entries[person]])
            for number, day in self.days.items()
            for person, times in day.worked.items()
            if person in self.rows
        }

    @cached_property
    def absences(self) -> list[tuple[int, Absence]]:
        """The absences that can concern its days, each with its person's row."""
        near = Period(self.seen.first, self.seen.last + timedelta(2))
        rows = {self.schedule.ids[person]: row for person, row in self.rows.items()}
        is_everyone = len(rows) == len(self.schedule.ids)
        absences = self.schedule.absences(near, None if is_everyone else rows)
        return [(rows[absence.person], absence) for absence in absences.values()]

    @cached_property
    def away(self) -> Flags:
        """Where an absence takes the whole date, days off included."""
        away = np.zeros(self.entries.shape, np.bool_)
        for row, absence in self.absences:
            away[row, self.days_between(*absence.whole_dates)] = True
        return away

    @cached_property
    def bars(self) -> list[tuple[int, int, int, int]]:
        """The hours that no duty may overlap on the other dates: a row, a day, a start and an end."""
        return [
            (row, self.day_of(bar.date), bar.start, bar.end)
            for row, absence in self.absences
            for bar in absence.bars()
            if self.seen.has(bar.date)
        ]

    def used_duties(self, *more: Iterable[Ints]) -> Ints:
        """Return the numbers of the duties in its entries, or in any of some more arrays of entries."""
        used = np.zeros(len(self.schedule.duties) + len(NO_DUTY), np.bool_)
        used[self.entries] = True
        for arrays in more:
            for entries in arrays:
                used[entries] = True
        return np.flatnonzero(used[: -len(NO_DUTY)]).astype(np.int32)

    def _stand_in(self, beside: Period) -> None:
        """Lay the roster, less absences, on those dates beside the period for which there is no day."""
        schedule = self.schedule
        beside = beside.within(*self.seen)
        unknown = [when for when in beside.dates() if self.day_of(when) not in self.days]
        if not unknown:
            return
        rostered = schedule.rostered(self.people.tolist(), beside)
        timetable = schedule.timetable() if schedule.has_seasons else None
        for when in unknown:
            entries = rostered[:, (when - beside.first).days]
            if timetable:
                entries = schedule.duties.as_running(
                    entries, schedule.numbered(timetable.duties_beside(when))
                )
            day = self.day_of(when)
            self.entries[:, day] = np.where(self.away[:, day] & is_work(entries), ABSENT, entries)
