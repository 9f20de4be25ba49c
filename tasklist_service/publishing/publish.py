"""Lay a roster on real dates."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

from tasklist_service.cancellation import Signal
from tasklist_service.checking.evaluation.checks import RuleCheck
from tasklist_service.publishing.audit import Audit, Violation
from tasklist_service.publishing.board import Board
from tasklist_service.publishing.chains import cover_by_chains
from tasklist_service.publishing.cover import cover_by_swaps, cover_from_reserve
from tasklist_service.publishing.dealing import Dealing
from tasklist_service.publishing.draft import Draft
from tasklist_service.publishing.drivers import DriverPeriod, counted_hours, driver_periods
from tasklist_service.publishing.holidays import settle_holidays, share_holidays
from tasklist_service.publishing.hours import even_hours
from tasklist_service.publishing.open_duties import OpenDuty, open_duties
from tasklist_service.publishing.period import PublishingProblem
from tasklist_service.publishing.records import Ints
from tasklist_service.rules.frame import Numbers


class Progress(NamedTuple):
    stage: str
    done: float


@dataclass(frozen=True)
class Publication:
    """The hours include carried and credited time. The iterators work as they are read."""

    drivers: Iterator[DriverPeriod]
    open_duties: Iterator[OpenDuty]
    hours: Numbers
    hours_before_trades: Numbers
    violations: list[Violation]
    checks: list[RuleCheck]
    shortest_rest: int | None
    own_duties_moved: int
    notices: list[str]
    days_seen: int


def publish(problem: PublishingProblem, cancelled: Signal) -> Iterator[Progress | Publication]:
    """The publication comes last."""
    draft = Draft(problem, cancelled)
    share_holidays(draft)
    dealing = Dealing(Board(draft, cancelled), cancelled)
    for stage, search in (
        ("Sharing out the holidays", settle_holidays),
        ("Covering from reserve", cover_from_reserve),
        ("Swapping for cover and rules", cover_by_swaps),
        ("Swapping over several dates", cover_by_chains),
    ):
        yield from (Progress(stage, done) for done in search(dealing))
    hours_before_trades = counted_hours(draft, dealing.board.entries())
    yield from (Progress("Evening the hours", done) for done in even_hours(dealing))

    yield Progress("Checking the rules", 0)
    entries, audit = dealing.board.entries(), Audit(draft)
    violations = audit.first_violations(entries, cancelled)
    hours = counted_hours(draft, entries)
    moved = dealing.priorities.own & (entries != draft.plain) & ~draft.away
    yield Publication(
        drivers=driver_periods(draft, entries),
        open_duties=open_duties(dealing, hours),
        hours=hours,
        hours_before_trades=hours_before_trades,
        violations=violations,
        checks=audit.checks(),
        shortest_rest=audit.shortest_rest,
        own_duties_moved=int(moved[:, draft.timeline.period].sum()),
        notices=list(_notices(draft, entries)),
        days_seen=draft.timeline.margin,
    )


def _notices(draft: Draft, entries: Ints) -> Iterator[str]:
    problem, period = draft.problem, draft.problem.period
    for holiday in period.holidays_within:
        if holiday.runs_as is not None and not problem.duties_on(holiday.date):
            yield f"Nobody works on {holiday.date}: no duty runs on the day that this holiday runs as."
    dates = map(draft.timeline.date_of, draft.timeline.period)
    yield from problem.seasons.notices([day for day in dates if day not in period.runs_as])
    if not (problem.table.has_times and problem.book.rest.min_rest_minutes):
        return
    if period.zone is None:
        yield "No time zone was given, so rest was measured as if the clocks never changed."
    holidays = {holiday.date for holiday in period.holidays}
    for step, end in ((-1, period.first), (1, period.last)):
        day, beyond = draft.timeline.day_of(end), end + timedelta(step)
        unknown = beyond in holidays and not draft.known[:, day + step].all()
        if unknown and (entries[:, day] != draft.rostered.entries[:, day]).any():
            yield (
                f"Rest between {end} and {beyond} is unchecked, as both differ from the roster and only one"
                " is in this period. Publish them together."
            )
