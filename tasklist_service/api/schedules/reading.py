"""A Schedule message as the service's own data. Each part is read, and checked, when it is first needed."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cache, cached_property, partial
from typing import Any, Generic, TypeVar

import numpy as np

from fairrota.v1 import duty_pb2, schedule_pb2
from service_kit.errors import InvalidInput
from service_kit.fields import inside, require, within_limit
from tasklist_service.api.rules import read_dated_rules
from tasklist_service.api.schedules.fields import (
    MAX_ABSENCES,
    read_absence,
    read_holidays,
    read_known_date,
    read_member,
    read_period,
    read_person,
    read_seasons,
    read_times,
    read_zone,
)
from tasklist_service.api.tables import read_duty
from tasklist_service.cancellation import Signal
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DAY, DutyTable
from tasklist_service.model.roster import Kind
from tasklist_service.model.schedule.days import RESERVE, UNEMPLOYED, Day, Ints, NumberedDuties
from tasklist_service.model.schedule.lines import Line
from tasklist_service.model.schedule.people import Absence
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.model.schedule.timetable import Timetable
from tasklist_service.rules.book import Rulebook

Key = TypeVar("Key")
Item = TypeVar("Item")


class LazyList(Sequence[Item]):
    """A repeated field whose messages are each read once, when first asked for."""

    def __init__(self, messages: Sequence[Any], read: Callable[[Any], Item], path: str) -> None:
        self._messages, self._read, self._path = messages, read, path
        self._items: list[Item | None] = [None] * len(messages)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, position: Any) -> Any:
        item = self._items[position]
        if item is None:
            with inside(f"{self._path}[{position}]", is_whole_path=True):
                item = self._items[position] = self._read(self._messages[position])
        return item


class LazyMapping(Mapping[Key, Item], Generic[Key, Item]):
    """The items of a lazy list, by a key that is known without reading them."""

    def __init__(self, positions: Mapping[Key, int], items: LazyList[Item]) -> None:
        self.positions, self._items = positions, items

    def __len__(self) -> int:
        return len(self.positions)

    def __iter__(self) -> Iterator[Key]:
        return iter(self.positions)

    def __contains__(self, key: object) -> bool:
        return key in self.positions

    def __getitem__(self, key: Key) -> Item:
        item: Item = self._items[self.positions[key]]
        return item


def read_book(message: schedule_pb2.Schedule, has_contracts: bool = False) -> Rulebook:
    """Return a schedule's rules. `has_contracts` says that the call brings one, whatever the schedule has."""
    with inside("schedule"):
        require(not message.rules.crew, "rules.crew", "a schedule's contracts are in `people`")
        has_contracts = has_contracts or any(person.contracts for person in message.people)
        return read_dated_rules(message.rules, message.roster_days_in_a_row, has_contracts)


