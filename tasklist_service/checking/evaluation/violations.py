"""Every case in which a roster breaks a rule."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.evaluation.cells import UNKNOWN, Cells, Ints
from tasklist_service.checking.evaluation.checks import COVER, RuleCheck, cover_check, rule_check
from tasklist_service.checking.evaluation.contracts import CONTRACT_DAYS, crew_checks, wrong_weeks
from tasklist_service.checking.evaluation.diaries import Cycle
from tasklist_service.checking.evaluation.figures import Fault, Violation
from tasklist_service.model.duties import name_days
from tasklist_service.model.roster import Driver
from tasklist_service.rules.base import Breach, Rule
from tasklist_service.rules.book import Rulebook

MOST_LISTED = 10_000

# A rule's name, how many cases there are, and the cases themselves, worded only when they are asked for.
Cases = tuple[str, int, Iterator[Violation]]


def find_violations(
    cells: Cells, cycles: Sequence[Cycle], book: Rulebook, cancelled: Signal
) -> tuple[tuple[Violation, ...], tuple[RuleCheck, ...]]:
    """The first MOST_LISTED cases, and what came of each rule."""
    listed: list[Violation] = []
    counts: Counter[str] = Counter()
    for name, count, cases in until(cancelled, _all_cases(cells, cycles, book)):
        counts[name] += count
        listed += islice(cases, MOST_LISTED - len(listed))
    checks = (
        cover_check(counts[COVER]),
        *(rule_check(rule, cells.table, counts[rule.name]) for rule in book.rules),
    )
    return tuple(listed), (*checks, *crew_checks(cells.table, book.members, counts[CONTRACT_DAYS]))


def _all_cases(cells: Cells, cycles: Sequence[Cycle], book: Rulebook) -> Iterator[Cases]:
    unknown = np.flatnonzero(cells.duty == UNKNOWN).tolist()
    yield COVER, len(unknown), (_unknown(cells, cell) for cell in unknown)
    wrong = list(wrong_weeks(cells.roster, book.members))
    yield CONTRACT_DAYS, len(wrong), iter(wrong)
    for rule in book.rules:
        for cycle in cycles:
            breaches = list(rule.check(cycle.diary))
            yield rule.name, len(breaches) * len(cycle.drivers), _for_each_driver(cycle, rule, breaches)
    due = np.zeros((7, len(cells.table.duties)), np.int64)
    for place, duty in enumerate(cells.table.duties):
        due[duty.days, place] = 1
    for week in range(cells.roster.horizon):
        yield _cover(cells, due, week)


def _for_each_driver(cycle: Cycle, rule: Rule, breaches: list[Breach]) -> Iterator[Violation]:
    for driver, start in cycle.drivers:
        moved = (each._replace(day=(each.day - 7 * start) % len(cycle.diary)) for each in breaches)
        yield from (_violation(driver, rule.name, Fault.of(rule.name), each) for each in sorted(moved))


def _violation(driver: Driver, rule: str, fault: Fault, breach: Breach) -> Violation:
    week, day = divmod(breach.day, 7)
    when = f"week {week + 1}" + ("" if breach.whole_week else f", {name_days((day,))}")
    text = f"driver {driver.name}, {when}: {breach.words}"
    return Violation(fault, rule, text, week, None if breach.whole_week else day, driver.name, breach.duty)


def _unknown(cells: Cells, cell: int) -> Violation:
    driver = cells.roster.drivers[cells.driver[cell]]
    day = int(cell - cells.firsts[cells.driver[cell]])
    duty = driver.days[day][:200]
    return _violation(
        driver, COVER, Fault.DUTY_UNKNOWN, Breach(day, 1, f"duty {duty} does not run that day", duty)
    )


def _cover(cells: Cells, due: Ints, week: int) -> Cases:
    mondays = cells.firsts + 7 * week % cells.lengths
    days = [cells.duty[mondays + day] for day in range(7)]
    worked = np.array([np.bincount(duties[duties >= 0], minlength=due.shape[1]) for duties in days])
    wrong = np.argwhere(worked != due)

    def case(day: int, place: int) -> Violation:
        duty, drivers = cells.table.duties[place].id, worked[day, place]
        fault = Fault.DUTY_DOUBLED if drivers else Fault.DUTY_OPEN
        text = f"week {week + 1}, {name_days((day,))}: duty {duty} has {drivers or 'no'} drivers"
        return Violation(fault, COVER, text, week, day, duty=duty)

    return COVER, len(wrong), (case(int(day), int(place)) for day, place in wrong)
