"""One crew's GRASP runs: which are made next, which are under way, and which is best."""

import math
from dataclasses import dataclass, field, replace
from itertools import count, islice

from tasklist_service.search.runs.batches import Batch
from tasklist_service.search.runs.budget import (
    Counted,
    affordable,
    effort_by_clock,
    full_effort,
    full_runs,
    run_work,
    trial_run,
)
from tasklist_service.search.runs.run import Run
from tasklist_service.search.runs.score import Solution
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.instance import Instance


@dataclass
class Series:
    instance: Instance
    number: int
    floor: float  # no solution has a smaller deviation
    work: float | None = None  # its share of a budget in work
    best: Solution | None = None
    finished: int = 0  # the runs up to this number have been compared
    waiting: dict[int, Solution] = field(default_factory=dict)  # for an earlier run to finish
    planned: dict[int, float] = field(default_factory=dict)  # the effort of each run under way
    paused: dict[int, Run] = field(default_factory=dict)  # those runs, as they were after their last batch
    luck_decides: bool = False
    cut_short: bool = False
    under_way: int = 0  # batches
    _speed: float = 0.0  # work a second of one chain of batches

    @property
    def counted(self) -> Counted | None:
        if iterations := self.instance.options.iterations:
            return Counted(iterations, self.instance.parameters.iteration_effort)
        if self.work is None:
            return None
        if not self.finished:
            return trial_run(self.instance, self.work)
        return full_runs(self.instance, self.work, self.luck_decides)

    @property
    def is_complete(self) -> bool:
        """Whether a counted budget is spent, with every run as long as it was planned."""
        counted = self.counted
        return counted is not None and self.finished >= counted.stop and not self.cut_short

    @property
    def share_done(self) -> float:
        """Of a counted budget."""
        if (counted := self.counted) is None or not (self.finished or self.work is None):
            return 0.0
        trials, whole = self.work is not None, run_work(self.instance, counted.effort)
        begun = sum(1 - run.work_left(self.instance, counted.effort) / whole for run in self.paused.values())
        return (self.finished - trials + len(self.waiting) + begun) / max(1, counted.stop - trials)

    @property
    def unbeatable(self) -> bool:
        """Never with a number of iterations, all of which are made."""
        if self.best is None or self.instance.options.iterations:
            return False
        return self.best.spotless and self.best.deviation <= self.floor + 1e-6

    def fresh_runs(self, watch: Watch, chains: int) -> tuple[Run, ...]:
        """The next batch; none if the budget is used up or no run would end in time."""
        instance, parameters, counted = self.instance, self.instance.parameters, self.counted
        remaining = (
            counted.stop - self.finished - len(self.waiting) - len(self.planned) if counted else math.inf
        )
        is_late = self.finished and run_work(instance, parameters.least_effort) > self._budget(watch)
        if remaining <= 0 or self.unbeatable or is_late:
            return ()
        effort = (
            counted.effort if counted else effort_by_clock(instance, watch, self._speed, self.luck_decides)
        )
        size = min(parameters.batch_work, self._budget(watch) / 2) // run_work(instance, effort)
        if instance.groups > 1 or (not counted and effort < full_effort(instance)):
            size = 1
        elif counted:
            size = min(size, math.ceil(remaining / chains))
        unused = (
            each for each in count(self.finished) if each not in self.waiting and each not in self.planned
        )
        numbers = list(islice(unused, max(1, int(size))))
        self.planned |= dict.fromkeys(numbers, effort)
        return tuple(self.paced(Run.fresh(instance, self.number, each, effort), watch) for each in numbers)

    def paced(self, run: Run, watch: Watch) -> Run:
        """The run with as much of its planned effort as the time left allows."""
        effort, budget = self.planned[run.number], self._budget(watch)
        if run.work_left(self.instance, effort) > budget:
            effort, self.cut_short = min(effort, affordable(self.instance, budget, run)), True
        return replace(run, effort=effort)

    def record(self, batch: Batch, seconds: float) -> None:
        speed = batch.work / max(seconds, 1e-4)
        self._speed = (self._speed + speed) / 2 if self._speed else speed
        for solution in batch.finished:
            self.waiting[solution.run] = solution
            del self.planned[solution.run]
            self.paused.pop(solution.run, None)
        # Solutions are compared in the order of their runs, whatever order they come in.
        while self.finished in self.waiting:
            self._compare(self.waiting.pop(self.finished))

    def close(self) -> None:
        """A search that went on from a checkpoint can end without the run that others wait for."""
        for number in sorted(self.waiting):
            self._compare(self.waiting.pop(number))

    def _compare(self, solution: Solution) -> None:
        if not self.unbeatable and solution.beats(self.best, self.instance):
            self.best = solution
            # A budget in work is shared out once, on the trial's evidence.
            if self.work is None or not self.finished:
                self.luck_decides = solution.lists_lost > self.instance.parameters.lost_lists_share
        self.finished += 1

    def _budget(self, watch: Watch) -> float:
        """The work that one chain can still do."""
        return max(0.0, watch.left) * self._speed if self._speed else math.inf
