"""What a change does to a schedule. Only the changed people's days within the rules' reach are checked."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Self

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.audit import Audit
from tasklist_service.checking.findings import Fault, RuleCheck, Violation, calendar_day, rule_checks
from tasklist_service.model.schedule.days import ABSENT, RESERVE, Ints, NumberedDuties
from tasklist_service.model.schedule.edits.base import Barred
from tasklist_service.model.schedule.edits.people import changed_people
from tasklist_service.model.schedule.people import Person
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.model.schedule.span import Span
from tasklist_service.rules.book import Rulebook


class EntryChange(NamedTuple):
    """An entry that reads differently. `start_moved` is in minutes from the start that was handed out."""

    date: date
    person: str
    before: str
    after: str
    start_moved: int | None = None
    far_start: bool = False


@dataclass(frozen=True)
class Effect:
    """The entries that a change alters, and the cases of broken rules that it adds and ends."""

    changes: tuple[EntryChange, ...] = ()
    broken: tuple[Violation, ...] = ()
    mended: tuple[Violation, ...] = ()
    checks: tuple[RuleCheck, ...] = ()

    @classmethod
    def of_barred(cls, barred: Barred) -> Self:
        """Return the effect of an edit that cannot be made."""
        day = calendar_day(barred.when)
        return cls(broken=(Violation(Fault.OTHER, barred.rule, day, barred.words, barred.person),))


class Difference:
    """The dates and the people in which a schedule differs from an earlier state of itself."""

    def __init__(self, before: Schedule, after: Schedule) -> None:
        self.after = after
        self.before = before.copy()
        self.before.put_newcomers([Person(name) for name in after.ids[len(before.ids) :]])
        self.dates: set[date] = set()
        self.people: set[int] = set()
        for when, day in after.changed_days.items():
            if day is not before.changed_days.get(when):
                self._compare(when)
        for number, old, new in changed_people(before, after):
            for first, last in old.stretches_unlike(new, *after.period):
                self.people.add(number)
                self.dates.update(after.held_dates(Period(first, last)))

    def _compare(self, when: date) -> None:
        """Note how a day differs. One beside the period counts as the nearest in it, which cases touch."""
        period, duties, day = self.after.period, self.after.duties, self.after.day(when)
        nearest = min(max(when, period.first), period.last)
        if not self.before.has_day(when):
            self.people.update(range(len(day.entries)))
            self.dates.add(nearest)
            return
        old = self.before.day(when)
        people = set(np.flatnonzero(old.entries != day.entries).tolist())
        people.update(person for person, _ in old.worked.items() ^ day.worked.items())
        if people or (period.has(when) and not np.array_equal(old.running(duties), day.running(duties))):
            self.people |= people
            self.dates.add(nearest)

    def changes(self, book: Rulebook) -> Iterator[EntryChange]:
        """Yield by date the entries that were published before, and now read differently."""
        for when in sorted(self.dates):
            if self.before.has_day(when):
                day = self.after.day(when)
                yield from entry_changes(
                    self.after, book, when, self.before.day(when).entries, day.handed_out
                )


def effect_of(before: Schedule, after: Schedule, book: Rulebook, cancelled: Signal) -> Effect:
    """Compare two states of a schedule that have the same period."""
    difference = Difference(before, after)
    if not difference.dates:
        return Effect(checks=rule_checks(book, (), {}))
    period, people = Period(min(difference.dates), max(difference.dates)), sorted(difference.people)
    old, new = (Audit(Span(each, period, book.reach, people), book) for each in (difference.before, after))
    days = sorted(map(new.span.day_of, difference.dates))
    old_cases, _ = _cases(old, days, cancelled)
    new_cases, without_contract = _cases(new, days, cancelled)
    broken, mended = _without(new_cases, old_cases), _without(old_cases, new_cases)
    checks = rule_checks(book, new.duties.values(), Counter(case.rule for case in broken), without_contract)
    return Effect(tuple(difference.changes(book)), broken, mended, checks)


def entry_changes(
    schedule: Schedule, book: Rulebook, when: date, earlier: Ints, expected: Ints
) -> Iterator[EntryChange]:
    """Yield a date's entries that read unlike the `earlier`, with their starts against the `expected`."""
    duties, entries = schedule.duties, schedule.day(when).entries
    for person in np.flatnonzero(entries != earlier).tolist():
        old, new, handed = int(earlier[person]), int(entries[person]), int(expected[person])
        if _reading(duties, old) == _reading(duties, new):
            continue
        starts = [duties[entry].start if entry >= 0 else None for entry in (handed, new)]
        moved = None if starts[0] is None or starts[1] is None else starts[1] - starts[0]
        is_far = moved is not None and abs(moved) > book.far_start
        yield EntryChange(when, schedule.ids[person], duties.word(old), duties.word(new), moved, is_far)


def _reading(duties: NumberedDuties, entry: int) -> object:
    """Return what a driver would notice of an entry. A day without work is the same whatever its reason."""
    if entry < 0:
        return entry if entry in (ABSENT, RESERVE) else None
    duty = duties[entry]
    return duty.id, duty.depot, duty.start, duty.end, duty.paid


def _cases(audit: Audit, days: Iterable[int], cancelled: Signal) -> tuple[list[Violation], int]:
    """Return the cases of some days' cover and of the audit's people, and how many lack a contract."""
    cases = [case for day in until(cancelled, days) for case in audit.of_day(day)]
    without_contract = 0
    for row in until(cancelled, range(len(audit.span.people))):
        diary = audit.diary(row)
        cases += audit.of_diary(row, diary)
        without_contract += audit.lacks_contract(diary)
    return cases, without_contract


def _without(cases: Iterable[Violation], others: Iterable[Violation]) -> tuple[Violation, ...]:
    known = set(others)
    return tuple(sorted((case for case in cases if case not in known), key=lambda case: case.day))
