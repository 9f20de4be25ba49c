"""What a style of list must say: how a run is made, how runs are compared, and how the best is read.

A strategy is one crew's problem in one style. It is sent once to each worker and never changed. A run is
plain data, which depends on its seed and its effort alone, and not on where or when it is made.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np

from tasklist_service.checking.evaluation.figures import Evaluation
from tasklist_service.engine.filling import Filling
from tasklist_service.model.periods import Periods
from tasklist_service.rules.shapes import Shape
from tasklist_service.saved import Saved, Tree
from tasklist_service.search.days_off.lines import LinePolicy
from tasklist_service.search.parameters import Parameters
from tasklist_service.search.result.crew_lists import CrewLists
from tasklist_service.search.setup.instance import Instance
from tasklist_service.workers.pool import Lease

# The figures by which runs are compared, in order. Lower is better.
Score = tuple[float, ...]


@dataclass
class Run:
    """One GRASP run: a seeded construction and its annealing. Each style adds the state of its stages."""

    number: int
    generator: np.random.Generator
    effort: float


@dataclass(frozen=True)
class Solution:
    """A finished run. `deviation` is the crew's total from its targets, in minutes a week."""

    run: int
    filling: Filling
    score: Score
    deviation: float
    only_hours_can_improve: bool = False
    calls_for_restarts: bool = False  # its quality was mostly luck, so many short runs beat a few long ones


@dataclass(frozen=True)
class Batch:
    """What a worker made at one go: the runs that it finished, and any that it must go on with."""

    finished: tuple[Solution, ...]
    unfinished: Run | None
    work: float


class Submitted(NamedTuple):
    """A batch on the workers. `result` may be called once all of its futures are done."""

    futures: list[Future[Any]]
    result: Callable[[], Batch]


R = TypeVar("R", bound=Run)


class Strategy(ABC, Generic[R]):
    """One crew's search in one style. Its class methods answer what is asked before the crew is set up."""

    line_policy: ClassVar[type[LinePolicy]]
    # The rosters, beside those on the same days off, among which the lower bound holds.
    bound_conditions: ClassVar[str]
    # What to do about subcycles whose horizon is too long for the time limit.
    horizon_remedy: ClassVar[str] = "Use subcycles whose lengths have a small common multiple"

    instance: Instance

    @classmethod
    def tuned(cls, parameters: Parameters) -> Parameters:
        """The parameters as they suit this style, when all the aims are sought."""
        return parameters

    @classmethod
    @abstractmethod
    def check_size(cls, periods: Periods, roster_days: int) -> None:
        """Refuse a crew whose tables would be too large, before they are made."""

    @classmethod
    @abstractmethod
    def prepare(cls, instance: Instance, periods: Periods, shapes: list[Shape]) -> Self:
        """Make the tables that the style needs beside the instance, whose objective has these shapes."""

    @classmethod
    def notices(cls, evaluation: Evaluation) -> Iterator[str]:
        """What a planner should be told of this style, given how the roster turned out."""
        return iter(())

    @abstractmethod
    def staying_near(self, earlier: Filling, granted: Filling) -> Self:
        """The same search as a re-plan. `granted` holds as much of what `earlier` wants as can be had."""

    @property
    def groups(self) -> int:
        """The number of groups of lines, and so of cores, that share each round of one run."""
        return 1

    @property
    def full_effort(self) -> float:
        """The effort beyond which a new run pays better than a longer one."""
        return self.instance.parameters.full_effort

    @property
    def gains_from_effort(self) -> bool:
        return True

    def fresh_run(self, crew: int, number: int, effort: float) -> R:
        """The run of this number, for the crew of this number, before its first round."""
        return self._new_run(
            number, np.random.default_rng([self.instance.options.seed, crew, number]), effort
        )

    @abstractmethod
    def _new_run(self, number: int, generator: np.random.Generator, effort: float) -> R: ...

    @abstractmethod
    def work_left(self, run: R, effort: float) -> float:
        """The moves that the run still needs at this effort."""

    @abstractmethod
    def advance(self, run: R) -> float:
        """Make one more round of the run, and return the work that it took."""

    @abstractmethod
    def solution(self, run: R) -> Solution | None:
        """What the run came to, or None while it has rounds left."""

    @abstractmethod
    def score(self, number: int, filling: Filling) -> Solution:
        """A filling as the solution of the run of this number."""

    def beats(self, one: Solution, other: Solution) -> bool:
        return one.score < other.score

    def make_batch(self, runs: tuple[R, ...]) -> Batch:
        """Make the runs in turn, until the batch has had its work or its time. Later ones are not begun.

        So a worker is never busy for long with a call that must end. Where a batch ends alters no run.
        """
        parameters = self.instance.parameters
        end = time.monotonic() + parameters.batch_seconds
        finished: list[Solution] = []
        work = 0.0

        def is_full() -> bool:
            return work >= parameters.batch_work or time.monotonic() >= end

        for run in map(deepcopy, runs):
            solution = self.solution(run)
            while solution is None:
                work += self.advance(run)
                solution = self.solution(run)
                if solution is None and is_full():
                    return Batch(tuple(finished), run, work)
            finished.append(solution)
            if is_full():
                break
        return Batch(tuple(finished), None, work)

    def submit(self, runs: tuple[R, ...], lease: Lease) -> Submitted:
        """Give the workers the next batch of these runs, which are left as they are."""
        future = lease.submit(make_batch, self, runs)
        return Submitted([future], future.result)

    @abstractmethod
    def lists(self, periods: Periods, filling: Filling) -> CrewLists:
        """A filling, read as lists and drivers."""

    @abstractmethod
    def write_filling(self, filling: Filling) -> Tree:
        """The parts of a filling that a run can change, for a checkpoint."""

    @abstractmethod
    def read_filling(self, saved: Saved) -> Filling:
        """A saved filling. One that the search could not have reached is refused."""

    @abstractmethod
    def write_stages(self, run: R) -> Tree | None:
        """The state of a run's stages, or None if the run is to be made again from its start."""

    @abstractmethod
    def read_stages(self, run: R, saved: Saved) -> None:
        """Give a fresh run the saved state of its stages, with the same checks."""


def make_batch(strategy: Strategy[R], runs: tuple[R, ...]) -> Batch:
    """A worker's task. A pool sends a task's first argument to each worker only once."""
    return strategy.make_batch(runs)
