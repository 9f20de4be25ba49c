"""The entry point for candidates: a problem, options and a position in; a lazy stream of events out."""

from collections.abc import Iterator
from functools import cache

from pattern_service.model.advice import next_step
from pattern_service.model.breaches import breaches
from pattern_service.model.figures import measure
from pattern_service.model.options import Criterion, Options, Order, Strategy
from pattern_service.model.problem import Problem
from pattern_service.model.results import Candidate, End, Found, NoRotation, Outcome, Position, Rejection
from pattern_service.solver.conflict import explain_conflict
from pattern_service.solver.crew import CrewSearch
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.judge import Judge
from pattern_service.solver.strategy_1 import enumerate_rotations
from pattern_service.solver.strategy_2 import cover_and_group
from pattern_service.solver.table import lazy_table
from pattern_service.solver.watch import TimedOut, Undecided, Watch
from service_kit.errors import InvalidInput

Event = Candidate | Rejection | NoRotation | End

SMALL_PROBLEM = 3_000
"""Drivers times arcs of the network, which without sequence rules are the patterns."""
FEW_DECOMPOSITIONS, RANKABLE_DECOMPOSITIONS = 100, 3_000
TINY_CREW = 8


class Search:
    """Iterating computes the next event and no more. The last is an End."""

    def __init__(
        self, problem: Problem, options: Options, watch: Watch, position: Position | None = None
    ) -> None:
        self.position = position or Position()
        self._problem = options.grouping.bind(problem)
        self._options = options
        self._watch = watch

    def __iter__(self) -> Iterator[Event]:
        try:
            yield from self._events()
        except (TimedOut, Undecided) as stop:
            advice = next_step(self._problem, self._options, time_would_help=isinstance(stop, TimedOut))
            yield End(Outcome.TIMED_OUT, next_step=advice)

    def _events(self) -> Iterator[Event]:
        problem, options = self._problem, self._options
        instance = Instance(problem, self._watch, options.grouping.kinds(problem))
        table = lazy_table(instance, options.order == Order.FAIREST)
        crew = None
        if not self.position.drivers:
            if (crew := CrewSearch(instance, table).smallest()) is None:
                yield NoRotation()
                yield End(Outcome.INFEASIBLE, explain_conflict(instance))
                return
            proved = crew.lower_bound == crew.judge.drivers and not problem.rotation.drivers
            self.position = Position(drivers=crew.judge.drivers, fewest_proved=proved)
        judge = crew.judge if crew else Judge(instance, self.position.drivers, table)

        @cache
        def witness() -> list[Piece]:
            found = crew or CrewSearch(instance, table).smallest()
            if found is None or found.judge.drivers != judge.drivers:
                raise InvalidInput("resume_token", "its crew is not this problem's")
            return found.witness

        if choose_strategy(judge, options) == Strategy.ENUMERATE:
            strides, outcome = enumerate_rotations(judge, options, self.position), Outcome.COMPLETE
        else:
            strides, outcome = cover_and_group(judge, options, self.position, witness), Outcome.NO_MORE_FOUND
        for report, position in strides:
            event = self._candidate(report, position) if isinstance(report, Found) else report
            self.position = position
            if event:
                yield event
        yield End(outcome)

    def _candidate(self, found: Found, position: Position) -> Candidate:
        """The check shares no code with the searches, so a fault in them cannot reach a caller."""
        if breach := next(breaches(self._problem, found.rotation, self._watch.check), None):
            raise AssertionError(f"a candidate breaks {breach.field}")
        return Candidate(found, measure(self._problem, found.rotation, self._watch.check), position)


def choose_strategy(judge: Judge, options: Options) -> Strategy:
    if options.strategy != Strategy.BY_SIZE:
        return options.strategy
    if options.grouping.criterion != Criterion.NONE or options.order == Order.BALANCED:
        return Strategy.COVER_AND_GROUP
    # In a large network, one decomposition of several terms can take minutes to settle.
    if judge.instance.is_large and judge.drivers > TINY_CREW and judge.parameters.max_subcycles > 1:
        return Strategy.COVER_AND_GROUP
    if judge.drivers * len(judge.instance.network.arcs) > SMALL_PROBLEM:
        enumerable = judge.has_at_most(FEW_DECOMPOSITIONS)
    else:
        enumerable = options.order == Order.FEWEST_SUBCYCLES or judge.has_at_most(RANKABLE_DECOMPOSITIONS)
    return Strategy.ENUMERATE if enumerable else Strategy.COVER_AND_GROUP
