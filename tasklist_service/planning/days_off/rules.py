"""The default rules for the days off, and how the work rules tighten any such rules."""

from dataclasses import replace
from typing import TypeVar

from service_kit.fields import require
from tasklist_service.planning.days_off.problem import (
    DEFAULT_MAX_WEEKS,
    BlockRange,
    DaysOffProblem,
    Family,
    RotationRules,
    SequenceRules,
    ValidPatterns,
)
from tasklist_service.rules.base import Rule
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.max_days_in_a_row import MaxDaysInARow

R = TypeVar("R", bound=Rule)

USUAL_DAYS_OFF = 2
DEFAULT_RULES = DaysOffProblem(
    patterns=ValidPatterns(Family.TWO_DAYS_OFF),
    rotation=RotationRules(max_weeks=DEFAULT_MAX_WEEKS, weekend_off=True),
    sequence=SequenceRules(work_days=BlockRange(1, 6)),
)
DEFAULT_SHIFT = "day"


def rule_of(book: Rulebook, kind: type[R]) -> R | None:
    """The book's work rule of this kind, if it has one."""
    return next((rule for rule in book.rules if isinstance(rule, kind)), None)


def days_off_rules(given: DaysOffProblem | None, book: Rulebook) -> DaysOffProblem:
    """The given rules or the default ones, with no longer block of work than the work rules allow."""
    rules = given or DEFAULT_RULES
    rule = rule_of(book, MaxDaysInARow)
    if rule is None:
        return rules

    most = rule.max_days_in_a_row
    block = rules.sequence.work_days or BlockRange()
    clash = f"is under the shortest block of {block.least} working days that the days off allow"
    require(most >= block.least, "rules.max_days_in_a_row", clash)
    block = replace(block, most=min(most, block.most or most))
    rules = replace(rules, sequence=replace(rules.sequence, work_days=block))

    # A week with the weekend off needs further days off to break up Monday to Friday.
    further = 5 // (most + 1)
    if given is None and further:
        rules = rules.with_days_off(range(USUAL_DAYS_OFF, USUAL_DAYS_OFF + further + 1))
    return rules


def rules_for_added_drivers(book: Rulebook) -> DaysOffProblem:
    """The rules for drivers who join an earlier rotation.

    They may work any week, because a named family would keep them at home on the days that lack nobody.
    """
    rules = days_off_rules(None, book)
    days_off = rules.patterns.days_off or (USUAL_DAYS_OFF,)
    return replace(rules, patterns=ValidPatterns(Family.ANY, days_off))


def only_shift(rules: DaysOffProblem) -> str:
    """The shift of duties that name none. Rules for a single shift may refer to it, so they name it."""
    return rules.demand[0].shift if len(rules.demand) == 1 else DEFAULT_SHIFT
