"""Every case in which a roster breaks a rule."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.evaluation.cells import UNKNOWN, Cells, Ints
from tasklist_service.evaluation.figures import Rule, Violation
from tasklist_service.model.duties import WorkRules, clock, name_days

MOST_LISTED = 10_000

# How many cases there are, and the cases themselves, worded only when they are asked for.
Cases = tuple[int, Iterator[Violation]]


def find_violations(cells: Cells, rules: WorkRules, cancelled: Signal) -> tuple[tuple[Violation, ...], int]:
    """The first MOST_LISTED cases, and the number of all."""
    listed: list[Violation] = []
    total = 0
    for count, cases in until(cancelled, _all_cases(cells, rules)):
        total += count
        listed += islice(cases, MOST_LISTED - len(listed))
    return tuple(listed), total


def _all_cases(cells: Cells, rules: WorkRules) -> Iterator[Cases]:
    unknown = np.flatnonzero(cells.duty == UNKNOWN).tolist()
    yield len(unknown), (_at(cells, cell, Rule.DUTY_UNKNOWN, "does not run that day") for cell in unknown)
    yield _short_rests(cells, rules.min_rest)
    if rules.max_week:
        yield _long_weeks(cells, rules.max_week)
    due = np.zeros((7, len(cells.table.duties)), np.int64)
    for place, duty in enumerate(cells.table.duties):
        due[duty.days, place] = 1
    for week in range(cells.roster.horizon):
        yield _cover(cells, due, week)


def _at(cells: Cells, cell: int, rule: Rule, fault: str) -> Violation:
    driver = cells.roster.drivers[cells.driver[cell]]
    position = int(cell - cells.firsts[cells.driver[cell]])
    week, day = divmod(position, 7)
    duty = driver.days[position][:200]
    text = f"driver {driver.name}, week {week + 1}, {name_days((day,))}: duty {duty} {fault}"
    return Violation(rule, text, week, day, driver.name, duty)


def _short_rests(cells: Cells, least: int) -> Cases:
    places, rests = cells.rests
    short = np.flatnonzero(rests < least)

    def case(cell: int, rest: int) -> Violation:
        following = cells.table.duties[cells.duty[cells.following[cell]]].id
        short = f"leaves {clock(rest)} of rest before {following}, where {clock(least)} is due"
        return _at(cells, cell, Rule.REST, short if rest >= 0 else f"overlaps {following} by {clock(-rest)}")

    return len(short), map(case, places[short], rests[short])


def _long_weeks(cells: Cells, most: int) -> Cases:
    paid = cells.paid.reshape(-1, 7).sum(axis=1)
    long = np.flatnonzero(paid > most).tolist()

    def case(row: int) -> Violation:
        driver = cells.driver[7 * row]
        name, week = cells.roster.drivers[driver].name, int(row - cells.firsts[driver] // 7)
        text = f"driver {name}, week {week + 1}: {clock(paid[row])} of work, over the cap of {clock(most)}"
        return Violation(Rule.WEEK_HOURS, text, week, driver=name)

    return len(long), map(case, long)


def _cover(cells: Cells, due: Ints, week: int) -> Cases:
    mondays = cells.firsts + 7 * week % cells.lengths
    days = [cells.duty[mondays + day] for day in range(7)]
    worked = np.array([np.bincount(duties[duties >= 0], minlength=due.shape[1]) for duties in days])
    wrong = np.argwhere(worked != due)

    def case(day: int, place: int) -> Violation:
        duty, drivers = cells.table.duties[place].id, worked[day, place]
        rule = Rule.DUTY_DOUBLED if drivers else Rule.DUTY_OPEN
        text = f"week {week + 1}, {name_days((day,))}: duty {duty} has {drivers or 'no'} drivers"
        return Violation(rule, text, week, day, duty=duty)

    return len(wrong), (case(int(day), int(place)) for day, place in wrong)
