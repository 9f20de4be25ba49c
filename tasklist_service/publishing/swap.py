"""Whether two drivers may swap their published work."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from service_kit.fields import require
from tasklist_service.cancellation import Signal
from tasklist_service.checking.evaluation.checks import RuleCheck, rule_check
from tasklist_service.checking.evaluation.figures import Fault
from tasklist_service.publishing.audit import Audit, Violation
from tasklist_service.publishing.draft import Draft
from tasklist_service.publishing.period import PublishingProblem

ABSENCE, FROZEN = "absence", "frozen"


@dataclass(frozen=True)
class Swap:
    problem: PublishingProblem
    driver: str
    other_driver: str
    dates: tuple[date, ...]

    def __post_init__(self) -> None:
        work, period = self.problem.records.handed_out, self.problem.period
        require(work, "publication.handed_out", "a swap needs the work that was handed out")
        assert work is not None
        for field, name in (("driver", self.driver), ("other_driver", self.other_driver)):
            require(name in work.entries, field, f"the publication has no driver {name[:200]!r}")
        require(self.driver != self.other_driver, "other_driver", "must be another driver")
        require(self.dates, "dates", "a swap needs a date")
        for position, day in enumerate(self.dates):
            published = period.first <= day <= period.last and 0 <= (day - work.first).days < work.days
            require(published, f"dates[{position}]", f"{day} is not in the publication")


def judge_swap(swap: Swap, cancelled: Signal) -> tuple[list[Violation], list[RuleCheck]]:
    """The cases that it would add, and what that makes of each rule."""
    draft = Draft(swap.problem, cancelled)
    audit, days = Audit(draft), sorted(set(map(draft.timeline.day_of, swap.dates)))
    lines = draft.lines[swap.driver], draft.lines[swap.other_driver]
    added = list(_out_of_reach(draft, lines, days))
    for line, other in (lines, lines[::-1]) if not added else ():
        swapped = draft.entries[line].copy()
        swapped[days] = draft.entries[other, days]
        already = set(audit.of_driver(line, draft.entries[line]))
        added += [case for case in audit.of_driver(line, swapped) if case not in already]
    cases, problem = Counter(case.rule for case in added), swap.problem
    checks = [rule_check(rule, problem.table, cases[rule.name]) for rule in problem.book.rules]
    return sorted(added, key=lambda case: case.date), [] if cases.keys() & {ABSENCE, FROZEN} else checks


def _out_of_reach(draft: Draft, lines: tuple[int, int], days: list[int]) -> Iterator[Violation]:
    for day in days:
        when = draft.timeline.date_of(day)
        if not draft.loose[day]:
            yield Violation(Fault.OTHER, FROZEN, when, "the date is frozen")
        for line in lines:
            if draft.away[line, day] and draft.entries[lines[0], day] != draft.entries[lines[1], day]:
                yield Violation(Fault.OTHER, ABSENCE, when, "is away", driver=draft.names[line])
