"""One crew's GRASP runs: which are made next, which are under way, and which is best."""

import itertools
import math
from dataclasses import dataclass, field, replace
from typing import Any

from tasklist_service.search.budget import (
    RunCount,
    affordable_effort,
    effort_by_clock,
    full_runs,
    run_work,
    trial_run,
)
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.strategy import Batch, Run, Solution, Strategy


@dataclass
class CrewRuns:
    strategy: Strategy[Any]
    crew: int  # its number, from which its runs take their seeds
    least_deviation: float  # no solution has a smaller one
    work: float | None = None  # its share of a budget in work
    best: Solution | None = None
    keeps_rules: bool = False  # whether it has such a best
    finished: int = 0  # the runs up to this number have been compared
    waiting: dict[int, Solution] = field(default_factory=dict)  # for an earlier run to finish
    planned: dict[int, float] = field(default_factory=dict)  # the effort of each run under way
    paused: dict[int, Run] = field(default_factory=dict)  # those runs, as they were after their last batch
    prefers_restarts: bool = False
    cut_short: bool = False
    batches: int = 0  # under way
    _speed: float = 0.0  # the moves that one run makes a second

    @property
    def count(self) -> RunCount | None:
        """The runs that a counted budget allows, or None against the clock alone."""
        instance = self.strategy.instance
        if instance.options.iterations:
            return RunCount(instance.options.iterations, instance.parameters.iteration_effort)
        if self.work is None:
            return None
        if not self.finished:
            return trial_run(self.strategy, self.work)
        return full_runs(self.strategy, self.work, self.prefers_restarts)

    @property
    def is_complete(self) -> bool:
        """Whether a counted budget is spent, with every run as long as it was planned."""
        count = self.count
        return count is not None and self.finished >= count.stop and not self.cut_short

    @property
    def share_done(self) -> float:
        """The share of a counted budget that is spent. The trial run counts for nothing."""
        count, trials = self.count, int(self.work is not None)
        if count is None or self.finished < trials:
            return 0.0
        whole = run_work(self.strategy, count.effort)
        begun = sum(1 - self.strategy.work_left(run, count.effort) / whole for run in self.paused.values())
        return (self.finished - trials + len(self.waiting) + begun) / max(1, count.stop - trials)

    @property
    def is_unbeatable(self) -> bool:
        """Whether no run can do better. A given number of iterations is made in full even so."""
        if self.best is None or self.strategy.instance.options.iterations:
            return False
        return self.best.only_hours_can_improve and self.best.deviation <= self.least_deviation + 1e-6

    def fresh_runs(self, watch: Watch, side_by_side: int) -> tuple[Run, ...]:
        """The next of so many batches; none if the budget is spent or no run would end in time."""
        strategy, parameters, count = self.strategy, self.strategy.instance.parameters, self.count
        begun = self.finished + len(self.waiting) + len(self.planned)
        is_late = self.finished and run_work(strategy, parameters.least_effort) > self._work_in_time(watch)
        if (count and begun >= count.stop) or self.is_unbeatable or is_late:
            return ()
        effort = (
            count.effort if count else effort_by_clock(strategy, watch, self._speed, self.prefers_restarts)
        )
        each = run_work(strategy, effort)
        size = min(
            parameters.batch_work / max(each, parameters.least_run_work), self._work_in_time(watch) / 2 / each
        )
        if strategy.groups > 1 or (not count and effort < strategy.full_effort):
            size = 1
        elif count:
            size = min(size, math.ceil((count.stop - begun) / side_by_side))
        taken = {*self.waiting, *self.planned}
        unused = (number for number in itertools.count(self.finished) if number not in taken)
        numbers = list(itertools.islice(unused, max(1, int(size))))
        self.planned |= dict.fromkeys(numbers, effort)
        return tuple(self.paced(strategy.fresh_run(self.crew, number, effort), watch) for number in numbers)

    def paced(self, run: Run, watch: Watch) -> Run:
        """The run with as much of its planned effort as the time left allows."""
        effort, work = self.planned[run.number], self._work_in_time(watch)
        if self.strategy.work_left(run, effort) > work:
            effort = min(effort, affordable_effort(self.strategy, work, run))
            self.cut_short = True
        return replace(run, effort=effort)

    def record(self, batch: Batch, seconds: float) -> None:
        """Take in a batch. Solutions are compared in the order of their runs, whatever order they come in."""
        speed = batch.work / max(seconds, 1e-4)
        self._speed = (self._speed + speed) / 2 if self._speed else speed
        for solution in batch.finished:
            self.waiting[solution.run] = solution
            del self.planned[solution.run]
            self.paused.pop(solution.run, None)
        while self.finished in self.waiting:
            self._compare(self.waiting.pop(self.finished))

    def take_as_best(self, solution: Solution) -> None:
        self.best = solution
        self.keeps_rules = not self.strategy.instance.count_breaches(solution.filling)

    def drop(self, number: int) -> None:
        """Forget a run that was planned and not begun. If the budget allows, it is planned again."""
        del self.planned[number]

    def close(self) -> None:
        """A search that is cut short can end without the run that others wait for."""
        for number in sorted(self.waiting):
            self._compare(self.waiting.pop(number))

    def _compare(self, solution: Solution) -> None:
        if self.best is None or (not self.is_unbeatable and self.strategy.beats(solution, self.best)):
            self.take_as_best(solution)
            # A budget in work is shared out once, on the trial's evidence.
            if self.work is None or not self.finished:
                self.prefers_restarts = solution.calls_for_restarts
        self.finished += 1

    def _work_in_time(self, watch: Watch) -> float:
        """The moves that one run can still make before the time is up."""
        return max(0.0, watch.left) * self._speed if self._speed else math.inf
