"""The entry point for an analysis: the crew of a problem, and what the chapter deduces from it."""

from dataclasses import replace

from pattern_service.model.advice.remedies import next_step
from pattern_service.model.options import Options
from pattern_service.model.problem import Problem
from pattern_service.model.results import Analysis, End, Outcome
from pattern_service.solver.conflict import explain_conflict
from pattern_service.solver.crew.search import CrewSearch
from pattern_service.solver.enumeration.table import lazy_table
from pattern_service.solver.instance import Instance
from pattern_service.solver.parameters import Parameters
from pattern_service.solver.search import choose_strategy
from pattern_service.solver.watch import TimedOut, Undecided, Watch


def analyze(problem: Problem, watch: Watch, parameters: Parameters | None = None) -> Analysis | End:
    """Find the crew and its deduced figures, or else say why there are none."""
    try:
        instance = Instance(problem, parameters or Parameters(), watch)
        crew = CrewSearch(instance, lazy_table(instance)).smallest()
        if crew is None:
            return End(Outcome.INFEASIBLE, explain_conflict(instance))
        judge = crew.judge
        pattern_caps = judge.deduced.pattern_caps
        min_patterns, min_patterns_proved = judge.deduced.min_patterns
        return Analysis(
            drivers=judge.drivers,
            drivers_lower_bound=crew.lower_bound,
            pattern_caps=pattern_caps,
            max_drivers_per_pattern=judge.deduced.max_per_pattern,
            min_patterns=min_patterns,
            min_patterns_proved=min_patterns_proved,
            max_subcycles=judge.deduced.max_subcycles,
            value_bound=judge.value_bound,
            default_strategy=choose_strategy(judge, Options()).value,
            drivers_reason=_why_so_many(instance, judge.drivers, crew.lower_bound),
        )
    except (TimedOut, Undecided) as stop:
        advice = next_step(problem, Options(), time_would_help=isinstance(stop, TimedOut))
        return End(Outcome.TIMED_OUT, next_step=advice)


def _why_so_many(instance: Instance, drivers: int, lower_bound: int) -> str:
    """Name the rules that shut out the largest crew that is known to be too small."""
    problem = instance.problem
    if drivers == problem.formula_drivers:
        return ""
    if problem.rotation.drivers:
        return "The problem gives the crew."
    sentences = []
    if lower_bound != problem.formula_drivers:
        too_few = lower_bound - 1
        smaller = replace(problem, rotation=replace(problem.rotation, drivers=too_few))
        conflict = explain_conflict(Instance(smaller, instance.parameters, instance.watch), remedies=False)
        rules = [rule.description for rule in conflict.rules if rule.field != "rotation.drivers"]
        cause = f"keep {' and '.join(rules)}" if rules else "cover every day's demand with the valid patterns"
        sentences.append(f"The formula only counts days, and {too_few} drivers cannot {cause}.")
    if lower_bound < drivers:
        sentences.append(f"Whether {lower_bound} to {drivers - 1} drivers could do was not settled.")
    return " ".join(sentences)
