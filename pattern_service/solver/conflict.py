"""Why a problem has no rotation: a smallest set of rules that conflict, and what would help."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from ortools.sat.python.cp_model import CpModel, LinearExpr

from pattern_service.model.breaches import breaches
from pattern_service.model.problem import Problem
from pattern_service.model.relaxations import loosened, rules_of, with_more_patterns, without
from pattern_service.model.results import Conflict, Rule
from pattern_service.model.rotation import Rotation
from pattern_service.solver.crew import CrewSearch
from pattern_service.solver.instance import Instance
from pattern_service.solver.ordering import Ordering
from pattern_service.solver.sat import solve
from pattern_service.solver.table import lazy_table
from pattern_service.solver.watch import SECOND, TimedOut, Undecided, Watch
from service_kit.errors import LimitExceeded

WORK_PER_TRIAL = SECOND
MOST_HITTING_SETS = 60


def explain_conflict(problem: Problem, watch: Watch) -> Conflict:
    """For a problem that is proved infeasible. If time runs out, the best explanation so far stands."""
    explanation = _Explanation(problem, watch)
    with suppress(TimedOut):
        explanation.delete_needless_rules()
        explanation.find_remedies()
        explanation.find_smallest()
    return explanation.conflict


def smallest_conflict(problem: Problem, watch: Watch) -> tuple[Rule, ...]:
    """The same without the remedies."""
    explanation = _Explanation(problem, watch)
    with suppress(TimedOut):
        explanation.delete_needless_rules()
        explanation.find_smallest()
    return explanation.conflict.rules


def _some_rotation(problem: Problem, watch: Watch) -> Rotation | None:
    """One with the fewest drivers found. None is a proof; Undecided says that the work ran out."""
    try:
        instance = Instance(problem, watch)
        crew = CrewSearch(instance, lazy_table(instance), WORK_PER_TRIAL).smallest()
    except LimitExceeded as error:
        raise Undecided from error
    return Ordering(instance).rotation(crew.witness) if crew else None


class _Explanation:
    def __init__(self, problem: Problem, watch: Watch) -> None:
        # Values play no part in a conflict, and without them the network is smaller.
        self._problem = replace(problem, patterns=replace(problem.patterns, values=()))
        self._watch = watch
        self._rules = rules_of(problem)
        self._corrections: list[set[str]] = []
        self._undecided: list[set[str]] = []
        self.conflict = Conflict(tuple(self._rules))

    def delete_needless_rules(self) -> None:
        """The deletion filter: a rule goes if the others still conflict."""
        for rule in reversed(self._rules):
            others = tuple(other for other in self.conflict.rules if other != rule)
            if self._conflicts(others):
                self.conflict = Conflict(others)

    def find_smallest(self) -> None:
        """Implicit hitting sets: a conflict holds one of the rules broken by each rotation seen so far."""
        for _ in range(MOST_HITTING_SETS):
            rules = self._smallest_hitting_set([*self._corrections, *self._undecided])
            if len(rules) < len(self.conflict.rules) and self._conflicts(rules):
                self.conflict = replace(self.conflict, rules=rules)
            if len(rules) >= len(self.conflict.rules):
                break
        proved = len(self._smallest_hitting_set(self._corrections)) == len(self.conflict.rules)
        self.conflict = replace(self.conflict, smallest_proved=proved)

    def find_remedies(self) -> None:
        """A rule whose easing alone helps is in every conflict, so any one of them will do to look in."""
        changes = [self._changes(rule) for rule in self.conflict.rules] or [with_more_patterns(self._problem)]
        for remedy in filter(None, map(self._first_that_helps, changes)):
            self.conflict = replace(self.conflict, remedies=(*self.conflict.remedies, remedy))

    def _conflicts(self, rules: Iterable[Rule]) -> bool:
        dropped = {rule.field for rule in self._rules} - {rule.field for rule in rules}
        try:
            rotation = _some_rotation(without(self._problem, dropped), self._watch)
        except Undecided:
            self._undecided.append(dropped)
            return False
        if rotation:
            self._corrections.append({b.field for b in breaches(self._problem, rotation, self._watch.check)})
        return rotation is None

    def _smallest_hitting_set(self, sets: list[set[str]]) -> tuple[Rule, ...]:
        model = CpModel()
        chosen = {rule.field: model.new_bool_var("") for rule in self._rules}
        for fields in sets:
            model.add_bool_or([chosen[field] for field in sorted(fields)])
        model.minimize(LinearExpr.sum(list(chosen.values())))
        solution = solve(model, self._watch, math.inf).solution
        return tuple(rule for at, rule in enumerate(self._rules) if solution is None or solution[at])

    def _changes(self, rule: Rule) -> Iterator[tuple[Rule, Problem]]:
        yield from loosened(self._problem, rule)
        yield Rule(rule.field, f"dropping {rule.description}"), without(self._problem, [rule.field])

    def _first_that_helps(self, changes: Iterator[tuple[Rule, Problem]]) -> Rule | None:
        with suppress(LimitExceeded):
            for remedy, problem in changes:
                with suppress(Undecided):
                    if rotation := _some_rotation(problem, self._watch):
                        self._corrections += [{remedy.field}] * bool(self.conflict.rules)
                        return self._with_crew(remedy, rotation.drivers)
        return None

    def _with_crew(self, remedy: Rule, drivers: int) -> Rule:
        if remedy.field != "rotation.drivers":
            return remedy
        more = drivers - (self._problem.rotation.drivers or 0)
        change = "more" if more > 0 else "fewer"
        words = f"one {change} driver" if abs(more) == 1 else f"{abs(more)} {change} drivers"
        return Rule(remedy.field, f"{words} (drivers = {drivers})")
