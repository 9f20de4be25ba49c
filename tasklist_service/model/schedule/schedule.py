"""The schedule: who works what on which date."""

from collections import ChainMap
from collections.abc import Callable, Collection, Iterator, Mapping, MutableMapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple, Self, cast
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from service_kit.errors import InvalidInput
from service_kit.fields import inside, require, within_limit
from tasklist_service.model.duties import Duty
from tasklist_service.model.schedule.days import (
    ABSENT,
    OFF,
    RELEASED,
    RESERVE,
    UNEMPLOYED,
    Day,
    Ints,
    NumberedDuties,
    dates_between,
)
from tasklist_service.model.schedule.lines import Line
from tasklist_service.model.schedule.people import DAY_FIGURES, Absence, Balance, Person, require_in_order
from tasklist_service.model.schedule.timetable import Timetable

MAX_SCHEDULE_DAYS = 20_000


class Period(NamedTuple):
    """The dates from `first` to `last`, both included."""

    first: date
    last: date

    def has(self, when: date) -> bool:
        """Say whether a date is one of them."""
        return self.first <= when <= self.last

    @property
    def days(self) -> int:
        """How many dates there are."""
        return max(0, (self.last - self.first).days + 1)

    def dates(self) -> Iterator[date]:
        """Yield the dates in order."""
        return dates_between(self.first, self.last)

    def within(self, first: date, last: date) -> "Period":
        """Return those of its dates that lie between two others, which may be none."""
        return Period(max(self.first, first), min(self.last, last))


# Gives by position at least those absences that touch a period, of the people with some ids or of everyone.
AbsenceReader = Callable[[Period, Collection[str] | None], Mapping[int, Absence]]


