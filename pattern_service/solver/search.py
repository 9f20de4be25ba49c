"""The entry point for candidates, which turns a problem and a position into a lazy stream of events."""

from collections.abc import Iterator
from functools import cache

from pattern_service.model.advice.remedies import next_step
from pattern_service.model.breaches import breaches
from pattern_service.model.figures import measure
from pattern_service.model.options import Criterion, Options, Order, Strategy
from pattern_service.model.problem import Problem
from pattern_service.model.results import Candidate, End, Found, NoRotation, Outcome, Position, Rejection
from pattern_service.solver.conflict import explain_conflict
from pattern_service.solver.crew.search import CrewSearch
from pattern_service.solver.enumeration.judge import Judge
from pattern_service.solver.enumeration.strategy import enumerate_rotations
from pattern_service.solver.enumeration.table import lazy_table
from pattern_service.solver.grouping.strategy import cover_and_group
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.parameters import Parameters
from pattern_service.solver.watch import TimedOut, Undecided, Watch
from service_kit.errors import InvalidInput

Event = Candidate | Rejection | NoRotation | End


class Search:
    """A stream of events that ends with an End. Iterating computes the next event and no more."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        watch: Watch,
        position: Position | None = None,
        parameters: Parameters | None = None,
    ) -> None:
        self.position = position or Position()
        self._problem = options.grouping.bind(problem)
        self._options = options
        self._watch = watch
        self._parameters = parameters or Parameters()

    def __iter__(self) -> Iterator[Event]:
        try:
            yield from self._events()
        except (TimedOut, Undecided) as stop:
            advice = next_step(self._problem, self._options, time_would_help=isinstance(stop, TimedOut))
            yield End(Outcome.TIMED_OUT, next_step=advice)

    def _events(self) -> Iterator[Event]:
        problem, options = self._problem, self._options
        instance = Instance(problem, self._parameters, self._watch, options.grouping.kinds(problem))
        table = lazy_table(instance, fairest=options.order == Order.FAIREST)
        crew = None
        if not self.position.drivers:
            crew = CrewSearch(instance, table).smallest()
            if crew is None:
                yield NoRotation()
                yield End(Outcome.INFEASIBLE, explain_conflict(instance))
                return
            proved = crew.lower_bound == crew.judge.drivers and not problem.rotation.drivers
            self.position = Position(drivers=crew.judge.drivers, fewest_proved=proved)
        judge = crew.judge if crew else Judge(instance, self.position.drivers, table)

        @cache
        def witness() -> list[Circuit]:
            """Give some rotation of the crew. A resumed stream has to search for it again."""
            found = crew or CrewSearch(instance, table).smallest()
            if found is None or found.judge.drivers != judge.drivers:
                raise InvalidInput("resume_token", "its crew is not this problem's")
            return found.witness

        if choose_strategy(judge, options) == Strategy.ENUMERATE:
            reports = enumerate_rotations(judge, options, self.position)
            outcome = Outcome.COMPLETE
        else:
            reports = cover_and_group(judge, options, self.position, witness)
            outcome = Outcome.NO_MORE_FOUND
        for finding, position in reports:
            event = self._candidate(finding, position) if isinstance(finding, Found) else finding
            self.position = position
            if event:
                yield event
        yield End(outcome)

    def _candidate(self, found: Found, position: Position) -> Candidate:
        """Check and measure a rotation, by code that shares nothing, and so no fault, with the searches."""
        if breach := next(breaches(self._problem, found.rotation, self._watch.check), None):
            raise AssertionError(f"a candidate breaks {breach.field}")
        return Candidate(found, measure(self._problem, found.rotation, self._watch.check), position)


def choose_strategy(judge: Judge, options: Options) -> Strategy:
    """Give the strategy that the options name, or else the one that suits the size of the problem."""
    if options.strategy != Strategy.BY_SIZE:
        return options.strategy
    if options.grouping.criterion != Criterion.NONE or options.order == Order.BALANCED:
        return Strategy.COVER_AND_GROUP
    instance = judge.instance
    limits = instance.parameters.choice
    # In a large network, one decomposition of several terms can take minutes to settle.
    if instance.is_large and judge.drivers > limits.tiny_crew and judge.deduced.max_subcycles > 1:
        return Strategy.COVER_AND_GROUP
    if judge.drivers * len(instance.network.arcs) > limits.small_problem:
        enumerable = judge.has_at_most(limits.few_decompositions)
    elif options.order == Order.FEWEST_SUBCYCLES:
        enumerable = True
    else:
        enumerable = judge.has_at_most(limits.rankable_decompositions)
    return Strategy.ENUMERATE if enumerable else Strategy.COVER_AND_GROUP
