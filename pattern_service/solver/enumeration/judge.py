"""Decides one decomposition: the filters, the days-off test, then the table or the integer program."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from pattern_service.model.results import Reason
from pattern_service.model.rotation import Decomposition
from pattern_service.solver.enumeration.days_off_test import passes_by_period, passes_in_full
from pattern_service.solver.enumeration.decompositions import Decompositions
from pattern_service.solver.enumeration.deductions import Deductions
from pattern_service.solver.enumeration.table import Table, TableTooLarge
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.programs.cover import value_bound
from pattern_service.solver.programs.integer import decomposed
from pattern_service.solver.programs.portfolio import Portfolio, suits_portfolio
from pattern_service.solver.watch import WORK_PER_SECOND


class Decision(NamedTuple):
    """A decomposition's rotation, or the reason why it has none, or neither if the effort ran out."""

    circuits: list[Circuit] | None = None
    reason: Reason | None = None
    best_value_proved: bool = False

    @property
    def is_open(self) -> bool:
        return not self.circuits and self.reason is None


class Judge:
    """It lists and decides the decompositions of one size of crew. Several sizes may share a table."""

    def __init__(self, instance: Instance, drivers: int, table: Callable[[], Table]) -> None:
        self.instance = instance
        self.drivers = drivers
        self.deduced = Deductions(instance, drivers)
        self._table = table
        self._last_question: tuple[Decomposition, Fraction | None, float] | None = None
        self._last_decision = Decision()

    def decompositions(self, hopeless_too: bool = False) -> Decompositions:
        """Give those within the limits on s, c and Σ c, or with `hopeless_too` all of them."""
        check = self.instance.watch.check
        limits = self.instance.forms[0].weeks, self.deduced.max_per_pattern, self.deduced.max_starters
        if hopeless_too:
            limits = self.drivers, self.drivers, self.drivers
        return Decompositions(self.drivers, *limits, check)

    def all_decompositions(self) -> Iterator[Decomposition]:
        return self.decompositions().up_to(self.deduced.max_subcycles)

    def has_at_most(self, decompositions: int) -> bool:
        beyond = islice(self.all_decompositions(), decompositions, None)
        return next(beyond, None) is None

    @cached_property
    def value_bound(self) -> int:
        return value_bound(self.instance, self.drivers)

    def decide(self, terms: Decomposition, gap: Fraction | None, effort_factor: int = 1) -> Decision:
        """Look for the most valuable rotation of these terms whose weekend gap is at most `gap`."""
        effort = effort_factor * self.instance.parameters.enumeration.effort
        # The search for the crew often ends on the very decomposition with which the stream begins.
        if self._last_question != (terms, gap, effort):
            self._last_decision = self._filter_and_solve(terms, gap, effort)
            self._last_question = terms, gap, effort
        return self._last_decision

    def decide_for_certain(self, terms: Decomposition, gap: Fraction | None) -> Decision:
        """Decide with ever more effort, until the question is settled or the watch stops the search."""
        effort_factor = 1
        while (decision := self.decide(terms, gap, effort_factor)).is_open:
            effort_factor *= 4
        return decision

    def first_failed_test(self, terms: Decomposition) -> Reason:
        """Give the first of the chapter's tests that rejects a decomposition that has no rotation.

        Two of the tests cost more than the table's answer, so `decide` may have skipped them.
        """
        if reason := self.deduced.rejects(terms, count_patterns=True):
            return reason
        needs = self.instance.problem.needs
        passes = passes_by_period(self.instance, terms, needs) and passes_in_full(self.instance, terms)
        return Reason.NO_SOLUTION if passes else Reason.DAYS_OFF_TEST

    def _filter_and_solve(self, terms: Decomposition, gap: Fraction | None, effort: float) -> Decision:
        if reason := self.deduced.rejects(terms, count_patterns=False):
            return Decision(reason=reason)
        if not passes_by_period(self.instance, terms, self.instance.problem.needs):
            return Decision(reason=Reason.DAYS_OFF_TEST)
        if len(terms) == 1:
            return self._integer_program(terms, None, effort)
        try:
            circuits = self._table().best(terms, gap, self.value_bound)
        except TableTooLarge:
            reason = self.first_failed_test(terms)
            if reason != Reason.NO_SOLUTION:
                return Decision(reason=reason)
            return self._integer_program(terms, gap, effort)
        return _decision(circuits, proved=True)

    def _integer_program(self, terms: Decomposition, gap: Fraction | None, effort: float) -> Decision:
        if gap is None and suits_portfolio(self.instance, len(terms)):
            circuits, proved = Portfolio(self.instance, terms).best(4 * effort * WORK_PER_SECOND)
            return _decision(circuits, proved)
        program = decomposed(self.instance, terms)
        if gap is not None:
            program.limit_weekend_gap([term.weeks for term in terms], gap)
        result = program.maximize(self.instance.network.values, effort)
        if result.circuits or result.complete:
            return _decision(result.circuits, proved=result.complete)
        # The value may be what stands in the way. Any rotation is better than none.
        program.model.clear_objective()  # type: ignore[no-untyped-call]
        result = program.solve(effort, hard=True)
        return _decision(result.circuits, proved=result.complete and not result.circuits)


def _decision(circuits: list[Circuit] | None, proved: bool) -> Decision:
    """`proved` says that the circuits are the best, or where there are none, that none exist."""
    if circuits:
        return Decision(circuits, best_value_proved=proved)
    return Decision(reason=Reason.NO_SOLUTION if proved else None)
