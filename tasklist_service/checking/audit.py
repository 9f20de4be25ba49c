"""The rules that some dates of a schedule break, by each rule's own check on each person's diary."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from tasklist_service.checking.findings import Fault, Violation, calendar_day
from tasklist_service.model.diary import Diary, unchanging_time
from tasklist_service.model.duties import Duty
from tasklist_service.model.members import Member
from tasklist_service.model.schedule.days import ABSENT, NO_DUTY, OFF, RELEASED, UNEMPLOYED, is_work
from tasklist_service.model.schedule.span import Span
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.cover import COVER, miscovered


class Audit:
    """The check of a span's people and days. It reports the cases that touch the span's period."""

    def __init__(self, span: Span, book: Rulebook) -> None:
        self.span, self.book = span, book
        self._first_day = calendar_day(span.origin)
        duties = span.schedule.duties
        self.duties: dict[int, Duty] = {number: duties[number] for number in span.used_duties().tolist()}
        self._duty_of: dict[int, Duty | None] = {**self.duties, **dict.fromkeys(NO_DUTY)}

    def diary(self, row: int) -> Diary:
        """Return the days of one of the span's people, with the times that they really worked."""
        span, entries = self.span, self.span.entries[row]
        duties = list(map(self._duty_of.__getitem__, entries.tolist()))
        for day, duty in self._worked.get(row, ()):
            duties[day] = duty
        absent = (entries == ABSENT) | (entries == UNEMPLOYED)
        return Diary(
            duties=duties,
            off=(~is_work(entries)).tolist(),
            real_time=span.clock.real if span.clock.changes else unchanging_time,
            reserve_paid=self.book.reserve_paid,
            on_dates=True,
            excused=frozenset(np.flatnonzero(absent | (entries == RELEASED)).tolist()),
            absent=frozenset(np.flatnonzero(absent).tolist()),
            members=self._members(row),
            bars=self._bars.get(row, ()),
        )

    def of_diary(self, row: int, diary: Diary) -> Iterator[Violation]:
        """Yield the cases in the diary of one of the span's people."""
        period, name = self.span.period, self.span.schedule.ids[self.span.people[row]]
        for rule in self.book.rules:
            for breach in rule.check(diary):
                if period.start < breach.day + breach.days and breach.day - breach.since < period.stop:
                    yield Violation.of_breach(rule.name, breach, self._first_day + breach.day, name)

    def of_day(self, number: int) -> Iterator[Violation]:
        """Yield the cases of one day's cover, which is everyone's and not only that of the span's people."""
        day, duties = self.span.days[number], self.span.schedule.duties
        running = day.running(duties)
        at_work = int((~np.isin(day.entries, (OFF, ABSENT, UNEMPLOYED))).sum())
        for duty, drivers, runs in miscovered(running, day.entries, len(duties)):
            name = duties.ids[duty]
            case = Violation(
                Fault.DUTY_OPEN, COVER, self._first_day + number, f"nobody works duty {name}", duty=name
            )
            if not runs:
                yield replace(case, fault=Fault.DUTY_UNKNOWN, words=f"duty {name} does not run that day")
            elif drivers:
                yield replace(case, fault=Fault.DUTY_DOUBLED, words=f"{drivers} drivers work duty {name}")
            elif at_work < len(running):
                yield replace(case, cause=f"{len(running)} duties run and {at_work} drivers are at work")
            else:
                yield case

    def lacks_contract(self, diary: Diary) -> bool:
        """Say whether a diary has a working day in the period for which no contract is known."""
        return any(not diary.off[day] and diary.member_on(day) is None for day in self.span.period)

    def _members(self, row: int) -> list[Member | None]:
        span = self.span
        person = span.schedule.person(span.people[row])
        if not person.contracts:
            return []
        members: list[Member | None] = []
        for first, last, each in person.members_between(span.origin, span.date_of(span.length - 1)):
            members += [each] * ((last - first).days + 1)
        for day in np.flatnonzero(span.entries[row] == UNEMPLOYED).tolist():
            members[day] = None
        return members

    @cached_property
    def _worked(self) -> dict[int, list[tuple[int, Duty]]]:
        by_row = defaultdict(list)
        for (row, day), duty in self.span.worked.items():
            by_row[row].append((day, duty))
        return by_row

    @cached_property
    def _bars(self) -> dict[int, list[tuple[int, int, int]]]:
        by_row = defaultdict(list)
        for row, day, start, end in self.span.bars:
            by_row[row].append((day, start, end))
        return by_row
