"""Suggests what a planner could change, for a problem with no rotation and after a time-out."""

from collections.abc import Iterator
from dataclasses import replace

from pattern_service.limits import LIMITS
from pattern_service.model.advice.settings import loosened, without
from pattern_service.model.advice.wording import counted
from pattern_service.model.options import Options, Order, Strategy
from pattern_service.model.problem import Problem
from pattern_service.model.results import RuleReference
from pattern_service.model.rules import Family

Changes = Iterator[tuple[RuleReference, Problem]]
"""Each change, and the problem with it made. The mildest comes first."""


def easings(problem: Problem, rule: RuleReference) -> Changes:
    """Give the changes to one rule: looser settings, and last of all dropping it."""
    yield from loosened(problem, rule)
    if rule.field == "rotation.drivers":
        yield from _longer_cycles(problem)
    dropping = RuleReference(rule.field, f"dropping {rule.description}", f"lifting the rule of {rule.words}")
    yield dropping, without(problem, [rule.field])


def _longer_cycles(problem: Problem) -> Changes:
    """Where all drivers work one cycle, with a week for each, more drivers need more weeks."""
    rules = problem.rotation
    if rules.max_subcycles == 1 and rules.drivers == rules.max_weeks:
        for weeks in range(rules.max_weeks + 1, min(rules.max_weeks + 3, LIMITS["max_cycle_weeks"]) + 1):
            changed = replace(problem, rotation=replace(rules, drivers=weeks, max_weeks=weeks))
            yield RuleReference("rotation.drivers", f"max_weeks = {weeks}"), changed


def other_crew(problem: Problem, changed: Problem, drivers: int) -> RuleReference:
    """Word the remedy of a crew that was found for the `changed` problem."""
    more = drivers - (problem.rotation.drivers or 0)
    words = counted(abs(more), "more driver" if more > 0 else "fewer driver")
    settings = f"drivers = {drivers}"
    weeks = changed.rotation.max_weeks
    if weeks != problem.rotation.max_weeks:
        words += f", in a cycle of {weeks} weeks"
        settings += f", max_weeks = {weeks}"
    return RuleReference("rotation.drivers", f"{words} ({settings})", words)


def other_patterns(problem: Problem) -> Changes:
    """Give the changes to the valid patterns, first those that take no day off from anyone."""
    patterns = problem.patterns
    named = patterns.rule not in (Family.ANY, Family.LISTED)
    days_off = patterns.days_off or (2,)
    anything = replace(patterns, rule=Family.ANY, listed=(), days_off=())
    choices = []
    if named and patterns.rule != Family.TWO_DAYS_OFF:
        rule = RuleReference("patterns.rule", 'rule = "two-days-off"', "days off on any days of the week")
        choices.append((rule, replace(patterns, rule=Family.TWO_DAYS_OFF)))
    if named and len(problem.shifts) > 1:
        words = "weeks that mix shifts, with as many days off as now"
        rule = RuleReference("patterns.rule", f'rule = "any", days_off = {list(days_off)}', words)
        choices.append((rule, replace(anything, days_off=days_off)))
    if named or (patterns.rule == Family.ANY and patterns.days_off):
        other_counts = list(range(max(days_off) + 1, 7))
        if min(days_off) > 1:
            other_counts.append(min(days_off) - 1)
        for count in other_counts:
            counts = sorted([*days_off, count])
            words = f"some weeks with {counted(count, 'day')} off"
            rule = RuleReference("patterns.days_off", f"days_off = {counts}", words)
            choices.append((rule, replace(patterns, days_off=tuple(counts))))
    if patterns != anything:
        words = "any week that keeps the sequence rules, however few days off it has"
        setting = 'rule = "any"'
        if patterns.days_off:
            setting += ", with no days_off"
        if patterns.listed:
            setting += ", with none listed"
        choices.append((RuleReference("patterns.rule", setting, words), anything))
    return ((rule, replace(problem, patterns=choice)) for rule, choice in choices)


def next_step(problem: Problem, options: Options, time_would_help: bool) -> str:
    """Say what to try after a time-out. It names what makes this search hard, and promises nothing."""
    rules = problem.rotation
    easier = {
        "use Strategy 2, which does not try every decomposition": options.strategy == Strategy.ENUMERATE,
        "ask for the default order": options.order != Order.FEWEST_SUBCYCLES,
        "allow more subcycles (max_subcycles)": (rules.max_subcycles or 0) > 1,
        "allow spare drivers (exact_cover = false)": rules.exact_cover,
        "drop the bound on the weekend gap (max_weekend_gap)": rules.max_weekend_gap is not None,
        "drop the bound on the horizon (max_horizon_weeks)": rules.max_horizon_weeks is not None,
        "give a crew with a few drivers to spare (drivers)": not rules.exact_cover,
    }
    steps = "; or ".join(step for step, applies in easier.items() if applies)
    if time_would_help:
        return f"Allow more time, or make the search easier: {steps}."
    return f"More time would not help, so make the search easier: {steps}."
