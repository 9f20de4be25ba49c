"""Some dates of a schedule as a search finds them: everyone's entries, and what each should be kept near."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from tasklist_service.model.duties import Duty
from tasklist_service.model.members import Member
from tasklist_service.model.roster import Kind
from tasklist_service.model.schedule.days import (
    ABSENT,
    NO_DUTY,
    RELEASED,
    RESERVE,
    UNEMPLOYED,
    Flags,
    Ints,
    by_entry,
    is_work,
)
from tasklist_service.model.schedule.lines import Line
from tasklist_service.model.schedule.people import Person
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.model.schedule.shares import Shares
from tasklist_service.model.schedule.span import Span
from tasklist_service.model.schedule.usual_work import NO_LABEL, UsualWork


@dataclass(frozen=True)
class Task:
    """What a search is to do with a schedule.

    It may change the `loose` dates. The `fresh` ones among them are handed out for the first time. `chosen`
    entries, each a date and an id, were set on purpose and stay. The people `in_breach` have had a rule
    broken by an edit, and give up a duty sooner than break it. A `repair` mends only their breaches, and
    trades nothing for hours.
    """

    loose: Collection[date]
    fresh: Collection[date] = ()
    chosen: Collection[tuple[date, str]] = ()
    in_breach: Collection[int] = ()
    repair: bool = False


class Draft:
    """The dates of a task, and those within reach. `schedule` has had its edits, and `before` has not.

    The tables are by person and day, and number the draft's own `duties`:

    - `entries` are as the search begins, with the times really worked.
    - `planned` is the roster, and `plain` the same with a day in reserve for a duty that does not run.
    - `earlier` is as it was `before`, and `handed_out` as people were last told, on the `published` days.
    - `held` entries may not change, and `away` is every date that an absence takes whole.

    A day is `unsettled` if its duties or drivers are not as before. `given_up` counts, by day, the duties
    that were already open, unless the day's duties have changed or someone is back.
    """

    def __init__(self, before: Schedule, schedule: Schedule, task: Task, reach: int) -> None:
        self.schedule, self.task = schedule, task
        self.span = span = Span(schedule, Period(min(task.loose), max(task.loose)), reach)
        self.people = schedule.people()
        self.loose, self.fresh = self._flags(task.loose), self._flags(task.fresh)
        self.stored = self._flags(map(span.date_of, span.days))
        self.holiday = self._flags(span.date_of(at) for at, day in span.days.items() if day.holiday)
        self.shared_out = self._flags(span.date_of(at) for at, day in span.days.items() if day.shared_out)
        self.away = span.away
        self.published, self.unsettled = self._flags(()), self.fresh.copy()
        self.given_up = np.zeros(span.length, np.int32)
        self.held = np.zeros(span.entries.shape, np.bool_)

        planned, plain, earlier, handed_out = (span.entries.copy() for _ in range(4))
        running = {}
        for at in np.flatnonzero(self.loose).tolist():
            day, when = span.days[at], span.date_of(at)
            running[at] = day.running(schedule.duties)
            planned[:, at], handed_out[:, at], self.held[:, at] = day.planned, day.handed_out, day.held
            plain[:, at] = schedule.duties.as_running(day.planned, running[at])
            if before.has_day(when):
                earlier[:, at] = self._compare(before, when, running[at])
        for when, name in task.chosen:
            if span.day_of(when) in span.period:
                self.held[schedule.numbers[name], span.day_of(when)] = True

        self._lines = [self._line_of(row, person) for row, person in enumerate(self.people)]
        cycles = (line.cycle for line in self._lines)
        self._numbers = span.used_duties([planned, earlier, handed_out], running.values(), cycles)
        self.duties: list[Duty] = list(map(schedule.duties.__getitem__, self._numbers.tolist()))
        self._local = np.array([*[0] * len(schedule.duties), *NO_DUTY], np.int32)
        self._local[self._numbers] = np.arange(len(self._numbers))
        self.entries: Ints = self._local[span.entries]
        self.planned: Ints = self._local[planned]
        self.plain: Ints = self._local[plain]
        self.earlier: Ints = self._local[earlier]
        self.handed_out: Ints = self._local[handed_out]
        self.due: dict[int, Ints] = {at: self._local[numbers] for at, numbers in running.items()}
        self._put_worked_times()
        self._at_first = self.entries.copy()

    def _flags(self, dates: Iterable[date]) -> Flags:
        flags = np.zeros(self.span.length, np.bool_)
        flags[[self.span.day_of(when) for when in dates]] = True
        return flags

    def _compare(self, before: Schedule, when: date, running: Ints) -> Ints:
        """Note how a day differs from what it was before, and return its entries as they were."""
        at, duties = self.span.day_of(when), self.schedule.duties
        old, day = before.day(when).for_people(len(self.people)), self.span.days[at]
        self.published[at] = True
        same_duties = np.array_equal(np.sort(old.running(duties)), np.sort(running))
        same_work = np.array_equal(old.entries, day.entries) and old.worked == day.worked
        self.unsettled[at] |= not (same_duties and same_work)
        someone_is_back = ((day.entries == RESERVE) & (old.entries != RESERVE)).any()
        if same_duties and not someone_is_back and not self.fresh[at]:
            self.given_up[at] = len(old.open_duties(duties))
        return old.entries

    def _line_of(self, row: int, person: Person) -> Line:
        """Return the line that a person holds on these dates. For one with none, their own days stand in."""
        first, last = self.span.seen
        for tenure in person.tenures:
            if tenure.first <= last and first <= tenure.last and tenure.line in self.schedule.lines:
                return self.schedule.lines[tenure.line]
        return Line("", Kind.UNKNOWN, self.span.entries[row])

    def _put_worked_times(self) -> None:
        """Give each duty that was worked at other times a number of its own, in place of the one it had."""
        numbers: dict[Duty, int] = {}
        for (row, at), duty in self.span.worked.items():
            if duty not in numbers:
                numbers[duty] = len(self.duties)
                self.duties.append(duty)
            if at in self.due:
                self.due[at] = self.due[at][self.due[at] != self.entries[row, at]]
            self.entries[row, at] = numbers[duty]

    def set_aside_given_up(self, before: Schedule) -> None:
        """Have the search take no note of the duties that were open before, so that none moves anyone now."""
        for at in np.flatnonzero(self.given_up).tolist():
            given_up = before.day(self.span.date_of(at)).open_duties(self.schedule.duties)
            still_open = np.setdiff1d(self._local[given_up], self.entries[:, at])
            self.due[at] = self.due[at][~np.isin(self.due[at], still_open)]
            self.given_up[at] = 0

    def cover_only(self, when: date, duty: int) -> None:
        """Have the search cover one of the schedule's open duties, and take no note of any other."""
        for at, due in self.due.items():
            self.due[at] = due[np.isin(due, self.entries[:, at])]
        at = self.span.day_of(when)
        self.due[at] = np.append(self.due[at], self.in_draft(duty)).astype(np.int32)
        self.unsettled[at] = True
        self.given_up[:] = 0

    def write_back(self, entries: Ints) -> Schedule:
        """Return the schedule with the entries that a search has found. New dates are handed out as found."""
        schedule = self.schedule.copy()
        for at in np.flatnonzero(self.loose).tolist():
            day = self.span.days[at]
            rows = np.flatnonzero(entries[:, at] != self._at_first[:, at])
            if len(rows):
                found = self.in_schedule(entries[rows, at])
                day = day.with_entries(dict(zip(rows.tolist(), found.tolist(), strict=True)))
            if not self.published[at]:
                day = replace(day, handed_out=day.entries)
            if day is not self.span.days[at]:
                schedule.put_day(self.span.date_of(at), day)
        return schedule

    def in_schedule(self, entries: Ints) -> Ints:
        """Return some entries, none of which has worked times, as the schedule numbers them."""
        return np.append(self._numbers, list(NO_DUTY)).astype(np.int32)[entries]

    def in_draft(self, entry: int) -> int:
        """Return the draft's number for one of the schedule's entries that occurs on these dates."""
        return int(self._local[entry])

    def of_duties(self, value: Callable[[Duty], int], otherwise: int = 0) -> Ints:
        """Return a value for each entry."""
        return by_entry(map(value, self.duties), otherwise)

    def labels(self, of: Callable[[Duty], Hashable], keep_words: bool = False) -> Ints:
        """Return a number for each entry, the same for duties that are alike in something.

        An entry that is no duty has NO_LABEL, or with `keep_words` is its own label.
        """
        numbers: dict[Hashable, int] = {}
        labels = self.of_duties(lambda duty: numbers.setdefault(of(duty), len(numbers)), NO_LABEL)
        if keep_words:
            labels[-len(NO_DUTY) :] = list(NO_DUTY)
        return labels

    @cached_property
    def paid(self) -> Ints:
        """Each entry's paid time."""
        paid = self.of_duties(lambda duty: duty.paid)
        paid[RESERVE] = self.schedule.reserve_paid
        return paid

    @cached_property
    def has_times(self) -> bool:
        """Whether any duty has a start and an end."""
        return any(duty.start is not None for duty in self.duties)

    def idle(self, day: int) -> int:
        """Return the entry of a driver at work for whom there is no duty."""
        return RELEASED if self.shared_out[day] else RESERVE

    def at_work(self, day: int) -> Flags:
        """Return who can be given another duty. Whoever has been told that a holiday is off cannot."""
        return self._at_work[:, day].copy()

    @cached_property
    def _at_work(self) -> Flags:
        entries = self._at_first
        told_off = self.published & ~self.fresh & (self.earlier == RELEASED)
        present: Flags = is_work(entries) | ((entries == RELEASED) & ~told_off)
        return present & ~self.held & ~self.away

    @cached_property
    def trades_for_hours(self) -> bool:
        """Whether floating days are traded to even the hours, which they are not where anyone is absent."""
        return not self.task.repair and not (self._at_first[:, self.loose] == ABSENT).any()

    @cached_property
    def own(self) -> Flags:
        """The planned duties that change hands only for cover or to keep a rule."""
        own = (self.plain >= 0) & ~self.shared_out
        return own & ~self.floats if self.trades_for_hours else own

    @cached_property
    def displaced(self) -> Flags:
        """Where a driver's own duty does not run."""
        displaced = (self.planned >= 0) & (self.plain < 0)
        return displaced & ~self.floats if displaced.any() and not self.task.repair else displaced

    @cached_property
    def usual(self) -> UsualWork:
        """What each person's line usually works."""
        lines = [line._replace(cycle=self._local[line.cycle]) for line in self._lines]
        depots = self.labels(lambda duty: duty.depot)
        return UsualWork(lines, depots, self.labels(lambda duty: duty.subset))

    @cached_property
    def floats(self) -> Flags:
        """The days whose duty is not their driver's own, and so can be traded for hours."""
        days_from_week_one = np.arange(self.span.length) + (self.span.origin - self.schedule.week_one).days
        return self.usual.floats(self.labels(lambda duty: duty.shift), days_from_week_one)

    @cached_property
    def shares(self) -> Shares:
        """Everyone's hours and holidays, beside their fair part."""
        return Shares(self.schedule, self._at_first, self.paid, self.holiday)

    @property
    def members(self) -> Sequence[Member | None]:
        """The contracts that hold on these dates, after a None for no contract."""
        return self._members[0]

    @property
    def members_by_day(self) -> Ints:
        """The position in `members` of each person's contract on each day."""
        return self._members[1]

    @cached_property
    def _members(self) -> tuple[list[Member | None], Ints]:
        members: list[Member | None] = [None]
        by_day = np.zeros(self.entries.shape, np.int32)
        for row, person in enumerate(self.people):
            if not person.contracts:
                continue
            for first, last, each in person.members_between(*self.span.seen):
                by_day[row, self.span.days_between(first, last)] = len(members)
                members.append(each)
        return members, np.where(self._at_first == UNEMPLOYED, 0, by_day)
