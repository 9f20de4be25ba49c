"""Publishing: laying a roster on new dates, and bringing published ones to other rules or duties."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from service_kit.fields import require, within_limit
from tasklist_service.cancellation import Signal
from tasklist_service.checking.effect import Difference, EntryChange
from tasklist_service.checking.report import Report, report_on
from tasklist_service.limits import check_limit
from tasklist_service.model.schedule.days import ABSENT
from tasklist_service.model.schedule.draft import Draft, Task
from tasklist_service.model.schedule.edits.base import Edits, make_edits
from tasklist_service.model.schedule.edits.people import SetPeople
from tasklist_service.model.schedule.edits.periods import move_period
from tasklist_service.model.schedule.edits.work import Freeze
from tasklist_service.model.schedule.laying import lay
from tasklist_service.model.schedule.lines import Line
from tasklist_service.model.schedule.people import EARLIEST, LATEST, Person
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.model.schedule.timetable import Timetable
from tasklist_service.publishing.editing import loose_dates, people_in_breach
from tasklist_service.publishing.new_roster import people_for_roster
from tasklist_service.publishing.open_duties import open_duties
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Numbers
from tasklist_service.search.dated.call_ins import OpenDuty
from tasklist_service.search.dated.parameters import DatedParameters
from tasklist_service.search.dated.stages import Found, Progress, search_dates

MAX_PUBLISHED_DAYS = 1_100
MAX_HOLIDAY_DRIVER_DAYS = 2_000_000


@dataclass(frozen=True)
class Publishing:
    """What is asked of a schedule, which is to have the dates of `period`.

    With `revise_all`, every date that is laid is brought to the timetable and searched again. Without it,
    only those in `revise` are. `lines` are those of a new roster.
    """

    schedule: Schedule
    period: Period
    timetable: Timetable
    revise_all: bool = False
    revise: frozenset[date] = frozenset()
    lines: Mapping[str, Line] | None = None
    people: Sequence[Person] = ()
    edits: Edits = field(default_factory=dict)
    afresh_from: date | None = None


@dataclass(frozen=True)
class Publication:
    """A schedule as published. The open duties are worked out as they are read."""

    schedule: Schedule
    report: Report
    open_duties: Iterator[OpenDuty]
    changes: list[EntryChange]
    hours_before_trades: Numbers
    own_duties_moved: int


def publish(
    asked: Publishing, book: Rulebook, parameters: DatedParameters, cancelled: Signal
) -> Iterator[Progress | Publication]:
    """Yield progress, and last the publication."""
    before = asked.schedule.copy()
    if asked.period != before.period:
        move_period(before, asked.period)
    laid = before.laid
    early = {field: edit for field, edit in asked.edits.items() if edit.precedes_laying}
    late = {field: edit for field, edit in asked.edits.items() if not edit.precedes_laying}
    schedule = _prepared(before, asked, early, cancelled)
    to_lay = _dates_to_lay(schedule, asked)
    fresh: set[date] = set()
    for period in to_lay:
        _check_size(schedule, asked.timetable, period)
        fresh |= lay(schedule, asked.timetable, period, asked.afresh_from, cancelled)
    schedule.laid = schedule.period
    unedited, schedule = schedule, make_edits(schedule, late, cancelled)

    touched = Difference(before, schedule).dates if laid.days else set()
    dates = {when for period in to_lay for when in period.dates()}
    loose = dates | loose_dates(schedule, touched - fresh, asked.edits, parameters)
    found = None
    if loose:
        chosen = {cell for edit in asked.edits.values() for cell in edit.chosen()}
        in_breach = people_in_breach(unedited, schedule, late, book, cancelled)
        draft = Draft(before, schedule, Task(loose, fresh, chosen, in_breach), book.reach)
        found = yield from search_dates(draft, book, parameters, cancelled)
        schedule = draft.write_back(found.dealing.grid.entries())

    yield Progress("Checking the rules", 0)
    dates |= loose | touched
    period = _period_to_report(schedule, asked, dates)
    report = report_on(schedule, book, period, cancelled)
    yield Publication(
        schedule=schedule,
        report=report,
        open_duties=open_duties(schedule, book, period, parameters, cancelled, found and found.dealing),
        changes=list(Difference(before, schedule).changes(book)) if laid.days else [],
        hours_before_trades=_hours_before_trades(found) if found else report.hours,
        own_duties_moved=_own_duties_moved(found) if found else 0,
    )


def _prepared(before: Schedule, asked: Publishing, edits: Edits, cancelled: Signal) -> Schedule:
    """Return the schedule with its roster and people, and after the edits that precede laying."""
    freezing = {field: edit for field, edit in edits.items() if isinstance(edit, Freeze)}
    schedule = make_edits(before, freezing, cancelled)
    people = {}
    if asked.lines is not None:
        people = people_for_roster(schedule, asked.lines, _start_of_roster(schedule, asked), asked.people)
        schedule.lines = asked.lines
    people |= {person.id: person for person in asked.people}
    staffing = {"people": SetPeople(tuple(people.values()))} if people else {}
    schedule = make_edits(schedule, {**staffing, **edits}, cancelled)
    require(schedule.ids, "people", "nobody works the roster")
    return schedule


def _dates_to_lay(schedule: Schedule, asked: Publishing) -> list[Period]:
    """Return the new dates, and the published ones that have to be laid again."""
    period, laid = schedule.period, schedule.laid
    if not laid.days:
        return [period]
    unfrozen = laid.within(_first_unfrozen(schedule), LATEST)
    if asked.revise_all:
        again = [unfrozen]
    else:
        afresh = unfrozen.within(asked.afresh_from or LATEST + timedelta(1), LATEST)
        singly = (when for when in sorted(asked.revise) if unfrozen.has(when) and not afresh.has(when))
        again = [*(Period(when, when) for when in singly), afresh]
    for each in again:
        list(schedule.held_dates(each))  # A day that was left out must not be taken for a new one.
    earlier = period.within(EARLIEST, laid.first - timedelta(1))
    later = period.within(laid.last + timedelta(1), LATEST)
    return [each for each in (earlier, *again, later) if each.days]


def _first_unfrozen(schedule: Schedule) -> date:
    return schedule.frozen_until + timedelta(1) if schedule.frozen_until else EARLIEST


def _check_size(schedule: Schedule, timetable: Timetable, period: Period) -> None:
    if not schedule.laid.has(period.first):
        within_limit(period.days, MAX_PUBLISHED_DAYS, "last_date", "max_published_days")
    check_limit("max_roster_days", len(schedule.ids) * period.days, "last_date")
    holiday_days = len(schedule.ids) * sum(map(period.has, timetable.holidays))
    within_limit(holiday_days, MAX_HOLIDAY_DRIVER_DAYS, "holidays", "max_holiday_driver_days")


def _period_to_report(schedule: Schedule, asked: Publishing, dates: set[date]) -> Period:
    """Return the whole period where all of it was looked at or nothing was, and else the dates that were."""
    if dates and not asked.revise_all:
        return Period(min(dates), max(dates))
    if all(map(schedule.has_day, schedule.period.dates())):
        return schedule.period
    return Period(min(dates, default=schedule.period.last), schedule.period.last)


def _start_of_roster(schedule: Schedule, asked: Publishing) -> date:
    """Return the date from which a new roster's lines hold: the first new one, where there is any."""
    if not schedule.ids:
        return EARLIEST
    period, laid = schedule.period, schedule.laid
    is_extension = laid.days and laid.last < period.last
    usual = laid.last + timedelta(1) if is_extension else period.first
    return max(asked.afresh_from or usual, period.first, _first_unfrozen(schedule))


def _hours_before_trades(found: Found) -> Numbers:
    draft = found.dealing.draft
    employed = draft.shares.parts > 0
    return draft.shares.hours(found.before_trades)[employed] / draft.shares.parts[employed]


def _own_duties_moved(found: Found) -> int:
    draft, entries = found.dealing.draft, found.dealing.grid.entries()
    moved = draft.own & (entries != draft.plain) & (entries != ABSENT) & ~draft.held
    return int(np.count_nonzero(moved[:, draft.loose]))
