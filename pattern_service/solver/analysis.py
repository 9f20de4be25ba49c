"""The entry point for a problem's deduced parameters."""

from dataclasses import replace

from pattern_service.model.advice import next_step
from pattern_service.model.options import Options
from pattern_service.model.problem import Problem
from pattern_service.model.results import Analysis, End, Outcome
from pattern_service.solver.conflict import explain_conflict
from pattern_service.solver.crew import CrewSearch
from pattern_service.solver.instance import Instance
from pattern_service.solver.search import choose_strategy
from pattern_service.solver.table import lazy_table
from pattern_service.solver.watch import TimedOut, Undecided, Watch


def analyze(problem: Problem, watch: Watch) -> Analysis | End:
    try:
        instance = Instance(problem, watch)
        if (crew := CrewSearch(instance, lazy_table(instance)).smallest()) is None:
            return End(Outcome.INFEASIBLE, explain_conflict(instance))
        judge, parameters = crew.judge, crew.judge.parameters
        return Analysis(
            drivers=judge.drivers,
            drivers_lower_bound=crew.lower_bound,
            pattern_caps=parameters.pattern_caps,
            max_drivers_per_pattern=parameters.max_per_pattern,
            min_patterns=parameters.min_patterns[0],
            min_patterns_proved=parameters.min_patterns[1],
            max_subcycles=parameters.max_subcycles,
            value_bound=judge.value_bound,
            default_strategy=choose_strategy(judge, Options()).value,
            drivers_reason=_why_so_many(problem, judge.drivers, crew.lower_bound, watch),
        )
    except (TimedOut, Undecided) as stop:
        advice = next_step(problem, Options(), time_would_help=isinstance(stop, TimedOut))
        return End(Outcome.TIMED_OUT, next_step=advice)


def _why_so_many(problem: Problem, drivers: int, lower_bound: int, watch: Watch) -> str:
    """Names the rules that shut out the largest crew that is known to be too small."""
    if drivers == problem.formula_drivers:
        return ""
    if problem.rotation.drivers:
        return "The problem gives the crew."
    doubt = f"Whether {lower_bound} to {drivers - 1} drivers could do was not settled." * (
        lower_bound < drivers
    )
    if lower_bound == problem.formula_drivers:
        return doubt
    smaller = replace(problem, rotation=replace(problem.rotation, drivers=lower_bound - 1))
    conflict = explain_conflict(Instance(smaller, watch), remedies=False)
    rules = [rule.description for rule in conflict.rules if rule.field != "rotation.drivers"]
    cause = f"keep {' and '.join(rules)}" if rules else "cover every day's demand with the valid patterns"
    return f"The formula only counts days, and {lower_bound - 1} drivers cannot {cause}. {doubt}".strip()
