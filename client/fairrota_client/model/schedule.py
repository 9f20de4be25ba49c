"""A schedule, read for showing and saving. Only the service changes one, or works anything out in it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

from fairrota.v1.duty_pb2 import CrewMember, Duty
from fairrota.v1.publishing_pb2 import (
    CarriedWork,
    Change,
    DatedWork,
    Holiday,
    PublicationSummary,
    PublishedDriver,
    PublishRosterRequest,
)
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.schedule_calls_pb2 import PersonFigures, PublishedSchedule
from fairrota.v1.schedule_pb2 import Balance, Schedule, ScheduleDay
from fairrota_client.model.publication import ABSENT, Day, Publication, weekdays_run
from fairrota_client.tables.days import OFF, RESERVE, weekdays

# The entries that are no duty. Handouts show the last two as days off.
_OFF, _RESERVE, _ABSENT, _OFF_FOR_HOLIDAY, _NOT_EMPLOYED = -1, -2, -3, -4, -5
_WORDS = {_OFF: OFF, _RESERVE: RESERVE, _ABSENT: ABSENT, _OFF_FOR_HOLIDAY: OFF, _NOT_EMPLOYED: OFF}


class ScheduleView:
    """Some dates of a schedule, by driver and date, with ids and words in place of positions.

    The view's period is that of the schedule, or a part of it if only that part is handed out.
    """

    def __init__(self, schedule: Schedule, first_date: str = "", last_date: str = "") -> None:
        self.schedule = schedule
        self.first_date = first_date or schedule.first_date
        self.last_date = last_date or schedule.last_date
        self._period = [day for day in schedule.days if self.first_date <= day.date <= self.last_date]
        self._names = _WORDS | {position: duty.id for position, duty in enumerate(schedule.duties)}

    @cached_property
    def positions(self) -> dict[str, int]:
        """The position of each driver to show: those of the roster's lines, then others with an entry."""
        everyone = {person.id: position for position, person in enumerate(self.schedule.people)}
        shown = {line.name: everyone[line.name] for line in self.schedule.lines if line.name in everyone}
        for driver, position in everyone.items():
            if driver not in shown and any(_entry(day, position) != _NOT_EMPLOYED for day in self._period):
                shown[driver] = position
        return shown

    @cached_property
    def cells(self) -> dict[str, list[str]]:
        """What each driver has on each date of the period: a duty's id, "off", "reserve" or "absent"."""
        rows = self._entries(self._period)
        return {driver: [self._names[entry] for entry in row] for driver, row in rows.items()}

    @cached_property
    def days(self) -> tuple[Day, ...]:
        """The dates of the period, each with the duties that run on it."""
        runs_as = weekdays_run(self.schedule.timetable.holidays)
        duties_by_key: dict[object, dict[str, Duty]] = {}
        days = []
        for day in self._period:
            key = day.duty_set, tuple(day.cancelled), tuple(day.extra)
            if key not in duties_by_key:
                duties_by_key[key] = {
                    name: self.schedule.duties[at] for name, at in self._running(day).items()
                }
            when = date.fromisoformat(day.date)
            weekday = runs_as.get(day.date, when.isoweekday())
            days.append(Day(when, day.holiday, weekday, duties_by_key[key], duty_set=key))
        return tuple(days)

    @cached_property
    def roster(self) -> Roster:
        roster = Roster()
        for line in self.schedule.lines:
            driver = roster.drivers.add(driver=line.name, kind=line.kind)
            cells = [self._names[entry] for entry in line.cycle]
            for monday in range(0, len(cells), 7):
                driver.weeks.add(days=cells[monday : monday + 7])
        return roster

    @cached_property
    def crew(self) -> list[CrewMember]:
        """The contracts that the lines were planned for."""
        return [
            CrewMember(
                driver=line.name,
                days=line.contract.days,
                weekly_minutes=line.contract.weekly_minutes,
                qualifications=line.contract.qualifications,
                depot=line.contract.depot,
            )
            for line in self.schedule.lines
            if line.HasField("contract")
        ]

    def as_request(self, earlier: Sequence[PersonFigures] = ()) -> PublishRosterRequest:
        """The same period as a request of PublishRoster, for callers who keep dates and totals themselves.

        `earlier` has each person's figures on the schedule's dates before the view's, if there are any.
        """
        schedule, timetable = self.schedule, self.schedule.timetable
        lines = {line.name for line in schedule.lines}
        request = PublishRosterRequest(
            duties=[schedule.duties[position] for position in timetable.duties],
            other_duties=[schedule.duties[position] for position in timetable.other_duties],
            seasons=timetable.seasons,
            holidays=timetable.holidays,
            rules=schedule.rules,
            roster=self.roster,
            first_date=self.first_date,
            last_date=self.last_date,
            week_one=schedule.week_one,
            time_zone=schedule.time_zone,
            gtfs_times=schedule.gtfs_times,
            frozen_until=schedule.frozen_until,
        )
        request.rules.crew.extend(self.crew)
        for away in schedule.absences:
            if away.driver in lines:
                request.absences.add(driver=away.driver, first_date=away.first_date, last_date=away.last_date)
        if earlier or any(person.carried != Balance() for person in schedule.people):
            for driver, position in self.positions.items():
                figures = earlier[position] if earlier else PersonFigures()
                request.carried.append(_as_work(driver, schedule.people[position].carried, figures))
        if before := [day for day in schedule.days if day.date < self.first_date]:
            request.worked.CopyFrom(self._dated_work(before))
        if schedule.frozen_until:
            request.handed_out.CopyFrom(self._dated_work(self._period))
        return request

    def _running(self, day: ScheduleDay) -> dict[str, int]:
        """The position of each duty that runs on a day, by its id."""
        timetabled = self.schedule.duty_sets[day.duty_set].duties
        running = {self._names[at]: at for at in timetabled if self._names[at] not in day.cancelled}
        return running | {self._names[at]: at for at in day.extra}

    def _entries(self, days: Sequence[ScheduleDay]) -> dict[str, tuple[int, ...]]:
        """Each driver's entries on some days."""
        people = len(self.schedule.people)
        columns = [[*day.entries, *[_NOT_EMPLOYED] * (people - len(day.entries))] for day in days]
        rows = list(zip(*columns, strict=True))
        return {driver: rows[position] for driver, position in self.positions.items()}

    def _dated_work(self, days: Sequence[ScheduleDay]) -> DatedWork:
        holidays = [day.date for day in days if day.holiday]
        work = DatedWork(first_date=days[0].date, duties=self.schedule.duties, holidays=holidays)
        for driver, row in self._entries(days).items():
            work.drivers.add(driver=driver, entries=[entry if entry >= _ABSENT else _OFF for entry in row])
        for day in days:
            for position in sorted(set(self._running(day).values()).difference(day.entries)):
                work.open_duties.add(date=day.date, duty=position)
        return work


