"""Which rules were checked, and what came of each."""

from dataclasses import dataclass
from enum import Enum

from tasklist_service.model.duties import DutyTable
from tasklist_service.rules.base import Rule

COVER = "cover"


class Verdict(Enum):
    KEPT = 1
    BROKEN = 2
    NOT_CHECKED = 3


@dataclass(frozen=True)
class RuleCheck:
    """`unchecked` says why the rule could not be checked everywhere."""

    name: str
    words: str
    cases: int = 0
    unchecked: str = ""

    @property
    def verdict(self) -> Verdict:
        if self.cases:
            return Verdict.BROKEN
        return Verdict.NOT_CHECKED if self.unchecked else Verdict.KEPT


def cover_check(cases: int = 0, unchecked: str = "") -> RuleCheck:
    return RuleCheck(COVER, "Every duty is worked once on each of its days", cases, unchecked)


def rule_check(rule: Rule, table: DutyTable, cases: int) -> RuleCheck:
    untimed = sum(duty.start is None for duty in table.duties) if rule.needs_times else 0
    which = "the" if untimed == len(table.duties) else f"{untimed} of the {len(table.duties)}"
    return RuleCheck(rule.name, rule.words, cases, f"{which} duties have no start and end" if untimed else "")
