"""Finds the best rotation of a decomposition in a network so large that its flows tend to fall apart.

Three searches take turns, as each is quick where another is slow. Branching on the value settles most
problems by itself. CP-SAT sees at once where no whole numbers fit the demand. Branching with no aim finds
a rotation where the valuable flows all fall apart. One that is found is improved within a fixed budget.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import count, islice

import numpy as np

from pattern_service.model.rotation import Decomposition
from pattern_service.network.forms import plain_form
from pattern_service.network.graph import Integers
from pattern_service.network.walks import euler_tours
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.programs.branch_and_cut import BranchAndCut, Row
from pattern_service.solver.programs.integer import Program, decomposed
from pattern_service.solver.watch import WORK_PER_SECOND


def suits_portfolio(instance: Instance, subcycles: int = 1) -> bool:
    limits = instance.parameters.portfolio
    if instance.network.nodes < limits.fewest_nodes:
        return False
    return subcycles * len(instance.chains.ends) <= limits.most_chains


class Portfolio:
    """The three searches for one decomposition. Each term has a copy of the network to itself."""

    def __init__(self, instance: Instance, terms: Decomposition) -> None:
        self._instance = instance
        self._parameters = instance.parameters.portfolio
        self._terms = terms
        self._starters = np.array([term.drivers_per_week for term in terms])
        self._chains = instance.chains.copies(len(terms), len(instance.network.arcs))
        self._by_value = self._branch_and_cut(instance.network.values)

    def best(self, work: float) -> tuple[list[Circuit], bool]:
        """Give the best circuits found in about `work`, if any, and whether none are better, by proof."""
        proved = self._by_value.search(self._parameters.first_turn)
        circuits = self._circuits(self._by_value)
        if not circuits and not proved:
            circuits, proved = self._any(work)
        if circuits and not proved:
            return self._improved(circuits)
        return circuits, proved

    def _any(self, work: float) -> tuple[list[Circuit], bool]:
        """Give the first rotation found, and whether the search is over. Each turn is twice the last."""
        watch = self._instance.watch
        restarts = self._parameters.restarts
        aimless = self._branch_and_cut(np.zeros_like(self._instance.network.values))
        seeds = count()
        give_up = watch.work + work
        turn = self._parameters.first_turn
        while watch.work < give_up:
            # A search that has gone wrong near its root stays wrong, so this one starts afresh often.
            for seed in islice(seeds, restarts):
                aimless.restart(seed)
                if aimless.search(turn / restarts) or aimless.best:
                    return self._circuits(aimless), not aimless.best
            with watch.allowance(turn):
                result = self._program.solve(turn / WORK_PER_SECOND, hard=True)
                if result.circuits or result.complete:
                    return result.circuits or [], not result.circuits
            turn *= 2
            proved = self._by_value.search(2 * turn)
            if proved or self._by_value.best:
                return self._circuits(self._by_value), proved
        return [], False

    def _improved(self, circuits: list[Circuit]) -> tuple[list[Circuit], bool]:
        """Let branching go on, give CP-SAT a turn, and then start branching afresh from other seeds."""
        instance = self._instance
        values = instance.network.values
        for seed, turn in enumerate(self._parameters.improving_turns):
            is_first_turn = seed == 0
            if not is_first_turn:
                self._by_value.restart(seed)
            self._by_value.beat(instance.value(circuits))
            proved = self._by_value.search(turn)
            circuits = self._circuits(self._by_value) or circuits
            if is_first_turn and not proved:
                self._program.model.add(self._program.total(values) > instance.value(circuits))
                with instance.watch.allowance(turn):
                    result = self._program.maximize(values, turn / WORK_PER_SECOND)
                    circuits = result.circuits or circuits
                    proved = result.complete
            if proved:
                return circuits, True
        return circuits, False

    @cached_property
    def _program(self) -> Program:
        return decomposed(self._instance, self._terms)

    def _branch_and_cut(self, gains: Integers) -> BranchAndCut:
        rows = [*self._subcycle_rows(), *self._cover_rows()]
        copies = len(self._terms)
        return BranchAndCut(self._chains, copies, rows, self._for_the_crew(gains), self._instance.watch)

    def _circuits(self, search: BranchAndCut) -> list[Circuit]:
        arcs = len(self._instance.network.arcs)
        circuits = []
        for tour in euler_tours(self._chains.ends, search.best):
            walk = self._chains.walk(tour)
            term = self._terms[walk[0] // arcs]
            circuits.append(Circuit(term.drivers_per_week, [arc % arcs for arc in walk]))
        return circuits

    def _for_the_crew(self, figures: Integers) -> Integers:
        """Turn a figure for each arc into one for each arc of each copy, times that copy's c."""
        return np.outer(self._starters, figures).ravel()

    def _subcycle_rows(self) -> Iterator[Row]:
        """Give each copy its length and its mandatory weeks."""
        network = self._instance.network
        for only_this_copy, term in zip(np.eye(len(self._terms), dtype=np.int64), self._terms, strict=True):
            yield Row(np.outer(only_this_copy, network.weeks).ravel(), term.weeks, term.weeks)
            for mark, low, high in plain_form(self._instance.rules, term.weeks).bounds:
                yield Row(np.outer(only_this_copy, network.marks[:, mark]).ravel(), low, high)

    def _cover_rows(self) -> Iterator[Row]:
        instance = self._instance
        for working, need in zip(instance.network.cover.T, instance.problem.needs, strict=True):
            yield self._total_row(working, need, exact=instance.rules.exact_cover)
        for weeks, fewest in instance.shift_crews(instance.needs):
            yield self._total_row(weeks, fewest, exact=False)

    def _total_row(self, figures: Integers, need: int, exact: bool) -> Row:
        """Bound a total over the crew. Drivers come in multiples of the c's common divisor, so it rounds."""
        unit = int(np.gcd.reduce(self._starters))
        most = need / unit if exact else math.inf
        return Row(self._for_the_crew(figures) // unit, min(math.ceil(need / unit), most), most)
