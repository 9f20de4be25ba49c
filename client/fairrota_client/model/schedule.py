"""A schedule in the terms of PublishRoster, for programs that keep dates and totals themselves."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import cached_property

from fairrota.v1.duty_pb2 import CrewMember, Duty
from fairrota.v1.publishing_pb2 import (
    CarriedWork,
    DatedWork,
    PublishRosterRequest,
)
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.schedule_pb2 import Schedule, ScheduleDay
from fairrota_client.model.publication import ABSENT, Day, weekdays_run
from fairrota_client.tables.days import OFF, RESERVE

# The entries that are no duty. Handouts show the last two as days off.
_OFF, _RESERVE, _ABSENT, _OFF_FOR_HOLIDAY, NOT_EMPLOYED = -1, -2, -3, -4, -5
_WORDS = {_OFF: OFF, _RESERVE: RESERVE, _ABSENT: ABSENT, _OFF_FOR_HOLIDAY: OFF, NOT_EMPLOYED: OFF}


class ScheduleView:
    """Some dates of a schedule, by line and date, with ids and words in place of positions.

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
        """The position of the person who holds each line throughout, for the lines that have one."""
        holders = {
            tenure.line: position
            for position, person in enumerate(self.schedule.people)
            for tenure in person.tenures
            if tenure.first_date <= self.first_date and self.last_date <= (tenure.last_date or self.last_date)
        }
        return {line.name: holders[line.name] for line in self.schedule.lines if line.name in holders}

    @property
    def is_plain(self) -> bool:
        """Whether a request of PublishRoster can say all of it: nobody comes or goes, and no event befell."""
        has_events = any(day.cancelled or day.extra or day.worked for day in self._period)
        return len(self.positions) == len(self.schedule.lines) and not has_events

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
    def work(self) -> dict[str, CarriedWork]:
        """Each line's totals on the dates of the period."""
        paid = {position: duty.paid_minutes for position, duty in enumerate(self.schedule.duties)}
        paid[_RESERVE] = self.schedule.rules.reserve_paid_minutes
        credited: Counter[int] = Counter()
        for day in self._period:
            credited.update(dict(zip(day.credited.people, day.credited.values, strict=True)))
        holidays = [number for number, day in enumerate(self._period) if day.holiday]
        return {
            line: CarriedWork(
                driver=line,
                paid_minutes=sum(paid.get(entry, 0) for entry in entries),
                credited_minutes=credited[self.positions[line]],
                holidays_worked=sum(entries[number] >= 0 for number in holidays),
            )
            for line, entries in self._entries(self._period).items()
        }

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

    def as_request(self) -> PublishRosterRequest:
        """The same period as a request of PublishRoster, but for the work that is carried into it."""
        schedule, timetable = self.schedule, self.schedule.timetable
        lines = {schedule.people[position].id: line for line, position in self.positions.items()}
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
                line = lines[away.driver]
                request.absences.add(driver=line, first_date=away.first_date, last_date=away.last_date)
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
        columns = [[*day.entries, *[NOT_EMPLOYED] * (people - len(day.entries))] for day in days]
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
