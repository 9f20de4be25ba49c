"""An instance is a problem made ready for search, and a circuit is a subcycle in its network."""

import math
import sys
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from pattern_service.model.options import Part
from pattern_service.model.problem import Problem
from pattern_service.model.rotation import Term
from pattern_service.model.rules import Family
from pattern_service.model.weeks import weeks_of
from pattern_service.network.chains import Chain, Chains, contract
from pattern_service.network.forms import Forms, plain_form
from pattern_service.network.graph import Integers, build_network
from pattern_service.network.unrolled import Unrolled, unroll
from pattern_service.solver.parameters import Parameters
from pattern_service.solver.watch import Watch
from service_kit.fields import inside

# These bound the memory that an instance's unrolled networks hold.
_LINKS_REMEMBERED = 20_000
_NETWORKS_REMEMBERED = 200


class Circuit(NamedTuple):
    """A subcycle as a closed walk of the network's arcs, before its weeks are put in their best order."""

    drivers_per_week: int
    walk: list[int]


class Instance:
    """What every search needs: the problem, its network, the parameters and the watch."""

    def __init__(
        self,
        problem: Problem,
        parameters: Parameters,
        watch: Watch,
        proportion: Sequence[Part] = (),
        most_links: int = sys.maxsize,
    ) -> None:
        """Build the network. A brief search gives `most_links`, as unrolling is not counted as work."""
        self.problem = problem
        self.rules = problem.rotation
        self.parameters = parameters
        self.watch = watch
        with inside("problem"):
            self.network = build_network(problem, proportion, watch.check)
        watch.work += 1_000 + 35 * len(self.network.arcs)
        self.needs: Integers = np.array(problem.needs, np.int64)
        self._most_links = most_links
        self._unrolled: dict[tuple[Forms, int], Unrolled | None] = {}

    @cached_property
    def forms(self) -> Forms:
        """A form for every length that the rules allow to a subcycle by itself, the longest first."""
        limits = self.rules.max_weeks, self.rules.max_horizon_weeks, self.rules.drivers
        longest = min(limit for limit in limits if limit)
        return tuple(plain_form(self.rules, weeks) for weeks in range(longest, 0, -1))

    @property
    def most_subcycles(self) -> int:
        """The most subcycles that a rotation may have if it is found by the way, and not by a strategy."""
        return self.rules.max_subcycles or self.parameters.grouping.most_subcycles

    @property
    def is_large(self) -> bool:
        """Whether an integer program on the whole crew is too slow to be solved many times over."""
        sizes = self.parameters.network
        return self.network.cover.size > sizes.many_cells or self.network.nodes > sizes.many_nodes

    def allowance(self, work: float) -> AbstractContextManager[None]:
        """Bound one attempt's work in a large network. In a small one its own steps bound it."""
        return self.watch.allowance(work if self.is_large else math.inf)

    @cached_property
    def chains(self) -> Chains:
        """The network with its forced steps run together."""
        return contract(Chain(tail, head, (arc,)) for arc, (tail, head) in enumerate(self.network.ends))

    def unrolled(self, forms: Forms, most_links: int) -> Unrolled | None:
        """Give the network unrolled for these forms, or None if that takes more than `most_links`."""
        most_links = min(most_links, self._most_links)
        if (forms, most_links) not in self._unrolled:
            unrolled = unroll(self.network, forms, most_links, self.watch.check)
            links_held = sum(len(kept.links) for kept in self._unrolled.values() if kept)
            if (unrolled and links_held > _LINKS_REMEMBERED) or len(self._unrolled) > _NETWORKS_REMEMBERED:
                self._unrolled.clear()
            self._unrolled[forms, most_links] = unrolled
        return self._unrolled[forms, most_links]

    def spare_days(self, drivers: int, needs: Iterable[int]) -> int:
        """Give the most spare driver-days that a crew can have in a week, over all periods."""
        days_each = self.problem.most_work
        available = drivers * days_each.numerator // days_each.denominator
        spare = available - sum(max(need, 0) for need in needs)
        return min(spare, 0) if self.rules.exact_cover else spare

    def shift_crews(self, needs: Integers) -> list[tuple[Integers, int]]:
        """Give, for each shift, the weeks that each arc spends on it and the fewest drivers that it needs.

        This is the formula for C, applied to one shift. Cover implies these bounds, but they round up, which
        a linear relaxation would never do.
        """
        duties = np.maximum(needs, 0).reshape(-1, 7).sum(axis=1).tolist()
        return [
            (weeks, math.ceil(duties[shift] / most_days)) for shift, weeks, most_days in self._shift_weeks
        ]

    @cached_property
    def _shift_weeks(self) -> list[tuple[int, Integers, int]]:
        """Each shift's number, each arc's weeks on it, and its most days in one week."""
        if self.problem.patterns.rule == Family.ANY or len(self.problem.shifts) == 1:
            return []
        found = []
        for row, shift in enumerate(self.problem.shifts):
            days = [[week.count(shift) for week in weeks_of(arc.step.cells)] for arc in self.network.arcs]
            if most_days := max(chain.from_iterable(days), default=0):
                found.append((row, np.array([len(counts) - counts.count(0) for counts in days]), most_days))
        return found

    def term(self, circuit: Circuit) -> Term:
        return Term(circuit.drivers_per_week, int(self.network.weeks[circuit.walk].sum()))

    def drivers(self, circuits: Iterable[Circuit]) -> int:
        return sum(self.term(circuit).drivers for circuit in circuits)

    def cover(self, circuits: Iterable[Circuit]) -> Integers:
        """Give the drivers that these circuits put to work in each period."""
        return sum((c * self.network.cover[walk].sum(axis=0) for c, walk in circuits), 0 * self.needs)

    def value(self, circuits: Iterable[Circuit]) -> int:
        return sum(c * int(self.network.values[walk].sum()) for c, walk in circuits)

    def fits(self, circuit: Circuit, forms: Forms) -> bool:
        """Say whether the circuit has one of these forms."""
        marks = self.network.marks[circuit.walk].sum(axis=0).tolist()
        weeks = self.term(circuit).weeks
        return any(form.weeks == weeks and form.holds(marks) for form in forms)
