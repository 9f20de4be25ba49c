"""Why a problem has no rotation: a smallest set of rules that conflict, and what would help.

Each stage has a small allowance of work. Wherever one stops, what it has found so far is true.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ortools.sat.python.cp_model import CpModel, LinearExpr

from pattern_service.model.advice import Changes, easings, other_crew, other_patterns
from pattern_service.model.breaches import breaches
from pattern_service.model.problem import Problem
from pattern_service.model.relaxations import rules_of, without
from pattern_service.model.results import Conflict, Rule
from pattern_service.model.rotation import Rotation
from pattern_service.solver.crew import CrewSearch
from pattern_service.solver.instance import Instance
from pattern_service.solver.ordering import Ordering
from pattern_service.solver.sat import solve
from pattern_service.solver.table import lazy_table
from pattern_service.solver.watch import SECOND, TimedOut, Undecided, Watch
from service_kit.errors import LimitExceeded

WORK_IN_ALL, WORK_FOR_DELETION, WORK_PER_TRIAL = SECOND * 7 // 10, SECOND * 3 // 10, SECOND // 7
SLOW_TRIALS = 5
"""Trials that must group a crew in a large network get this many times the work."""
MOST_HITTING_SETS, WORK_PER_LINK = 60, 16


def explain_conflict(instance: Instance, remedies: bool = True) -> Conflict:
    """For a problem that is proved infeasible. If time runs out, the best explanation so far stands."""
    watch, scale = (
        instance.watch,
        SLOW_TRIALS if instance.is_large and instance.rules.max_subcycles != 1 else 1,
    )
    explanation = _Explanation(instance.problem, watch, scale * WORK_PER_TRIAL)
    with suppress(TimedOut, Undecided), watch.allowance(scale * WORK_IN_ALL):
        with watch.allowance(scale * WORK_FOR_DELETION if remedies else math.inf):
            explanation.delete_needless_rules()
        if remedies:
            explanation.find_remedies()
        explanation.find_smallest()
    return explanation.conflict


def _some_rotation(problem: Problem, watch: Watch, work: int) -> Rotation | None:
    """One with the fewest drivers found. None is a proof; Undecided says that the work ran out."""
    with suppress(LimitExceeded), watch.allowance(work):
        instance = Instance(problem, watch, most_links=work // WORK_PER_LINK)
        crew = CrewSearch(instance, lazy_table(instance)).smallest()
        return Ordering(instance).rotation(crew.witness) if crew else None
    raise Undecided


def _is_to_the_patterns(remedy: Rule) -> bool:
    return remedy.field.startswith("patterns")


class _Explanation:
    def __init__(self, problem: Problem, watch: Watch, work_per_trial: int) -> None:
        # Values play no part in a conflict, and without them the network is smaller.
        self._problem = replace(problem, patterns=replace(problem.patterns, values=()))
        self._watch = watch
        self._some_rotation = partial(_some_rotation, watch=watch, work=work_per_trial)
        self._rules = rules_of(problem)
        self._corrections: list[set[str]] = []
        self._undecided: list[set[str]] = []
        self.conflict = Conflict(tuple(self._rules))

    def delete_needless_rules(self) -> None:
        """The deletion filter: a rule goes if the others still conflict. Whole lists are tried first."""
        fields = [rule.field for rule in reversed(self._rules)]
        lists = [field.removesuffix("1]") for field in fields if field.endswith("[1]")]
        for start in *lists, *fields:
            others = tuple(rule for rule in self.conflict.rules if not rule.field.startswith(start))
            if others != self.conflict.rules and self._conflicts(others):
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
        """A rule whose easing alone helps is in every conflict, so any one of them will do to look in.

        The crew and the patterns come first, and last the rules on subcycles, whose trials are slowest.
        Each turn may take half of the work that is left.
        """
        rules = sorted(self.conflict.rules, key=lambda rule: not rule.field.startswith("sequence"))
        crew = [easings(self._problem, rule) for rule in rules if rule.field == "rotation.drivers"]
        others = [easings(self._problem, rule) for rule in rules if rule.field != "rotation.drivers"]
        for changes in *crew, other_patterns(self._problem), *others:
            with suppress(LimitExceeded), self._watch.allowance(self._watch.work_left / 2):
                self._add_first_that_helps(changes)

    def _add_first_that_helps(self, changes: Changes) -> None:
        for remedy, changed in changes:
            with suppress(Undecided):
                if rotation := self._some_rotation(changed):
                    if remedy.field == "rotation.drivers":
                        remedy = other_crew(self._problem, changed, rotation.drivers)
                    remedies = sorted((*self.conflict.remedies, remedy), key=_is_to_the_patterns)
                    self.conflict = replace(self.conflict, remedies=tuple(remedies))
                    self._learn_from(rotation)
                    return

    def _conflicts(self, rules: Iterable[Rule]) -> bool:
        dropped = {rule.field for rule in self._rules} - {rule.field for rule in rules}
        try:
            rotation = self._some_rotation(without(self._problem, dropped))
        except Undecided:
            self._undecided.append(dropped)
            return False
        if rotation:
            self._learn_from(rotation)
        return rotation is None

    def _learn_from(self, rotation: Rotation) -> None:
        """A rotation of other patterns says nothing about which rules conflict under these."""
        broken = {breach.field for breach in breaches(self._problem, rotation, self._watch.check)}
        if "patterns" not in broken:
            self._corrections.append(broken)

    def _smallest_hitting_set(self, sets: list[set[str]]) -> tuple[Rule, ...]:
        model = CpModel()
        chosen = {rule.field: model.new_bool_var("") for rule in self._rules}
        for fields in sets:
            model.add_bool_or([chosen[field] for field in sorted(fields)])
        model.minimize(LinearExpr.sum(list(chosen.values())))
        solution, complete, _ = solve(model, self._watch, math.inf)
        if solution is None or not complete:
            raise Undecided
        return tuple(rule for at, rule in enumerate(self._rules) if solution[at])