class ScheduleReader:
    """It gives a message's `schedule`, and knows where each part of it stands in the message."""

    def __init__(self, message: schedule_pb2.Schedule, book: Rulebook, path: str, cancelled: Signal) -> None:
        self.message, self._path, self._cancelled = message, path, cancelled
        with inside(path, is_whole_path=True):
            self._check_size()
            period = read_period(message.first_date, message.last_date)
            week_one = read_known_date(message.week_one, "week_one", period.first)
            frozen = read_known_date(message.frozen_until, "frozen_until") if message.frozen_until else None
            self.duty_sets = LazyList(message.duty_sets, self._read_set, f"{path}.duty_sets")
            self._absences = LazyList(message.absences, self._read_absence, f"{path}.absences")
            self.day_positions = self._day_positions()
            names = {line.name: position for position, line in enumerate(message.lines)}
            require(len(names) == len(message.lines), "lines", "two lines have the same name")
            self.schedule = Schedule(
                period=period,
                week_one=week_one - timedelta(week_one.weekday()),
                duties=self._numbered_duties(book),
                timetable=cache(self._read_timetable),
                lines=LazyMapping(names, LazyList(message.lines, self._read_line, f"{path}.lines")),
                ids=[person.id for person in message.people],
                stored_people=LazyList(message.people, read_person, f"{path}.people"),
                stored_days=LazyMapping(
                    self.day_positions, LazyList(message.days, self._read_day, f"{path}.days")
                ),
                stored_absences=self._absences_in,
                absence_count=len(message.absences),
                has_seasons=bool(message.timetable.seasons),
                zone=read_zone(message.time_zone),
                gtfs_times=message.gtfs_times,
                frozen_until=frozen,
                reserve_paid=book.reserve_paid,
            )

    def _check_size(self) -> None:
        message = self.message
        require(message.people, "people", "the schedule has no people")
        check_limit("max_drivers", len(message.people), "people")
        check_limit("max_drivers", len(message.lines), "lines")
        check_limit("max_duties", len(message.duties), "duties")
        check_limit("max_roster_days", len(message.people) * len(message.days), "days")
        within_limit(len(message.absences), MAX_ABSENCES, "absences", "max_absences")

    def _numbered_duties(self, book: Rulebook) -> NumberedDuties:
        messages: Sequence[duty_pb2.Duty] = list(self.message.duties)
        stored = LazyList(
            messages, partial(read_duty, subset_window=book.subset_window), f"{self._path}.duties"
        )
        return NumberedDuties(
            stored, [duty.id for duty in messages], [duty.paid_minutes for duty in messages]
        )

    def _day_positions(self) -> dict[date, int]:
        positions: dict[date, int] = {}
        for position, day in enumerate(self.message.days):
            field = f"days[{position}].date"
            when = read_known_date(day.date, field)
            require(when not in positions, field, f"{when} is given twice")
            positions[when] = position
        return positions

    def _entries(self, values: Sequence[int], field: str, least: int = UNEMPLOYED) -> Ints:
        """Return some entries, each of which is a position in `duties`, or no less than `least`."""
        entries = np.array(values[:], np.int32)
        known = not len(entries) or (entries.min() >= least and entries.max() < len(self.message.duties))
        if not known:
            or_less = f", or {least} to -1" if least < 0 else ""
            raise InvalidInput(field, f"each must be a position in `duties`{or_less}")
        return entries

    def _people(self, values: Sequence[int], field: str) -> Ints:
        people = np.array(values[:], np.int32)
        known = not len(people) or (people.min() >= 0 and people.max() < len(self.message.people))
        require(known, field, "each must be a position in `people`")
        return people

    def _read_set(self, message: schedule_pb2.DutySet) -> Ints:
        duties = self._entries(message.duties, "duties", 0)
        ids = {self.schedule.duties.ids[number] for number in duties.tolist()}
        require(len(ids) == len(duties), "duties", "two of them have the same id")
        return duties

    def _read_day(self, message: schedule_pb2.ScheduleDay) -> Day:
        count = len(self.message.people)
        require(len(message.entries) <= count, "entries", "there are more of them than people")
        entries = np.full(count, UNEMPLOYED, np.int32)
        entries[: len(message.entries)] = self._entries(message.entries, "entries")
        require(0 <= message.duty_set < len(self.duty_sets), "duty_set", "must be a position in `duty_sets`")

        def overlaid(base: Ints, field: str, values: Ints) -> Ints:
            people = self._people(getattr(message, field).people, f"{field}.people")
            require(len(people) == len(values), f"{field}.values", "there must be one for each of the people")
            result = base.copy()
            result[people] = values
            return result

        credits = np.array(message.credited.values[:], np.int32)
        require(((credits >= 0) & (credits <= DAY)).all(), "credited.values", "each must be 0 to 24 hours")
        locked = np.zeros(count, np.bool_)
        locked[self._people(message.locked, "locked")] = True
        extra = self._entries(message.extra, "extra", 0).tolist()
        ids = {self.schedule.duties.ids[number] for number in extra}
        require(len(ids) == len(extra), "extra", "two of them have the same id")
        worked = {}
        for position, each in enumerate(message.worked):
            with inside(f"worked[{position}]"):
                has_duty = 0 <= each.person < count and entries[each.person] >= 0
                require(has_duty, "person", "must be the position of a person who has a duty")
                worked[each.person] = read_times(each.times)
                with inside("times"):
                    worked[each.person].applied_to(self.schedule.duties[entries[each.person]])
        return Day(
            entries=entries,
            planned=overlaid(entries, "planned", self._entries(message.planned.values, "planned.values")),
            handed_out=overlaid(
                entries, "handed_out", self._entries(message.handed_out.values, "handed_out.values")
            ),
            credited=overlaid(np.zeros(count, np.int32), "credited", credits),
            locked=locked,
            timetabled=self.duty_sets[message.duty_set],
            cancelled=frozenset(message.cancelled),
            extra=tuple(extra),
            worked=worked,
            holiday=message.holiday,
            shared_out=message.shared_out,
        )

    def _read_line(self, message: schedule_pb2.Line) -> Line:
        require(0 <= message.kind < len(Kind), "kind", "is not a kind of driver")
        cycle = self._entries(message.cycle, "cycle", RESERVE)
        require(len(cycle) and len(cycle) % 7 == 0, "cycle", "a line needs whole weeks, and at least one")
        if not message.HasField("contract"):
            return Line(message.name, Kind(message.kind), cycle)
        with inside("contract"):
            return Line(message.name, Kind(message.kind), cycle, read_member(message.contract, message.name))

    def _read_timetable(self) -> Timetable | None:
        message, duties = self.message.timetable, self.schedule.duties
        if not message.duties:
            return None
        with inside(f"{self._path}.timetable", is_whole_path=True):
            own, others = (
                tuple(map(duties.__getitem__, self._entries(getattr(message, field), field, 0).tolist()))
                for field in ("duties", "other_duties")
            )
            with inside("duties"):
                table = DutyTable(own)
            return Timetable(
                table, others, read_seasons(message.seasons, self._cancelled), read_holidays(message.holidays)
            )

    def _read_absence(self, message: schedule_pb2.PersonAbsence) -> Absence:
        self.schedule.number_of(message.driver)
        return read_absence(message)

    def _absences_in(self, period: Period, ids: Collection[str] | None) -> dict[int, Absence]:
        if ids is None:
            firsts, lasts = self._absence_dates
            touching = (firsts <= np.datetime64(period.last)) & (np.datetime64(period.first) <= lasts)
            positions = np.flatnonzero(touching).tolist()
        else:
            positions = [position for position, name in enumerate(self._absence_ids) if name in ids]
        return {position: self._absences[position] for position in positions}

    @cached_property
    def _absence_ids(self) -> list[str]:
        return [absence.driver for absence in self.message.absences]

    @cached_property
    def _absence_dates(self) -> Any:
        """Every absence's first and last date. Only where one is no date are they all read, to name it."""
        texts = [text for each in self.message.absences for text in (each.first_date, each.last_date)]
        try:
            if all(len(text) == len("YYYY-MM-DD") for text in set(texts)):
                return np.array(texts, "datetime64[D]").reshape(-1, 2).T
        except ValueError:
            pass
        dates = [(absence.first, absence.last) for absence in self._absences]
        return np.array(dates, "datetime64[D]").T
