"""Rules for the days off under which every rotation keeps `max_weekends_worked`.

The pattern service has no such rule. These ask more than it does, and so may take more drivers.
"""

from collections.abc import Iterator
from itertools import chain, combinations, product

from fairrota.v1 import problem_pb2 as pb
from tasklist_service.model.duties import OFF
from tasklist_service.planning.demand.counting import Demand
from tasklist_service.planning.demand.crew import rule_of
from tasklist_service.planning.demand.days_off import DAYS_OFF, max_weeks, problem_of
from tasklist_service.planning.demand.spares import WEEKEND
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.max_weekends_worked import MaxWeekendsWorked

# The patterns multiply with each weekend worked, and the pattern service slows with their number.
MOST_WORKED, MOST_WEEKS, MOST_SHIFTS = 2, 8, 4


def keeping_weekends(rules: pb.PatternProblem, demand: Demand, book: Rulebook) -> Iterator[pb.PatternProblem]:
    """Those that take the fewest drivers first; none where the given rules already keep it."""
    rule = rule_of(book, MaxWeekendsWorked)
    if not rule or not any(row[day] for row in demand.values() for day in WEEKEND):
        return
    worked, weeks = rule.max_weekends_worked, rule.weekends_in
    if weeks - worked > 1 and _can_list(rules, demand, rule):
        listed = problem_of(rules, demand)
        listed.patterns.ClearField("rule")
        listed.patterns.listed.extend(_patterns(demand, worked, weeks))
        if listed.patterns.listed:
            yield listed
    # One weekend off in each subcycle of at most s weeks gives k in any k * s.
    if weeks > worked and weeks % (weeks - worked) == 0:
        short = problem_of(rules, demand)
        short.rotation.weekend_off = True
        short.rotation.max_weeks = min(max_weeks(rules), weeks // (weeks - worked))
        if short.rotation != rules.rotation:
            yield short


def _can_list(rules: pb.PatternProblem, demand: Demand, rule: MaxWeekendsWorked) -> bool:
    patterns = rules.patterns
    return (
        patterns.rule == pb.PATTERN_RULE_TWO_DAYS_OFF
        and set(patterns.days_off) <= {DAYS_OFF}
        and not patterns.listed
        and rule.max_weekends_worked <= MOST_WORKED
        and rule.weekends_in <= min(MOST_WEEKS, max_weeks(rules))
        and len(demand) <= MOST_SHIFTS
    )


def _patterns(demand: Demand, worked: int, weeks: int) -> Iterator[pb.Pattern]:
    """Each has its weekends off last, so in any order they have as many in any so many weeks."""
    for shift, row in demand.items():
        closed = {day for day in range(7) if not row[day]}
        valid = [off for off in combinations(range(7), DAYS_OFF) if closed <= set(off)]
        # All but one of the weeks have their days off in a row, which keeps the patterns few.
        paired = [off for off in valid if off[1] - off[0] == 1]
        weekend = [off for off in valid if off == WEEKEND]
        for days_off in product(*[paired] * (worked - 1), valid, *[weekend] * (weeks - worked)):
            cells = ([OFF if day in off else shift for day in range(7)] for off in days_off)
            yield pb.Pattern(days=chain.from_iterable(cells))