@dataclass
class Schedule:
    """People on real dates, as edits and searches change them.

    A call on one date of a city's year needs little of the rest. So what was `stored` is read only when it is
    asked for, and is never changed: the changes lie over it, and are all that has to be written back.
    `changed_absences` holds None for one that is withdrawn. `gained` is by person: what the changed days add
    to the stored balance.
    """

    period: Period
    week_one: date
    duties: NumberedDuties
    timetable: Callable[[], Timetable | None]
    lines: Mapping[str, Line] = field(default_factory=dict)
    ids: Sequence[str] = ()
    stored_people: Sequence[Person] = ()
    stored_days: Mapping[date, Day] = field(default_factory=dict)
    stored_absences: AbsenceReader = lambda _period, _ids: {}
    absence_count: int = 0
    has_seasons: bool = False
    zone: ZoneInfo | None = None
    gtfs_times: bool = False
    frozen_until: date | None = None
    reserve_paid: int = 0

    def __post_init__(self) -> None:
        require_in_order(*self.period)
        within_limit(self.period.days, MAX_SCHEDULE_DAYS, "last_date", "max_schedule_days")
        self.numbers = {name: number for number, name in enumerate(self.ids)}
        require(len(self.numbers) == len(self.ids), "people", "two people have the same id")
        self.laid = self.period  # the dates of the period that have days, while it is being published
        self.changed_people: dict[int, Person] = {}
        self.changed_days: dict[date, Day] = {}
        self.changed_absences: dict[int, Absence | None] = {}
        self.gained = np.zeros((len(self.ids), DAY_FIGURES), np.int64)
        self._numbered: dict[int, tuple[Mapping[str, Duty], Ints]] = {}

    def copy(self) -> Self:
        """Return a schedule that can be changed without changing this one."""
        other = copy(self)
        other.changed_people = dict(self.changed_people)
        other.changed_days = dict(self.changed_days)
        other.changed_absences = dict(self.changed_absences)
        other.gained = self.gained.copy()
        return other

    def number_of(self, name: str, field: str = "driver") -> int:
        """Return the position of the person with an id. An unknown id is refused under `field`."""
        require(name in self.numbers, field, f"the schedule has no driver {name[:200]!r}")
        return self.numbers[name]

    def person(self, number: int) -> Person:
        """Return a person. The balance is the stored one, which `balance` brings up to date."""
        return self.changed_people.get(number) or self.stored_people[number]

    def people(self) -> list[Person]:
        """Return everyone, in order."""
        return list(map(self.person, range(len(self.ids))))

    def put_person(self, person: Person) -> int:
        """Add a person, or replace the one with the same id, and return their position."""
        if person.id not in self.numbers:
            self.put_newcomers([person])
        number = self.numbers[person.id]
        worked = person.balance._replace(days_employed=0, contract_minutes=0.0)
        balance = worked.plus(person.employment(*self.period))
        self.changed_people[number] = replace(person, balance=balance)
        return number

    def put_newcomers(self, people: Sequence[Person]) -> None:
        """Add people who are not yet in the schedule."""
        numbers = range(len(self.ids), len(self.ids) + len(people))
        self.ids = [*self.ids, *(person.id for person in people)]
        self.numbers = self.numbers | dict(zip(self.ids[numbers.start :], numbers, strict=True))
        self.gained = np.pad(self.gained, ((0, len(people)), (0, 0)))
        for person in people:
            self.put_person(person)

    def balance(self, number: int) -> Balance:
        """Return a person's totals over the period."""
        return self.person(number).balance.plus(Balance(*self.gained[number].tolist()))

    @property
    def days(self) -> Mapping[date, Day]:
        """The days that it holds, in the period and beside it."""
        return ChainMap(self.changed_days, cast(MutableMapping[date, Day], self.stored_days))

    def has_day(self, when: date) -> bool:
        """Say whether it holds a day for a date."""
        return when in self.changed_days or when in self.stored_days

    def day(self, when: date) -> Day:
        """Return a day that it holds. One that the caller left out is refused."""
        day = self.changed_days.get(when) or self.stored_days.get(when)
        if day is None:
            with inside("schedule.days", is_whole_path=True):
                raise InvalidInput("", f"this call needs the day of {when}, which was left out")
        return day.for_people(len(self.ids))

    def held_dates(self, period: Period) -> Iterator[date]:
        """Yield the dates of a period, and refuse at the first whose day the caller left out."""
        for when in period.dates():
            if not self.has_day(when):
                self.day(when)
            yield when

    def put_day(self, when: date, day: Day) -> None:
        """Set a day, and keep the balances up to date."""
        if self.period.has(when):
            self.gained += self.figures(day)
            if self.has_day(when):
                self.gained -= self.figures(self.day(when))
        self.changed_days[when] = day

    def figures(self, day: Day) -> NDArray[np.int64]:
        """Return by person what a day adds to each of a balance's first DAY_FIGURES figures."""
        paid = np.where(day.entries == RESERVE, self.reserve_paid, self.duties.paid[day.entries])
        for person, times in day.worked.items():
            if times.paid is not None:
                paid[person] = times.paid
        holiday_worked = day.holiday & (day.entries >= 0)
        absent, released = day.entries == ABSENT, day.entries == RELEASED
        plain = self.duties.as_running(day.planned, day.running(self.duties))
        changed = (day.entries != plain) & ~absent & (not day.shared_out)
        return np.column_stack([paid, day.credited, holiday_worked, absent, released, changed]).astype(
            np.int64
        )

    def totals(self, period: Period) -> list[Balance]:
        """Return by person the sums of the figures of some dates."""
        sums = np.zeros_like(self.gained)
        for when in period.dates():
            sums += self.figures(self.day(when))
        return [Balance(*own) for own in sums.tolist()]

    def is_frozen(self, when: date) -> bool:
        """Say whether searches and swaps must leave a date alone."""
        return self.frozen_until is not None and when <= self.frozen_until

    def absences(self, period: Period, ids: Collection[str] | None = None) -> dict[int, Absence]:
        """Return by position the absences that touch some dates: everyone's, or those of some ids."""
        found = {}
        for position, absence in {**self.stored_absences(period, ids), **self.changed_absences}.items():
            is_wanted = absence is not None and (ids is None or absence.person in ids)
            if absence and is_wanted and period.within(absence.first, absence.last).days:
                found[position] = absence
        return found

    def add_absence(self, absence: Absence) -> None:
        """Note an absence, without changing any day for it."""
        self.changed_absences[self.absence_count] = absence
        self.absence_count += 1

    def rostered(self, people: Sequence[int], period: Period) -> Ints:
        """Return what the roster plans for some people, by person and date. Its duties need not run."""
        entries = np.full((len(people), period.days), UNEMPLOYED, np.int32)
        places = np.arange(period.days) + (period.first - self.week_one).days
        for row, number in enumerate(people):
            for tenure in self.person(number).tenures:
                held = period.within(tenure.first, tenure.last)
                if held.days:
                    start = (held.first - period.first).days
                    days = slice(start, start + held.days)
                    line = self.lines.get(tenure.line)
                    entries[row, days] = line.cycle.take(places[days], mode="wrap") if line else OFF
        return entries

    def numbered(self, duties: Mapping[str, Duty]) -> Ints:
        """Return the numbers of one of the timetable's sets of duties."""
        if id(duties) not in self._numbered:
            numbers = np.array([self.duties.number(duty) for duty in duties.values()], np.int32)
            self._numbered[id(duties)] = duties, numbers
        return self._numbered[id(duties)][1]
