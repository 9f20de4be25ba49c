"""The measure of some dates of a schedule."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from heapq import nsmallest
from itertools import islice

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.audit import Audit
from tasklist_service.checking.effect import EntryChange, entry_changes
from tasklist_service.checking.findings import MOST_LISTED, RuleCheck, Violation, rule_checks
from tasklist_service.model.diary import Diary
from tasklist_service.model.roster import Kind
from tasklist_service.model.schedule.days import UNEMPLOYED
from tasklist_service.model.schedule.people import Balance
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.model.schedule.shares import fair_parts
from tasklist_service.model.schedule.span import Span
from tasklist_service.rules.base import Measure
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Numbers


@dataclass(frozen=True)
class Report:
    """The measure of some dates. `hours` is all paid and credited time, scaled to the mean contract."""

    period: Period
    checks: tuple[RuleCheck, ...]
    violations: list[Violation]
    people: dict[str, Balance]
    hours: Numbers
    shortest_rest: int | None
    to_tell: list[EntryChange]
    far_starts: list[EntryChange]
    notices: list[str]


def report_on(schedule: Schedule, book: Rulebook, period: Period, cancelled: Signal) -> Report:
    """Check every rule on some dates, and add up each person's work on them."""
    audit = Audit(Span(schedule, period, book.reach), book)
    cases: Counter[str] = Counter()
    rests: list[int] = []
    without_contract = 0

    def every_case() -> Iterator[Violation]:
        nonlocal without_contract
        for day in until(cancelled, audit.span.period):
            yield from audit.of_day(day)
        for row in until(cancelled, range(len(schedule.ids))):
            diary = audit.diary(row)
            yield from audit.of_diary(row, diary)
            rests.extend(_shortest_rest(diary, audit.span.period))
            without_contract += audit.lacks_contract(diary)

    def counted(case: Violation) -> Violation:
        cases[case.rule] += 1
        return case

    violations = nsmallest(MOST_LISTED, map(counted, every_case()), key=lambda case: case.day)
    totals = schedule.totals(period)
    return Report(
        period=period,
        checks=rule_checks(book, audit.duties.values(), cases, without_contract),
        violations=violations,
        people=dict(zip(schedule.ids, totals, strict=True)),
        hours=_hours(schedule, totals if period == schedule.period else None),
        shortest_rest=min(rests, default=None),
        to_tell=list(until(cancelled, _to_tell(schedule, book, period))),
        far_starts=list(islice(until(cancelled, _far_starts(schedule, book, period)), MOST_LISTED)),
        notices=list(_notices(audit, period)),
    )


def measures_of(schedule: Schedule, book: Rulebook, period: Period, cancelled: Signal) -> list[Measure]:
    """Measure every aim on the whole weeks that some dates touch, for those who are employed throughout."""
    monday = period.first - timedelta(period.first.weekday())
    sunday = period.last + timedelta(6 - period.last.weekday())
    span = Span(schedule, Period(monday, sunday), 0)
    audit = Audit(span, book)
    credited = np.zeros(span.entries.shape, np.int32)
    for number, day in span.days.items():
        credited[:, number] = day.credited
    employed = np.flatnonzero((span.entries != UNEMPLOYED).all(axis=1)).tolist()
    members = [schedule.person(row).member_on(period.first) for row in employed]
    diaries = [
        replace(audit.diary(row), credited=credited[row].tolist(), member=member)
        for row, member in until(cancelled, zip(employed, members, strict=True))
    ]
    if not any(diary.worked for diary in diaries):
        return []
    if all(members):
        weeks = sum(7 * sum(diary.paid) / len(diary) for diary in diaries)
        contracts = [member.minutes for member in members if member]
        targets = (weeks * minutes / sum(contracts) for minutes in contracts)
        diaries = [replace(diary, weekly_target=own) for diary, own in zip(diaries, targets, strict=True)]
    return [measure for aim in until(cancelled, book.aims) for measure in aim.measures(diaries)]


def _shortest_rest(diary: Diary, period: range) -> list[int]:
    """Return a diary's shortest overnight rest that touches the period, if it has one."""
    overnight = (joint for joint in diary.joints if joint.days_apart == 1)
    rests = [
        each.rest
        for each in overnight
        if each.rest is not None and period.start - 1 <= each.day < period.stop
    ]
    return [min(rests)] if rests else []


def _hours(schedule: Schedule, of_whole_period: list[Balance] | None) -> Numbers:
    """Return the hours to be even. A caller's own schedule may lack balances, so whole days are trusted."""
    people = schedule.people()
    balances = (schedule.balance(number) for number in range(len(people)))
    own: Iterable[Balance] = of_whole_period or balances
    minutes = np.array([each.paid + each.credited for each in own], float)
    minutes += [person.carried.paid + person.carried.credited for person in people]
    parts = fair_parts(
        np.array([each.carried.contract_minutes + each.balance.contract_minutes for each in people])
    )
    return minutes[parts > 0] / parts[parts > 0]


def _to_tell(schedule: Schedule, book: Rulebook, period: Period) -> Iterator[EntryChange]:
    for when in period.dates():
        handed_out = schedule.day(when).handed_out
        yield from entry_changes(schedule, book, when, handed_out, handed_out)


def _far_starts(schedule: Schedule, book: Rulebook, period: Period) -> Iterator[EntryChange]:
    """A relief driver's days float, so their planned start binds only on a holiday."""
    relief = {name for name, line in schedule.lines.items() if line.kind is Kind.RELIEF}
    for when in period.dates():
        day = schedule.day(when)
        planned = np.where((day.planned >= 0) & (day.entries >= 0), day.planned, day.entries)
        for change in entry_changes(schedule, book, when, planned, planned):
            if change.far_start:
                line = schedule.person(schedule.numbers[change.person]).line_on(when)
                if day.shared_out or line not in relief:
                    yield change


def _notices(audit: Audit, period: Period) -> Iterator[str]:
    schedule, timetable = audit.span.schedule, audit.span.schedule.timetable()
    if timetable:
        yield from timetable.notices(list(period.dates()))
    if not schedule.lines:
        yield "The schedule has no roster, so no rule was checked beyond the days that it holds."
    has_times = any(duty.start is not None for duty in audit.duties.values())
    if not (has_times and audit.book.rest.min_rest_minutes):
        return
    if schedule.zone is None:
        yield "No time zone was given, so rest was measured as if the clocks never changed."
    for end, step in ((schedule.period.first, -1), (schedule.period.last, 1)):
        beyond = end + timedelta(step)
        is_unknown = timetable and beyond in timetable.holidays and not schedule.has_day(beyond)
        if is_unknown and period.has(end) and (schedule.day(end).entries != schedule.day(end).planned).any():
            yield (
                f"Rest between {end} and {beyond} is unchecked, as both differ from the roster and only one"
                " is in this period. Publish them together."
            )