@dataclass(frozen=True, kw_only=True)
class SchedulePublication(Publication):
    """A publication that was made from a schedule, which gives its days."""

    view: ScheduleView

    @classmethod
    def of(cls, published: PublishedSchedule, earlier: Sequence[PersonFigures] = ()) -> Self:
        """Make a publication of the dates that the report covers. `earlier` is as in `as_request`."""
        report = published.report
        view = ScheduleView(published.schedule, report.first_date, report.last_date)
        changes = defaultdict(list)
        for change in published.changes:
            changes[change.driver].append(
                Change(date=change.date, before=change.before, after=change.after or OFF)
            )
        drivers = []
        for driver, position in view.positions.items():
            figures = report.people[position]
            drivers.append(
                PublishedDriver(
                    driver=driver,
                    days=view.cells[driver],
                    paid_minutes=figures.paid_minutes,
                    credited_minutes=figures.credited_minutes,
                    days_absent=figures.days_absent,
                    days_changed=figures.days_changed,
                    holidays_worked=figures.holidays_worked,
                    holidays_released=figures.holidays_released,
                    changes=changes[driver],
                )
            )
        far = [change for change in published.changes if change.far_start]
        return cls(
            view.as_request(earlier),
            tuple(drivers),
            _summary(published, view.days),
            tuple(report.open_duties),
            {(change.driver, change.date): change.start_moved_minutes for change in far},
            view=view,
        )

    @cached_property
    def days(self) -> tuple[Day, ...]:
        return self.view.days


def _entry(day: ScheduleDay, position: int) -> int:
    return day.entries[position] if position < len(day.entries) else _NOT_EMPLOYED


def _as_work(driver: str, *balances: Balance | PersonFigures) -> CarriedWork:
    return CarriedWork(
        driver=driver,
        paid_minutes=sum(each.paid_minutes for each in balances),
        credited_minutes=sum(each.credited_minutes for each in balances),
        holidays_worked=sum(each.holidays_worked for each in balances),
    )


def _summary(published: PublishedSchedule, days: Iterable[Day]) -> PublicationSummary:
    report = published.report
    summary = PublicationSummary(
        week_one=published.schedule.week_one,
        holidays=[_holiday(day) for day in days if day.is_holiday],
        evenness=report.evenness,
        evenness_before_trades=report.evenness,
        violations=report.violations,
        violation_count=report.violation_count,
        own_duties_moved=published.own_duties_moved,
        notices=report.notices,
        rules=report.rules,
        days_seen=published.schedule.reach_days,
    )
    if published.HasField("evenness_before_trades"):
        summary.evenness_before_trades.CopyFrom(published.evenness_before_trades)
    if report.HasField("shortest_rest_minutes"):
        summary.shortest_rest_minutes = report.shortest_rest_minutes
    return summary


def _holiday(day: Day) -> Holiday:
    if not day.runs_as:
        return Holiday(date=str(day.date), no_duties=True)
    return Holiday(date=str(day.date), runs_as=weekdays([day.runs_as - 1])[0])
