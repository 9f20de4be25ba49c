"""What a planner could change: for a problem with no rotation, and after a time-out."""

from collections.abc import Iterator
from dataclasses import replace

from pattern_service.limits import LIMITS
from pattern_service.model.options import Options, Order, Strategy
from pattern_service.model.problem import Problem
from pattern_service.model.relaxations import loosened, without
from pattern_service.model.results import Rule
from pattern_service.model.rules import Family
from pattern_service.model.wording import counted

Changes = Iterator[tuple[Rule, Problem]]
"""Each change, and the problem with it made. The mildest comes first."""


def easings(problem: Problem, rule: Rule) -> Changes:
    yield from loosened(problem, rule)
    if rule.field == "rotation.drivers":
        yield from _longer_cycles(problem)
    dropping = Rule(rule.field, f"dropping {rule.description}", f"lifting the rule of {rule.words}")
    yield dropping, without(problem, [rule.field])


def _longer_cycles(problem: Problem) -> Changes:
    """Where all drivers work one cycle, with a week for each, more drivers need more weeks."""
    rules = problem.rotation
    if rules.max_subcycles == 1 and rules.drivers == rules.max_weeks:
        for weeks in range(rules.max_weeks + 1, min(rules.max_weeks + 3, LIMITS["max_cycle_weeks"]) + 1):
            changed = replace(problem, rotation=replace(rules, drivers=weeks, max_weeks=weeks))
            yield Rule("rotation.drivers", f"max_weeks = {weeks}"), changed


def other_crew(problem: Problem, changed: Problem, drivers: int) -> Rule:
    """The remedy of a crew that was found for the `changed` problem."""
    more = drivers - (problem.rotation.drivers or 0)
    words, settings = (
        counted(abs(more), "more driver" if more > 0 else "fewer driver"),
        f"drivers = {drivers}",
    )
    if (weeks := changed.rotation.max_weeks) != problem.rotation.max_weeks:
        words, settings = f"{words}, in a cycle of {weeks} weeks", f"{settings}, max_weeks = {weeks}"
    return Rule("rotation.drivers", f"{words} ({settings})", words)


def other_patterns(problem: Problem) -> Changes:
    """Those that take no day off from anyone come first."""
    patterns = problem.patterns
    named = patterns.rule not in (Family.ANY, Family.LISTED)
    days_off = patterns.days_off or (2,)
    anything = replace(patterns, rule=Family.ANY, listed=(), days_off=())
    choices = []
    if named and patterns.rule != Family.TWO_DAYS_OFF:
        rule = Rule("patterns.rule", 'rule = "two-days-off"', "days off on any days of the week")
        choices.append((rule, replace(patterns, rule=Family.TWO_DAYS_OFF)))
    if named and len(problem.shifts) > 1:
        words = "weeks that mix shifts, with as many days off as now"
        rule = Rule("patterns.rule", f'rule = "any", days_off = {list(days_off)}', words)
        choices.append((rule, replace(anything, days_off=days_off)))
    if named or (patterns.rule == Family.ANY and patterns.days_off):
        for count in *range(max(days_off) + 1, 7), *[min(days_off) - 1] * (min(days_off) > 1):
            counts, words = sorted([*days_off, count]), f"some weeks with {counted(count, 'day')} off"
            rule = Rule("patterns.days_off", f"days_off = {counts}", words)
            choices.append((rule, replace(patterns, days_off=tuple(counts))))
    if patterns != anything:
        words = "any week that keeps the sequence rules, however few days off it has"
        unlisted = ", with no days_off" * bool(patterns.days_off) + ", with none listed" * bool(
            patterns.listed
        )
        choices.append((Rule("patterns.rule", f'rule = "any"{unlisted}', words), anything))
    return ((rule, replace(problem, patterns=choice)) for rule, choice in choices)


def next_step(problem: Problem, options: Options, time_would_help: bool) -> str:
    """After a time-out. It names what makes this search hard, and promises nothing."""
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
