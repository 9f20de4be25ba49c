"""The chapter's deduced parameters for a crew of C, and the filters that rest on them."""

import math
from functools import cached_property

from ortools.sat.python.cp_model import CpModel, LinearExpr

from pattern_service.limits import LIMITS
from pattern_service.model.results import Reason
from pattern_service.model.rotation import Decomposition
from pattern_service.model.rules import Family
from pattern_service.model.weeks import SATURDAY, SUNDAY, Cells
from pattern_service.network.graph import FIRST_MANDATORY
from pattern_service.solver.instance import Instance
from pattern_service.solver.sat import dot, solve

EFFORT = 0.3


class Parameters:
    def __init__(self, instance: Instance, drivers: int) -> None:
        self._instance = instance
        self.drivers = drivers
        network = instance.network
        self._listed = instance.problem.patterns.rule != Family.ANY
        self._arcs = {arc.step.cells: number for number, arc in enumerate(network.arcs) if arc.step.cells}

    @cached_property
    def pattern_caps(self) -> dict[Cells, int]:
        """L_j: the least C − d_t over the periods that pattern j has off, shared among its weeks off then."""
        problem = self._instance.problem
        periods = [
            (problem.shifts[t // 7], t % 7, self.drivers - need) for t, need in enumerate(problem.needs)
        ]
        caps = {}
        for days in problem.valid_patterns:
            self._instance.watch.check()
            weeks = len(days) // 7
            off = ((room, weeks - days[day::7].count(shift)) for shift, day, room in periods)
            caps[days] = max(
                0, min([self.drivers // weeks, *(room // times for room, times in off if times)])
            )
        return caps

    @cached_property
    def max_per_pattern(self) -> int:
        """f̄."""
        return max(self.pattern_caps.values(), default=self.drivers)

    @cached_property
    def max_starters(self) -> int:
        """The most that Σ c can be: each subcycle puts its c drivers on a pattern of each mandatory set."""
        if not self._listed:
            room = [self.drivers - sum(self._instance.problem.needs[day::7]) for day in (SATURDAY, SUNDAY)]
            return min(room) if self._instance.rules.weekend_off else self.drivers
        marks = self._instance.network.marks
        sums = [
            sum(
                self.pattern_caps[days] for days, arc in self._arcs.items() if marks[arc, FIRST_MANDATORY + n]
            )
            for n in range(len(self._instance.rules.mandatory_sets))
        ]
        return min([self.drivers, *sums])

    @property
    def max_subcycles(self) -> int:
        """S."""
        return min(self.max_starters, self._instance.rules.max_subcycles or LIMITS["max_subcycles"])

    @cached_property
    def min_patterns(self) -> tuple[int, bool]:
        """p̲, and whether it is the minimum rather than a bound on it."""
        if not self._listed:
            return 1, False
        model, network, arcs = CpModel(), self._instance.network, list(self._arcs.values())
        counts = [model.new_int_var(0, self.pattern_caps[days], "") for days in self._arcs]
        used = [model.new_bool_var("") for _ in counts]
        for days, count, flag in zip(self._arcs, counts, used, strict=True):
            model.add(count <= self.pattern_caps[days] * flag)
        model.add(dot(counts, network.weeks[arcs]) == self.drivers)
        for period, need in enumerate(self._instance.problem.needs):
            model.add(dot(counts, network.cover[arcs, period]) >= need)
        model.minimize(LinearExpr.sum(used))
        answer = solve(model, self._instance.watch, EFFORT)
        return max(1, math.ceil(answer.bound - 1e-6)), answer.complete and answer.solution is not None

    def rejects(self, terms: Decomposition, count_patterns: bool) -> Reason | None:
        """The first filter that a decomposition fails, short of the days-off test."""
        starters, lengths = zip(*terms, strict=True)
        rules = self._instance.rules
        if max(lengths) > rules.max_weeks:
            return Reason.CYCLE_TOO_LONG
        if max(starters) > self.max_per_pattern:
            return Reason.TOO_MANY_PER_PATTERN
        if count_patterns and sum(lengths) < self.min_patterns[0]:
            return Reason.TOO_FEW_PATTERNS
        if sum(starters) > self.max_starters:
            return Reason.MANDATORY_PATTERNS
        if math.lcm(*lengths) > (rules.max_horizon_weeks or math.inf):
            return Reason.HORIZON_TOO_LONG
        return None
