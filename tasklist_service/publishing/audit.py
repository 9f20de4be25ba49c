"""The rules that finished dates break, by each rule's own check. Nothing here is shared with the search."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from heapq import nsmallest

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.checking.evaluation.checks import COVER, RuleCheck, cover_check, rule_check
from tasklist_service.checking.evaluation.contracts import unknown_qualifications
from tasklist_service.checking.evaluation.figures import Fault
from tasklist_service.checking.evaluation.violations import MOST_LISTED
from tasklist_service.model.diary import Diary, unchanging_time
from tasklist_service.publishing.draft import Draft
from tasklist_service.publishing.records import ABSENT, NO_DUTY, OFF, RELEASED, RESERVE, Ints


@dataclass(frozen=True, slots=True)
class Violation:
    fault: Fault
    rule: str
    date: date
    description: str
    duty: str = ""
    driver: str = ""


class Audit:
    """It counts the cases as it finds them."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._timeline = draft, draft.timeline
        self._duties = [*draft.timeline.duties, *[None] * len(NO_DUTY)]
        self.cases: Counter[str] = Counter()
        self.shortest_rest: int | None = None

    def first_violations(self, entries: Ints, cancelled: Signal) -> list[Violation]:
        def every() -> Iterator[Violation]:
            for day in until(cancelled, self._timeline.period):
                yield from self._cover(day, entries[:, day])
            for line, row in enumerate(until(cancelled, entries)):
                yield from self.of_driver(line, row)

        return nsmallest(MOST_LISTED, every(), key=lambda violation: violation.date)

    def of_driver(self, line: int, entries: Ints) -> Iterator[Violation]:
        """Those that touch the period."""
        diary, period, name = self._diary(line, entries), self._timeline.period, self._draft.names[line]
        for rule in self._draft.problem.book.rules:
            for breach in rule.check(diary):
                if period.start - breach.days < breach.day < period.stop:
                    self.cases[rule.name] += 1
                    when = self._timeline.date_of(breach.day)
                    yield Violation(Fault.of(rule.name), rule.name, when, breach.words, breach.duty, name)
        overnight = (
            joint.rest
            for joint in diary.joints
            if joint.days_apart == 1
            and joint.rest is not None
            and period.start - 1 <= joint.day < period.stop
        )
        earlier = () if self.shortest_rest is None else (self.shortest_rest,)
        self.shortest_rest = min((*overnight, *earlier), default=None)

    def checks(self) -> list[RuleCheck]:
        problem = self._draft.problem
        rules = (rule_check(rule, problem.table, self.cases[rule.name]) for rule in problem.book.rules)
        return [
            cover_check(self.cases[COVER]),
            *rules,
            *unknown_qualifications(problem.table, problem.book.members),
        ]

    def _diary(self, line: int, entries: Ints) -> Diary:
        clock = self._timeline.clock
        return Diary(
            duties=[self._duties[entry] for entry in entries.tolist()],
            off=((entries < 0) & (entries != RESERVE)).tolist(),
            real_time=clock.real if clock.changes else unchanging_time,
            excused=frozenset(np.flatnonzero((entries == ABSENT) | (entries == RELEASED)).tolist()),
            absent=frozenset(np.flatnonzero(entries == ABSENT).tolist()),
            member=self._draft.members[line],
            reserve_paid=self._draft.problem.book.reserve_paid,
        )

    def _cover(self, day: int, entries: Ints) -> Iterator[Violation]:
        due, when = self._timeline.due(day), self._timeline.date_of(day)
        drivers = np.bincount(entries[entries >= 0], minlength=len(self._duties))
        at_work = int(((entries != OFF) & (entries != ABSENT)).sum())
        why = f": {len(due)} duties run and {at_work} drivers are at work" if at_work < len(due) else ""
        for number in due[drivers[due] != 1].tolist():
            duty, count = self._timeline.duties[number].id, drivers[number]
            words = f"{count} drivers work duty {duty}" if count else f"nobody works duty {duty}{why}"
            self.cases[COVER] += 1
            yield Violation(Fault.DUTY_DOUBLED if count else Fault.DUTY_OPEN, COVER, when, words, duty)
