"""The rules for the days off: the default ones, and how the work rules tighten them."""

from collections.abc import Iterable

from fairrota.v1 import problem_pb2 as pb
from service_kit.fields import require
from tasklist_service.model.duties import OFF, Duty
from tasklist_service.planning.demand.counting import Demand, rested_shares
from tasklist_service.planning.demand.crew import rule_of
from tasklist_service.planning.demand.spares import WorkingWeek
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.max_days_in_a_row import MaxDaysInARow
from tasklist_service.rules.hard.max_weekends_worked import MaxWeekendsWorked

DAYS_OFF, MAX_WEEKS, DAYS_IN_A_ROW = 2, 8, 6
ONLY_SHIFT = "day"


def rules_for(given: pb.PatternProblem | None, book: Rulebook) -> pb.PatternProblem:
    """The given rules or the default ones, with no longer block of work than the work rules allow."""
    rules = pb.PatternProblem(
        patterns=pb.PatternRules(rule=pb.PATTERN_RULE_TWO_DAYS_OFF),
        rotation=pb.RotationRules(max_weeks=MAX_WEEKS, weekend_off=True),
        sequence=pb.SequenceRules(work_days=pb.BlockRange(min=1, max=DAYS_IN_A_ROW)),
    )
    if given is not None:
        rules.CopyFrom(given)
    if rule := rule_of(book, MaxDaysInARow):
        most, block = rule.max_days_in_a_row, rules.sequence.work_days
        clash = f"is under the shortest block of {block.min} working days that the days off allow"
        require(most >= block.min, "rules.max_days_in_a_row", clash)
        block.max = min(most, block.max or most)
        # A week with the weekend off needs further days off to break up Monday to Friday.
        if given is None and (further := 5 // (most + 1)):
            rules.patterns.days_off.extend(range(DAYS_OFF, DAYS_OFF + further + 1))
    return rules


def may_move(book: Rulebook) -> bool:
    """Whether the search has anything to gain by changing the days off."""
    return not book.hours_only or any(rule.concerns_days_off for rule in book.rules)


def newcomers_rules(book: Rulebook) -> pb.PatternProblem:
    """For drivers who join a rotation. A named family would keep them at home on days that lack nobody."""
    rules = rules_for(None, book)
    rules.patterns.rule = pb.PATTERN_RULE_ANY
    rules.patterns.days_off[:] = rules.patterns.days_off[:] or [DAYS_OFF]
    return rules


def only_shift(rules: pb.PatternProblem) -> str:
    """Rules may name the only shift, so duties without one take their name for it."""
    return rules.demand[0].shift if len(rules.demand) == 1 else ONLY_SHIFT


def unrested_changes(duties: Iterable[Duty], book: Rulebook, *, by_default: bool) -> list[tuple[str, str]]:
    """The changes of shift overnight to forbid, as no handing out of duties could mend them.

    They are those for which no two duties allow the rest; by the default rules, those for which most do not.
    """
    shares = rested_shares(duties, book.rest.min_rest_minutes)
    return [shifts for shifts, rested in shares if rested == 0 or (by_default and rested < 0.5)]


def write_demand(demand: Demand) -> list[pb.ShiftDemand]:
    return [pb.ShiftDemand(shift=shift, drivers=row) for shift, row in demand.items()]


def problem_of(
    rules: pb.PatternProblem,
    demand: Demand,
    forbidden: Iterable[tuple[str, str]] = (),
    drivers: int | None = None,
) -> pb.PatternProblem:
    problem = pb.PatternProblem(
        demand=write_demand(demand), patterns=rules.patterns, rotation=rules.rotation, sequence=rules.sequence
    )
    problem.sequence.forbidden.extend(pb.ForbiddenSequence(days=shifts) for shifts in forbidden)
    if drivers:
        problem.rotation.drivers = drivers
    return problem


def working_week(rules: pb.PatternProblem, book: Rulebook) -> WorkingWeek:
    patterns = rules.patterns
    listed = [[day for day in each.days if day != OFF] for each in patterns.listed]
    worked = [
        7 * len(days) / (len(each.days) or 1) for days, each in zip(listed, patterns.listed, strict=True)
    ]
    is_any = patterns.rule == pb.PATTERN_RULE_ANY
    if patterns.rule:
        worked += [7 - off for off in patterns.days_off or ([0, DAYS_OFF] if is_any else [DAYS_OFF])]
    # Values out of range are for the pattern service to refuse.
    worked = [min(7, max(1, days)) for days in worked] or [7]
    mixes_shifts = is_any or any(len(set(days)) > 1 for days in listed)
    alternate = patterns.rule == pb.PATTERN_RULE_ALTERNATE_WEEKENDS
    least = 0.5 if alternate else rules.rotation.weekend_off / max_weeks(rules)
    weekends_off = 1.0 if rule_of(book, MaxWeekendsWorked) else least
    return WorkingWeek(min(worked), max(worked), mixes_shifts, weekends_off, least)


def max_weeks(rules: pb.PatternProblem) -> int:
    return rules.rotation.max_weeks if rules.rotation.max_weeks > 0 else MAX_WEEKS
