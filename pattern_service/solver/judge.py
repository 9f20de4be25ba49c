"""Decides one decomposition: the filters, the days-off test, then the table or the integer program."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from pattern_service.model.results import Reason
from pattern_service.model.rotation import Decomposition
from pattern_service.solver import cycles
from pattern_service.solver.cover import value_bound
from pattern_service.solver.days_off import passes_by_period, passes_in_full
from pattern_service.solver.decompositions import Decompositions
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.parameters import Parameters
from pattern_service.solver.program import decomposed
from pattern_service.solver.table import Table, Unfit
from pattern_service.solver.watch import SECOND

EFFORT = 1.0


class Verdict(NamedTuple):
    """Pieces, or a reason why there are none, or neither if the effort ran out."""

    pieces: list[Piece] | None = None
    reason: Reason | None = None
    best_value_proved: bool = False


class Judge:
    """For one size of crew. The table may be shared between sizes."""

    def __init__(self, instance: Instance, drivers: int, table: Callable[[], Table]) -> None:
        self.instance = instance
        self.drivers = drivers
        self.parameters = Parameters(instance, drivers)
        self._table = table
        self._last: tuple[object, Verdict] = None, Verdict()

    def decompositions(self, hopeless_too: bool = False) -> Decompositions:
        limits = self.instance.shapes[0].weeks, self.parameters.max_per_pattern, self.parameters.max_starters
        weeks, per_pattern, starters = [self.drivers] * 3 if hopeless_too else limits
        return Decompositions(self.drivers, weeks, per_pattern, starters, self.instance.watch.check)

    def all_decompositions(self) -> Iterator[Decomposition]:
        return self.decompositions().up_to(self.parameters.max_subcycles)

    def has_at_most(self, decompositions: int) -> bool:
        return next(islice(self.all_decompositions(), decompositions, None), None) is None

    @cached_property
    def value_bound(self) -> int:
        return value_bound(self.instance, self.drivers)

    def verdict(self, terms: Decomposition, gap: Fraction | None, effort: float = EFFORT) -> Verdict:
        # The search for the crew often ends on the very decomposition with which the stream begins.
        if self._last[0] != (terms, gap, effort):
            self._last = (terms, gap, effort), self._decide(terms, gap, effort)
        return self._last[1]

    def final_verdict(self, terms: Decomposition, gap: Fraction | None) -> Verdict:
        effort = EFFORT
        while (verdict := self.verdict(terms, gap, effort)) == Verdict():
            effort *= 4
        return verdict

    def first_failed_test(self, terms: Decomposition) -> Reason:
        """For the trace. Two tests cost more than the table's answer, so `verdict` may have skipped them."""
        if reason := self.parameters.rejects(terms, count_patterns=True):
            return reason
        needs = self.instance.problem.needs
        passes = passes_by_period(self.instance, terms, needs) and passes_in_full(self.instance, terms)
        return Reason.NO_SOLUTION if passes else Reason.DAYS_OFF_TEST

    def _decide(self, terms: Decomposition, gap: Fraction | None, effort: float) -> Verdict:
        if reason := self.parameters.rejects(terms, count_patterns=False):
            return Verdict(reason=reason)
        if not passes_by_period(self.instance, terms, self.instance.problem.needs):
            return Verdict(reason=Reason.DAYS_OFF_TEST)
        if len(terms) == 1:
            return self._integer_program(terms, None, effort)
        try:
            pieces = self._table().best(terms, gap, self.value_bound)
        except Unfit:
            if (reason := self.first_failed_test(terms)) != Reason.NO_SOLUTION:
                return Verdict(reason=reason)
            return self._integer_program(terms, gap, effort)
        return Verdict(pieces, best_value_proved=True) if pieces else Verdict(reason=Reason.NO_SOLUTION)

    def _integer_program(self, terms: Decomposition, gap: Fraction | None, effort: float) -> Verdict:
        if gap is None and cycles.suits(self.instance, len(terms)):
            return _verdict(*cycles.Cycles(self.instance, terms).best(4 * effort * SECOND))
        program = decomposed(self.instance, terms)
        if gap is not None:
            program.limit_weekend_gap([s for _, s in terms], gap)
        result = program.maximize(self.instance.network.values, effort)
        if result.pieces or result.complete:
            return _verdict(result.pieces, result.complete)
        # The value may be what stands in the way. Any rotation is better than none.
        program.model.clear_objective()  # type: ignore[no-untyped-call]
        result = program.solve(effort, hard=True)
        return _verdict(result.pieces, result.complete and not result.pieces)


def _verdict(pieces: list[Piece] | None, proved: bool) -> Verdict:
    if pieces:
        return Verdict(pieces, best_value_proved=proved)
    return Verdict(reason=Reason.NO_SOLUTION if proved else None)
