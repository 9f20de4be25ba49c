"""A schedule's days as the handouts show them. Each is read, and worked out, only when it is needed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache, cached_property
from typing import NamedTuple

from fairrota.v1.publishing_pb2 import OpenDuty
from fairrota.v1.schedule_pb2 import ByPerson, PersonAbsence, Schedule, ScheduleDay
from fairrota_client.handouts.period import Period
from fairrota_client.handouts.work import EXTRA, IN_RESERVE, IS_ABSENT, IS_OFF, NOT_EMPLOYED, RETIMED, Work
from fairrota_client.tables.times import DAY

DAY_OFF, _NO_LINE = -1, -5
_NO_DUTY = {DAY_OFF: IS_OFF, -2: IN_RESERVE, -3: IS_ABSENT, -4: IS_OFF, _NO_LINE: NOT_EMPLOYED}


class Away(NamedTuple):
    """The part of an absence that falls on one date, in minutes from its midnight."""

    kind: str
    start: int = 0
    end: int = DAY

    @property
    def is_all_day(self) -> bool:
        return (self.start, self.end) == (0, DAY)


class Days:
    """Gives the days of a schedule. `read`, `holiday_names` and `open_duties` are as in `Edition`."""

    def __init__(
        self,
        schedule: Schedule,
        read: Callable[[str, str], Schedule] | None,
        holiday_names: Mapping[date, str],
        open_duties: Iterable[OpenDuty],
    ) -> None:
        self._schedule, self._read, self._holiday_names = schedule, read, holiday_names
        self._known: dict[date, Day] = {}
        self._entry = cache(lambda entry: _NO_DUTY[entry] if entry < 0 else Work.of(schedule.duties[entry]))
        self._open_duties: dict[str, list[OpenDuty]] = defaultdict(list)
        for duty in open_duties:
            self._open_duties[duty.date].append(duty)

    def on(self, dates: Iterable[date]) -> list["Day"]:
        """Give the days of some dates, in order."""
        wanted = sorted(dates)
        if missing := [day for day in wanted if day not in self._known]:
            self._load(Period(missing[0], missing[-1]))
        return [self._known[day] for day in wanted]

    def _load(self, period: Period) -> None:
        """The next date's absences are read too, as a night duty may run into one."""
        reach = Period(period.first, period.last + timedelta(1))
        part = self._read(str(reach.first), str(reach.last)) if self._read else self._schedule
        absences: dict[date, list[PersonAbsence]] = defaultdict(list)
        for absence in part.absences:
            for day in Period.of(absence.first_date, absence.last_date) & reach:
                absences[day].append(absence)
        for message in part.days:
            if (day := date.fromisoformat(message.date)) in period and day not in self._known:
                self._known[day] = Day(
                    day,
                    self._holiday_names.get(day, ""),
                    self._open_duties.get(message.date, ()),
                    message,
                    self._schedule,
                    self._entry,
                    (absences[day], absences[day + timedelta(1)]),
                )


@dataclass(frozen=True, eq=False)
class Day:
    """One date. People are known by their position in the schedule."""

    date: date
    holiday_name: str
    open_duties: Sequence[OpenDuty]
    _message: ScheduleDay
    _schedule: Schedule
    _entry: Callable[[int], Work]
    _absences_today_and_tomorrow: tuple[Sequence[PersonAbsence], Sequence[PersonAbsence]]

    @cached_property
    def holiday(self) -> str:
        """The holiday's title, which is empty on any other date."""
        return (self.holiday_name or "Holiday") if self._message.holiday else ""

    @cached_property
    def work(self) -> list[Work]:
        """What each person has, with the times that they really worked."""
        work = list(map(self._entry, self._entries))
        if self._extra:
            work = [self._extra.get(entry, own) for entry, own in zip(self._entries, work, strict=True)]
        for worked in self._message.worked:
            work[worked.person] = work[worked.person].as_worked(worked.times)
        return work

    @cached_property
    def duties(self) -> dict[str, Work]:
        """The duties that run, by id."""
        running = {name: duty for name, duty in self._timetabled.items() if name not in self.cancelled}
        return running | {duty.name: duty for duty in self._extra.values()}

    @cached_property
    def cancelled(self) -> dict[str, Work]:
        """The timetable's duties that do not run after all, by id."""
        return {name: self._timetabled[name] for name in self._message.cancelled if name in self._timetabled}

    @cached_property
    def untold(self) -> dict[int, tuple[Work, Work]]:
        """What was handed out and what stands now, for each person who has yet to be told."""
        changes = {}
        for person, entry in _by_person(self._message.handed_out).items():
            before, after = self._entry(entry), self._entry(self._entries[person])
            if before.reading != after.reading:
                changes[person] = before, after
        return changes

    @cached_property
    def credited(self) -> dict[int, int]:
        """The minutes credited to each person who is absent."""
        return _by_person(self._message.credited)

    @cached_property
    def offers(self) -> dict[str, list[str]]:
        """The open duties that each person could be asked to work, by `Person.id`."""
        offers = defaultdict(list)
        for duty in self.open_duties:
            for driver in duty.could_be_asked:
                offers[driver].append(duty.duty)
        return dict(offers)

    @cached_property
    def away(self) -> dict[str, list[Away]]:
        """The absences that fall on this date, by `Person.id`."""
        away, today = defaultdict(list), str(self.date)
        for absence in self._absences_today_and_tomorrow[0]:
            start = absence.start_minute if absence.first_date == today else 0
            end = absence.end_minute if absence.last_date == today and absence.HasField("end_minute") else DAY
            if start < end:
                away[absence.driver].append(Away(absence.kind, start, end))
        return {driver: sorted(own, key=lambda each: (each.start, each)) for driver, own in away.items()}

    def absences_of(self, driver: str, work: Work) -> list[Away]:
        """Give the absences that cost someone this working day, or else take some hours of the date."""
        own = self.away.get(driver, [])
        if work is not IS_ABSENT:
            return [each for each in own if not each.is_all_day and work is not NOT_EMPLOYED]
        if own:
            return own
        kinds = (each.kind for each in self._absences_today_and_tomorrow[1] if each.driver == driver)
        return [Away(min(kinds, default=""))]

    @cached_property
    def _entries(self) -> list[int]:
        entries = list(self._message.entries)
        return entries + [_NO_LINE] * (len(self._schedule.people) - len(entries))

    @cached_property
    def _timetabled(self) -> dict[str, Work]:
        duties = map(self._entry, self._schedule.duty_sets[self._message.duty_set].duties)
        return {duty.name: duty for duty in duties}

    @cached_property
    def _extra(self) -> dict[int, Work]:
        extra = {entry: self._entry(entry) for entry in self._message.extra}
        return {
            entry: replace(duty, note=RETIMED if duty.name in self._timetabled else EXTRA)
            for entry, duty in extra.items()
        }


def _by_person(numbers: ByPerson) -> dict[int, int]:
    return dict(zip(numbers.people, numbers.values, strict=True))
