"""What a check finds, in a roster or on real dates: each broken case, and what came of each rule."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import Enum
from typing import Self

from tasklist_service.model.duties import Duty
from tasklist_service.rules.base import Breach
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.cover import COVER, COVER_WORDS
from tasklist_service.rules.hard.qualifications import Qualifications

# Beyond so many, cases are only counted.
MOST_LISTED = 10_000


class Fault(Enum):
    """The sort of a case, numbered as WorkRule in the contract, which names only the oldest rules."""

    DUTY_OPEN = 1
    DUTY_DOUBLED = 2
    DUTY_UNKNOWN = 3
    REST = 4
    WEEK_HOURS = 5
    OTHER = 6


@dataclass(frozen=True, slots=True)
class Violation:
    """One case of a broken rule. A `cause` adds to its words, but does not make it another case.

    `day` counts from a Monday: that of week 1 in a roster, and the calendar's first on real dates.
    """

    fault: Fault
    rule: str
    day: int
    words: str
    driver: str = ""
    duty: str = ""
    whole_week: bool = False
    cause: str = field(default="", compare=False)

    @classmethod
    def of_breach(cls, rule: str, breach: Breach, day: int, driver: str) -> Self:
        """Return the case of a driver's breach, which falls on `day`."""
        fault = {"rest": Fault.REST, "max_week": Fault.WEEK_HOURS}.get(rule, Fault.OTHER)
        return cls(fault, rule, day, breach.words, driver, breach.duty, breach.whole_week)

    @property
    def date(self) -> date:
        """The date of a case on real dates."""
        return date.fromordinal(self.day + 1)


def calendar_day(when: date) -> int:
    """Return a date as the `day` of a violation."""
    return when.toordinal() - 1


class Verdict(Enum):
    """What came of checking a rule, numbered as RuleOutcome in the contract."""

    KEPT = 1
    BROKEN = 2
    NOT_CHECKED = 3


@dataclass(frozen=True)
class RuleCheck:
    """One rule and its cases. `unchecked` says why it could not be checked everywhere."""

    name: str
    words: str
    cases: int = 0
    unchecked: str = ""

    @property
    def verdict(self) -> Verdict:
        """A rule that could not be checked everywhere is never said to be kept."""
        if self.cases:
            return Verdict.BROKEN
        return Verdict.NOT_CHECKED if self.unchecked else Verdict.KEPT


def rule_checks(
    book: Rulebook,
    duties: Collection[Duty],
    cases: Mapping[str, int],
    without_contract: int = 0,
    unknown_cells: int = 0,
) -> tuple[RuleCheck, ...]:
    """Say what came of cover and of every rule, given the duties that were seen and the cases by rule.

    `without_contract` counts the people who had none, where others have, and `unknown_cells` the days that
    name no duty.
    """
    untimed = sum(duty.start is None for duty in duties)
    which = "the" if untimed == len(duties) else f"{untimed} of the {len(duties)}"
    checks = [RuleCheck(COVER, COVER_WORDS, cases.get(COVER, 0))]
    for rule in book.rules:
        unchecked = ""
        if rule.needs_times and untimed:
            unchecked = f"{which} duties have no start and end"
        elif unknown_cells and not rule.concerns_only_days:
            unchecked = f"{unknown_cells} of the roster's days name no duty of the table"
        elif rule.needs_contracts and without_contract:
            unchecked = f"{without_contract} of the drivers have no contract"
        checks.append(RuleCheck(rule.name, rule.words, cases.get(rule.name, 0), unchecked))
    is_checked = any(isinstance(rule, Qualifications) for rule in book.rules)
    if not is_checked and any(duty.needs for duty in duties):
        checks.append(RuleCheck(Qualifications.name, Qualifications.words, 0, "no crew says who holds what"))
    return tuple(checks)
