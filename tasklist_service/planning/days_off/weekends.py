"""Rules for the days off under which every rotation keeps `max_weekends_worked`.

The pattern service has no such rule. These ask more than it does, and so may take more drivers.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product

from tasklist_service.model.duties import OFF
from tasklist_service.planning.days_off.problem import WEEKEND, DaysOffProblem, Demand, Family, Pattern
from tasklist_service.planning.days_off.rules import USUAL_DAYS_OFF, rule_of
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.max_weekends_worked import MaxWeekendsWorked

# The patterns multiply with each weekend worked, and the pattern service slows with their number.
MOST_WEEKENDS_WORKED = 2
MOST_WEEKS = 8
MOST_SHIFTS = 4


def keeping_weekends(rules: DaysOffProblem, demand: Demand, book: Rulebook) -> Iterator[DaysOffProblem]:
    """Yields stricter problems, those that take the fewest drivers first; none if `rules` are enough."""
    rule = rule_of(book, MaxWeekendsWorked)
    has_weekend_work = any(row[day] for row in demand.values() for day in WEEKEND)
    if rule is None or not has_weekend_work:
        return
    problem = rules.with_demand(demand)
    worked, weeks = rule.max_weekends_worked, rule.weekends_in
    weekends_off = weeks - worked

    if weekends_off > 1 and _can_list_patterns(rules, demand, rule):
        listed = tuple(_patterns_with_weekends_off_last(demand, worked, weeks))
        if listed:
            yield replace(problem, patterns=replace(rules.patterns, family=Family.NONE, listed=listed))

    # One weekend off in each subcycle of at most s weeks gives k in any k * s weeks.
    if weekends_off > 0 and weeks % weekends_off == 0:
        max_weeks = min(rules.max_weeks, weeks // weekends_off)
        short_subcycles = replace(rules.rotation, weekend_off=True, max_weeks=max_weeks)
        if short_subcycles != rules.rotation:
            yield replace(problem, rotation=short_subcycles)


def _can_list_patterns(rules: DaysOffProblem, demand: Demand, rule: MaxWeekendsWorked) -> bool:
    patterns = rules.patterns
    return (
        patterns.family == Family.TWO_DAYS_OFF
        and set(patterns.days_off) <= {USUAL_DAYS_OFF}
        and not patterns.listed
        and rule.max_weekends_worked <= MOST_WEEKENDS_WORKED
        and rule.weekends_in <= min(MOST_WEEKS, rules.max_weeks)
        and len(demand) <= MOST_SHIFTS
    )


def _patterns_with_weekends_off_last(demand: Demand, worked: int, weeks: int) -> Iterator[Pattern]:
    """Yields patterns of `weeks` weeks that, in any order, work at most `worked` of any `weeks` weekends."""
    for shift, row in demand.items():
        closed = {day for day in range(7) if not row[day]}
        valid = [off for off in combinations(range(7), USUAL_DAYS_OFF) if closed <= set(off)]
        # All but one of the weeks have their days off in a row, which keeps the patterns few.
        in_a_row = [off for off in valid if off[1] - off[0] == 1]
        weekend = [off for off in valid if off == WEEKEND]
        choices_by_week = [in_a_row] * (worked - 1) + [valid] + [weekend] * (weeks - worked)
        for days_off in product(*choices_by_week):
            yield Pattern(tuple(OFF if day in off else shift for off in days_off for day in range(7)))
