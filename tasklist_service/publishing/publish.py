"""Lay a roster on real dates."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from tasklist_service.cancellation import Signal, stop_if
from tasklist_service.publishing.crew import IDLE, OFF, Ints
from tasklist_service.publishing.holidays import share_holidays
from tasklist_service.publishing.period import PublishingProblem
from tasklist_service.publishing.schedule import Schedule
from tasklist_service.publishing.search import Descent
from tasklist_service.publishing.violations import Violation, shortest_rest, violations_on

LISTED_VIOLATIONS = 10_000


@dataclass(frozen=True)
class DriverPeriod:
    name: str
    days: list[str]
    paid: int
    holidays_worked: int
    holidays_released: int
    days_changed: int


@dataclass(frozen=True)
class Publication:
    """`paid` and `paid_before_trades` include carried time. `drivers` makes each one as it is read."""

    drivers: Iterator[DriverPeriod]
    paid: Ints
    paid_before_trades: Ints
    violations: list[Violation]
    violation_count: int
    shortest_rest: int | None
    own_duties_moved: int
    notices: list[str]


def publish(problem: PublishingProblem, cancelled: Signal) -> Publication:
    schedule = Schedule(problem, cancelled)
    share_holidays(schedule)
    descent = Descent(schedule, np.random.default_rng(problem.period.first.toordinal()), cancelled)
    descent.settle_holidays()
    paid_before_trades = schedule.paid.copy()
    descent.even_hours()

    violations: list[Violation] = []
    count = 0
    for day in range(schedule.days.stop):
        stop_if(cancelled)
        found = list(violations_on(schedule, day))
        count += len(found)
        violations += found[: LISTED_VIOLATIONS - len(violations)]
    moved = (schedule.cells != schedule.plain) & ~schedule.floats
    moved[schedule.shared_out] = False
    return Publication(
        drivers=_drivers(schedule),
        paid=schedule.paid,
        paid_before_trades=paid_before_trades,
        violations=violations,
        violation_count=count,
        shortest_rest=shortest_rest(schedule),
        own_duties_moved=int(moved.sum()),
        notices=list(_notices(problem, schedule)),
    )


def _drivers(schedule: Schedule) -> Iterator[DriverPeriod]:
    period = slice(schedule.days.start, schedule.days.stop)
    shared_out = np.isin(schedule.days, schedule.shared_out)
    for driver, carried in enumerate(schedule.carried):
        cells = schedule.cells[period, driver]
        released = shared_out & (cells == IDLE)
        yield DriverPeriod(
            name=carried.driver,
            days=schedule.duties.ids[np.where(released, OFF, cells)].tolist(),
            paid=int(schedule.paid[driver]) - carried.paid,
            holidays_worked=int(schedule.holidays_worked[driver]) - carried.holidays,
            holidays_released=int(released.sum()),
            days_changed=int((~shared_out & (cells != schedule.plain[period, driver])).sum()),
        )


def _notices(problem: PublishingProblem, schedule: Schedule) -> Iterator[str]:
    period = problem.period
    for holiday in period.holidays_within:
        if not problem.table.by_day[holiday.runs_as]:
            yield f"Nobody works on {holiday.date}: no duty runs on the day that this holiday runs as."
    if not (schedule.reach and problem.rules.min_rest):
        return
    if period.zone is None:
        yield "No time zone was given, so rest was measured as if the clocks never changed."
    holidays = {holiday.date for holiday in period.holidays}
    for step, end, day in ((-1, period.first, schedule.days[0]), (1, period.last, schedule.days[-1])):
        beyond = end + timedelta(step)
        if beyond in holidays and (schedule.cells[day] != schedule.plain[day]).any():
            yield (
                f"Rest between {end} and {beyond} is unchecked, as both differ from the roster and only one"
                " is in this period. Publish them together."
            )
