"""Every case in which a roster breaks a rule."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.evaluation.cells import UNKNOWN, Cells
from tasklist_service.checking.evaluation.diaries import Cycle
from tasklist_service.checking.findings import MOST_LISTED, Fault, RuleCheck, Violation, rule_checks
from tasklist_service.rules.base import Breach
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.cover import COVER, miscovered

# A rule's name, how many cases there are, and the cases themselves, worded only when they are asked for.
Cases = tuple[str, int, Iterator[Violation]]


def find_violations(
    cells: Cells, cycles: Sequence[Cycle], book: Rulebook, cancelled: Signal
) -> tuple[tuple[Violation, ...], tuple[RuleCheck, ...]]:
    """Return the first MOST_LISTED cases, and what came of each rule."""
    listed: list[Violation] = []
    counts: Counter[str] = Counter()
    for name, count, cases in until(cancelled, _all_cases(cells, cycles, book)):
        counts[name] += count
        listed += islice(cases, MOST_LISTED - len(listed))
    unknown = int((cells.duty == UNKNOWN).sum())
    return tuple(listed), rule_checks(book, cells.table.duties, counts, unknown_cells=unknown)


def _all_cases(cells: Cells, cycles: Sequence[Cycle], book: Rulebook) -> Iterator[Cases]:
    unknown = np.flatnonzero(cells.duty == UNKNOWN).tolist()
    yield COVER, len(unknown), (_unknown(cells, cell) for cell in unknown)
    for rule in book.rules:
        for cycle in cycles:
            breaches = list(rule.check(cycle.diary))
            yield rule.name, len(breaches) * len(cycle.drivers), _for_each_driver(cycle, rule.name, breaches)
    duties = cells.table.duties
    running = [
        np.array([place for place, duty in enumerate(duties) if weekday in duty.days], np.int64)
        for weekday in range(7)
    ]
    for day in range(7 * cells.roster.horizon):
        entries = cells.duty[cells.firsts + day % cells.lengths]
        wrong = list(miscovered(running[day % 7], entries, len(duties)))
        yield COVER, len(wrong), (_miscovered(duties[place].id, drivers, day) for place, drivers, _ in wrong)


def _for_each_driver(cycle: Cycle, rule: str, breaches: list[Breach]) -> Iterator[Violation]:
    for driver, start in cycle.drivers:
        moved = (each._replace(day=(each.day - 7 * start) % len(cycle.diary)) for each in breaches)
        yield from (Violation.of_breach(rule, each, each.day, driver.name) for each in sorted(moved))


def _unknown(cells: Cells, cell: int) -> Violation:
    driver = cells.roster.drivers[cells.driver[cell]]
    day = int(cell - cells.firsts[cells.driver[cell]])
    duty = driver.days[day][:200]
    return Violation(Fault.DUTY_UNKNOWN, COVER, day, f"duty {duty} does not run that day", driver.name, duty)


def _miscovered(duty: str, drivers: int, day: int) -> Violation:
    fault = Fault.DUTY_DOUBLED if drivers else Fault.DUTY_OPEN
    return Violation(fault, COVER, day, f"duty {duty} has {drivers or 'no'} drivers", duty=duty)
