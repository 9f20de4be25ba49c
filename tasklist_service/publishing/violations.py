"""The rules that a finished schedule breaks, found by looking at it afresh."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

import numpy as np

from tasklist_service.model.duties import clock
from tasklist_service.publishing.crew import OFF, Ints
from tasklist_service.publishing.schedule import NEVER, Schedule


class Rule(Enum):
    DUTY_OPEN = auto()
    DUTY_DOUBLED = auto()
    REST = auto()
    WEEK_HOURS = auto()


@dataclass(frozen=True, slots=True)
class Violation:
    """`driver` is a position in the roster."""

    rule: Rule
    date: date
    description: str
    duty: str = ""
    driver: int | None = None


def violations_on(schedule: Schedule, day: int) -> Iterator[Violation]:
    """Those that begin on a day of the grid and touch the period."""
    if day in schedule.days:
        yield from _cover(schedule, day)
    for later in range(day + 1, day + schedule.reach + 1):
        if day in schedule.days or later in schedule.days:
            yield from _rest(schedule, day, later)
    if schedule.rules.max_week and schedule.date(day).weekday() == 0 and day + 6 >= schedule.days.start:
        yield from _week_hours(schedule, day)


def shortest_rest(schedule: Schedule) -> int | None:
    days = range(schedule.days.start - 1, schedule.days.stop)
    shortest = min(int(_rests(schedule, day, day + 1).min()) for day in days)
    return shortest if shortest < NEVER // 2 else None


def _cover(schedule: Schedule, day: int) -> Iterator[Violation]:
    cells, due = schedule.held(day), schedule.due(day)
    drivers = np.bincount(cells[cells >= 0], minlength=len(schedule.duties.ids))
    at_work, when = int((cells != OFF).sum()), schedule.date(day)
    why = f": {len(due)} duties run and {at_work} drivers are at work" if at_work < len(due) else ""
    for cell in due[drivers[due] != 1]:
        duty = schedule.duties.ids[cell]
        if drivers[cell]:
            yield Violation(Rule.DUTY_DOUBLED, when, f"{drivers[cell]} drivers work duty {duty}", duty)
        else:
            yield Violation(Rule.DUTY_OPEN, when, f"nobody works duty {duty}{why}", duty)


def _rests(schedule: Schedule, day: int, later: int) -> Ints:
    return schedule.starts(later, schedule.held(later)) - schedule.ends(day, schedule.held(day))


def _rest(schedule: Schedule, day: int, later: int) -> Iterator[Violation]:
    rests, least = _rests(schedule, day, later), schedule.rules.min_rest
    for driver in np.flatnonzero(rests < least).tolist():
        duty, following = (schedule.duties.ids[schedule.cells[when, driver]] for when in (day, later))
        words = f"{clock(int(rests[driver]))} of rest between {duty} and {following}, under {clock(least)}"
        yield Violation(Rule.REST, schedule.date(day), words, duty, driver)


def _week_hours(schedule: Schedule, monday: int) -> Iterator[Violation]:
    paid, most = schedule.week_paid(monday), schedule.rules.max_week
    for driver in np.flatnonzero(paid > most).tolist():
        words = f"{clock(int(paid[driver]))} paid in the week, over {clock(most)}"
        yield Violation(Rule.WEEK_HOURS, schedule.date(monday), words, driver=driver)
