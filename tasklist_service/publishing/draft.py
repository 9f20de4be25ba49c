"""The dates before any search: the roster, with what was worked or handed out laid over it, less absences."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.engine.compiled import Floats
from tasklist_service.model.duties import Duty
from tasklist_service.model.members import Member
from tasklist_service.publishing.period import Carried, PublishingProblem
from tasklist_service.publishing.records import (
    ABSENT,
    NO_DUTY,
    OFF,
    RELEASED,
    RESERVE,
    DatedWork,
    Flags,
    Ints,
)
from tasklist_service.publishing.rostered import Rostered
from tasklist_service.publishing.timeline import Timeline


class Draft:
    """Its tables are by driver and day.

    `plain` is the roster, with a day in reserve for a duty that does not run. `earlier` is what was handed
    out, where `handed_out` says so. `away` is every day of an absence, days off included. A day is `fresh`
    if it is published for the first time, and nothing changes hands on a day that is not `loose`. A day is
    `unsettled` if its duties or drivers are not as they were handed out. `given_up` counts, by day, the
    duties that were handed out open, unless the day's duties have changed or someone is back.
    """

    def __init__(self, problem: PublishingProblem, cancelled: Signal) -> None:
        self.problem, records = problem, problem.records
        self.timeline = timeline = Timeline(problem)
        self.rostered = Rostered(problem, timeline, cancelled)
        self.names = [driver.name for driver in problem.roster.drivers]
        self.lines = {name: line for line, name in enumerate(self.names)}
        given = {work.driver: work for work in problem.carried}
        self.carried = [given.get(name) or Carried(name) for name in self.names]
        self.plain = self._as_running(self.rostered.entries, cancelled)
        self.entries = self.plain.copy()
        self.loose = np.isin(timeline.days, timeline.period)
        self.fresh, self.unsettled = self.loose.copy(), self.loose.copy()
        self.given_up = np.zeros(len(timeline.days), np.int32)
        self.earlier, self.handed_out = self._laid(records.handed_out, len(timeline.days))
        if records.handed_out:
            self._keep(records.handed_out, cancelled)
        worked, self.known = self._laid(records.worked, timeline.period.start)
        self.entries[self.known] = worked[self.known]
        self.away = np.zeros(self.entries.shape, np.bool_)
        for absence in until(cancelled, records.absences):
            first, stop = timeline.day_of(absence.first), timeline.day_of(absence.last) + 1
            self.away[self.lines[absence.driver], max(0, first) : max(0, stop)] = True
        self.entries[self.away & ~self.known & (self.entries != OFF) & (self.earlier != RELEASED)] = ABSENT
        self.unsettled |= self.loose & (self.entries != self.earlier).any(axis=0)
        self.given_up[((self.entries == RESERVE) & (self.earlier != RESERVE)).any(axis=0)] = 0

    def of_duties(self, value: Callable[[Duty], int], otherwise: int = 0) -> Ints:
        """A value for each entry."""
        return np.array([*map(value, self.timeline.duties), *[otherwise] * len(NO_DUTY)], np.int32)

    @cached_property
    def paid(self) -> Ints:
        """For each entry."""
        paid = self.of_duties(lambda duty: duty.paid)
        paid[RESERVE] = self.problem.book.reserve_paid
        return paid

    @cached_property
    def members(self) -> tuple[Member | None, ...]:
        return tuple(map(self.problem.book.members.get, self.names))

    @cached_property
    def parts(self) -> Floats:
        """By driver: the contract's hours, as a multiple of the mean contract's."""
        minutes = np.array([member.minutes if member else 1 for member in self.members])
        return np.array(minutes / minutes.mean())

    def idle(self, day: int) -> int:
        """The entry of a driver at work for whom there is no duty."""
        return RELEASED if self.timeline.shared_out[day] else RESERVE

    def at_work(self, day: int) -> Flags:
        """Those who can be given a duty. Whoever has been told that a holiday is off is not among them."""
        entries = self.entries[:, day]
        present: Flags = (entries != OFF) & (entries != ABSENT)
        return present if self.fresh[day] else present & (self.earlier[:, day] != RELEASED)

    def _as_running(self, entries: Ints, cancelled: Signal) -> Ints:
        """Each duty becomes the one of its id that runs that day, or else a day in reserve."""
        result, timeline, lookups = entries.copy(), self.timeline, {}
        for day in until(cancelled, timeline.days):
            running = timeline.running[day]
            if id(running) not in lookups:
                lookups[id(running)] = self.of_duties(lambda duty: running.get(duty.id, RESERVE))  # noqa: B023
                lookups[id(running)][RELEASED:] = list(NO_DUTY)
            result[:, day] = lookups[id(running)][entries[:, day]]
        return result

    def _laid(self, work: DatedWork | None, stop: int) -> tuple[Ints, Flags]:
        """Its entries on the timeline before a day, and where it has any."""
        entries, given = np.full(self.plain.shape, OFF, np.int32), np.zeros(self.plain.shape, np.bool_)
        if work is None:
            return entries, given
        first = self.timeline.day_of(work.first)
        days = np.arange(max(0, first), min(stop, first + work.days))
        numbers = np.array([*map(self.timeline.number, work.duties), *NO_DUTY], np.int32)
        for name in work.entries.keys() & self.lines.keys():
            entries[self.lines[name], days] = numbers[work.entries[name][days - first]]
            given[self.lines[name], days] = True
        holiday = np.array([self.timeline.date_of(day) in work.holidays for day in self.timeline.days])
        entries[given & holiday & (entries == OFF) & (self.plain != OFF)] = RELEASED
        return entries, given

    def _keep(self, work: DatedWork, cancelled: Signal) -> None:
        """What was handed out stands, but on a date that has become a holiday or is one no longer."""
        timeline, frozen_until = self.timeline, self.problem.records.frozen_until
        running, left_open = self._as_running(self.earlier, cancelled), defaultdict(list)
        for when, duty in work.open_duties:
            left_open[when].append(timeline.number(work.duties[duty]))
        for day in np.flatnonzero(self.handed_out.any(axis=0)).tolist():
            when, earlier, given = timeline.date_of(day), self.earlier[:, day], self.handed_out[:, day]
            ran = {*earlier[earlier >= 0].tolist(), *left_open[when]}
            self.unsettled[day] = ran != set(timeline.running[day].values())
            frozen = frozen_until is not None and when <= frozen_until
            if frozen or day not in timeline.period:
                if self.unsettled[day]:  # it was worked to another timetable
                    timeline.running[day] = {timeline.duties[duty].id: duty for duty in sorted(ran)}
                self.loose[day] = self.fresh[day] = self.unsettled[day] = False
                self.entries[:, day] = np.where(
                    given, earlier, OFF if day in timeline.period else self.plain[:, day]
                )
            elif timeline.holiday[day] == (when in work.holidays):
                self.fresh[day] = False
                self.given_up[day] = 0 if self.unsettled[day] else len(left_open[when])
                new = np.where(~given & (self.plain[:, day] == OFF), OFF, RESERVE)
                entries = np.where(given & (earlier != ABSENT), running[:, day], new)
                self.entries[:, day] = np.where(entries == RESERVE, self.idle(day), entries)
            else:
                self.unsettled[day] = True
