"""Explains why a problem has no rotation: a smallest set of rules that conflict, and what would help.

Each stage has a small allowance of work. Wherever one stops, what it has found so far is true.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ortools.sat.python.cp_model import CpModel, LinearExpr

from pattern_service.model.advice.remedies import Changes, easings, other_crew, other_patterns
from pattern_service.model.advice.settings import rules_of, without
from pattern_service.model.breaches import breaches
from pattern_service.model.problem import Problem
from pattern_service.model.results import Conflict, RuleReference
from pattern_service.model.rotation import Rotation
from pattern_service.solver.crew.search import CrewSearch
from pattern_service.solver.enumeration.table import lazy_table
from pattern_service.solver.instance import Instance
from pattern_service.solver.ordering import Ordering
from pattern_service.solver.programs.sat import solve
from pattern_service.solver.watch import TimedOut, Undecided
from service_kit.errors import LimitExceeded


def explain_conflict(instance: Instance, remedies: bool = True) -> Conflict:
    """Explain a problem that is proved infeasible. If time runs out, the best explanation so far stands."""
    watch = instance.watch
    limits = instance.parameters.conflict
    trials_are_slow = instance.is_large and instance.rules.max_subcycles != 1
    scale = limits.slow_trials if trials_are_slow else 1
    explanation = _Explanation(instance, scale * limits.work_per_trial)
    with suppress(TimedOut, Undecided), watch.allowance(scale * limits.work_in_all):
        with watch.allowance(scale * limits.work_for_deletion if remedies else math.inf):
            explanation.delete_needless_rules()
        if remedies:
            explanation.find_remedies()
        explanation.find_smallest()
    return explanation.conflict


class _Explanation:
    """It improves its `conflict` by trials, each of which searches a problem with some rules changed."""

    def __init__(self, instance: Instance, work_per_trial: int) -> None:
        problem = instance.problem
        # Values play no part in a conflict, and without them the network is smaller.
        self._problem = replace(problem, patterns=replace(problem.patterns, values=()))
        self._parameters = instance.parameters
        self._watch = instance.watch
        self._work_per_trial = work_per_trial
        self._rules = rules_of(problem)
        self._corrections: list[set[str]] = []  # sets of rules without which there is a rotation
        self._undecided: list[set[str]] = []  # sets of rules without which there may be one
        self.conflict = Conflict(tuple(self._rules))

    def delete_needless_rules(self) -> None:
        """Drop each rule without which the others still conflict, trying whole lists first.

        This is the deletion filter.
        """
        fields = [rule.field for rule in reversed(self._rules)]
        lists = [field.removesuffix("1]") for field in fields if field.endswith("[1]")]
        for start in *lists, *fields:
            others = tuple(rule for rule in self.conflict.rules if not rule.field.startswith(start))
            if others != self.conflict.rules and self._conflicts(others):
                self.conflict = Conflict(others)

    def find_smallest(self) -> None:
        """Shrink the conflict by implicit hitting sets.

        Every conflict holds one of the rules that each rotation seen so far breaks.
        """
        for _ in range(self._parameters.conflict.most_hitting_sets):
            rules = self._smallest_hitting_set([*self._corrections, *self._undecided])
            if len(rules) < len(self.conflict.rules) and self._conflicts(rules):
                self.conflict = replace(self.conflict, rules=rules)
            if len(rules) >= len(self.conflict.rules):
                break
        proved = len(self._smallest_hitting_set(self._corrections)) == len(self.conflict.rules)
        self.conflict = replace(self.conflict, smallest_proved=proved)

    def find_remedies(self) -> None:
        """Look for single changes that give a rotation. Each turn may take half of the work that is left.

        A rule whose easing alone helps is in every conflict, so any conflict will do to look in. The crew and
        the patterns come first, and last the rules on subcycles, whose trials are slowest.
        """
        rules = sorted(self.conflict.rules, key=lambda rule: not rule.field.startswith("sequence"))
        crew = [easings(self._problem, rule) for rule in rules if rule.field == "rotation.drivers"]
        others = [easings(self._problem, rule) for rule in rules if rule.field != "rotation.drivers"]
        for changes in *crew, other_patterns(self._problem), *others:
            with suppress(LimitExceeded), self._watch.allowance(self._watch.work_left / 2):
                self._add_first_that_helps(changes)

    def _add_first_that_helps(self, changes: Changes) -> None:
        for remedy, changed in changes:
            try:
                rotation = self._some_rotation(changed)
            except Undecided:
                continue
            if rotation is None:
                continue
            if remedy.field == "rotation.drivers":
                remedy = other_crew(self._problem, changed, rotation.drivers)
            remedies = [*self.conflict.remedies, remedy]
            # Changes to the patterns are listed last.
            remedies.sort(key=lambda each: each.field.startswith("patterns"))
            self.conflict = replace(self.conflict, remedies=tuple(remedies))
            self._learn_from(rotation)
            return

    def _some_rotation(self, problem: Problem) -> Rotation | None:
        """Run one trial. None proves that there is no rotation, and Undecided says that the work ran out."""
        with suppress(LimitExceeded), self._watch.allowance(self._work_per_trial):
            most_links = self._work_per_trial // self._parameters.conflict.work_per_link
            instance = Instance(problem, self._parameters, self._watch, most_links=most_links)
            crew = CrewSearch(instance, lazy_table(instance)).smallest()
            return Ordering(instance).rotation(crew.witness) if crew else None
        raise Undecided

    def _conflicts(self, rules: Iterable[RuleReference]) -> bool:
        """Say whether these rules alone are proved to leave no rotation."""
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
        """Note the rules that a rotation breaks, unless it has other patterns and so tells nothing."""
        broken = {breach.field for breach in breaches(self._problem, rotation, self._watch.check)}
        if "patterns" not in broken:
            self._corrections.append(broken)

    def _smallest_hitting_set(self, sets: list[set[str]]) -> tuple[RuleReference, ...]:
        model = CpModel()
        chosen = {rule.field: model.new_bool_var("") for rule in self._rules}
        for fields in sets:
            model.add_bool_or([chosen[field] for field in sorted(fields)])
        model.minimize(LinearExpr.sum(list(chosen.values())))
        solution, complete, _ = solve(model, self._watch, math.inf, self._parameters.program)
        if solution is None or not complete:
            raise Undecided
        return tuple(rule for at, rule in enumerate(self._rules) if solution[at])
