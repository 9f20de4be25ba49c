"""What the chapter deduces from a crew of C drivers, and the filters that rest on that."""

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
from pattern_service.solver.programs.sat import dot, solve


class Deductions:
    """The chapter's deduced parameters, each of which is worked out when it is first needed."""

    def __init__(self, instance: Instance, drivers: int) -> None:
        self._instance = instance
        self.drivers = drivers
        self._patterns_are_listed = instance.problem.patterns.rule != Family.ANY
        arcs = instance.network.arcs
        self._arc_of = {arc.step.cells: number for number, arc in enumerate(arcs) if arc.step.cells}

    @cached_property
    def pattern_caps(self) -> dict[Cells, int]:
        """The most drivers who can start on each pattern, the chapter's L_j.

        It is the least C − d_t over the periods that pattern j has off, shared among its weeks off then.
        """
        problem = self._instance.problem
        caps = {}
        for days in problem.valid_patterns:
            self._instance.watch.check()
            weeks = len(days) // 7
            cap = self.drivers // weeks
            for period, need in enumerate(problem.needs):
                shift, day = divmod(period, 7)
                weeks_off = weeks - days[day::7].count(problem.shifts[shift])
                if weeks_off:
                    cap = min(cap, (self.drivers - need) // weeks_off)
            caps[days] = max(0, cap)
        return caps

    @cached_property
    def max_per_pattern(self) -> int:
        """The most drivers who can start on any one pattern, the chapter's f̄."""
        return max(self.pattern_caps.values(), default=self.drivers)

    @cached_property
    def max_starters(self) -> int:
        """The most that Σ c can be, as each subcycle has c drivers on a pattern of each mandatory set."""
        instance = self._instance
        if not self._patterns_are_listed:
            if not instance.rules.weekend_off:
                return self.drivers
            return self.drivers - max(sum(instance.problem.needs[day::7]) for day in (SATURDAY, SUNDAY))
        most = self.drivers
        for number in range(len(instance.rules.mandatory_sets)):
            in_set = instance.network.marks[:, FIRST_MANDATORY + number]
            room = sum(self.pattern_caps[days] for days, arc in self._arc_of.items() if in_set[arc])
            most = min(most, room)
        return most

    @property
    def max_subcycles(self) -> int:
        """The most subcycles that a rotation can have, the chapter's S."""
        return min(self.max_starters, self._instance.rules.max_subcycles or LIMITS["max_subcycles"])

    @cached_property
    def min_patterns(self) -> tuple[int, bool]:
        """The fewest patterns in any cover, the chapter's p̲, and whether that is more than a lower bound."""
        if not self._patterns_are_listed:
            return 1, False
        instance = self._instance
        arcs = list(self._arc_of.values())
        caps = [self.pattern_caps[days] for days in self._arc_of]
        model = CpModel()
        counts = [model.new_int_var(0, cap, "") for cap in caps]
        used = [model.new_bool_var("") for _ in caps]
        for cap, count, is_used in zip(caps, counts, used, strict=True):
            model.add(count <= cap * is_used)
        model.add(dot(counts, instance.network.weeks[arcs]) == self.drivers)
        for period, need in enumerate(instance.problem.needs):
            model.add(dot(counts, instance.network.cover[arcs, period]) >= need)
        model.minimize(LinearExpr.sum(used))
        parameters = instance.parameters
        result = solve(model, instance.watch, parameters.enumeration.min_patterns_effort, parameters.program)
        is_proved = result.complete and result.solution is not None
        return max(1, math.ceil(result.bound - 1e-6)), is_proved

    def rejects(self, terms: Decomposition, count_patterns: bool) -> Reason | None:
        """Give the first filter that a decomposition fails, short of the days-off test."""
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
