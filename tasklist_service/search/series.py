"""One crew's GRASP runs: how many, how long each is, and which is best.

With a number of iterations every run has the same effort, so the result repeats. Against the clock the first
runs are short, so that there is soon an answer. Each later one takes about twice the time spent so far, until
their share of the time is gone. The rest goes to full runs, of which the last end with the time.
"""

from dataclasses import dataclass, field, replace

from tasklist_service.search.batches import Batch
from tasklist_service.search.instance import Instance
from tasklist_service.search.parameters import Parameters
from tasklist_service.search.run import Run
from tasklist_service.search.score import Solution
from tasklist_service.search.stop import Watch


@dataclass
class Series:
    instance: Instance
    number: int
    floor: float  # no solution has a smaller deviation
    best: Solution | None = None
    started: int = 0
    finished: int = 0
    under_way: int = 0  # batches
    cut_short: bool = False
    _speed: float = 0.0  # work a second of one chain of batches, waiting included
    _waiting: dict[int, Solution] = field(default_factory=dict)
    _planned: dict[int, float] = field(default_factory=dict)  # the effort of each run under way

    @property
    def _parameters(self) -> Parameters:
        return self.instance.parameters

    @property
    def unbeatable(self) -> bool:
        """Never with a number of iterations, all of which are made so that the result repeats."""
        if self.best is None or self.instance.options.iterations:
            return False
        return self.best.spotless and self.best.deviation <= self.floor + 1e-6

    def fresh_runs(self, watch: Watch, chains: int) -> tuple[Run, ...]:
        """The next batch; none if the iterations are used up or no run would end in time."""
        iterations = self.instance.options.iterations
        if self.started == iterations or self.unbeatable:
            return ()
        probe = Run.fresh(self.instance, self.number, 0, 0)
        if self.finished and probe.work_left(self.instance, self._parameters.least_effort) > self._budget(
            watch
        ):
            return ()
        planned = self._parameters.iteration_effort if iterations else self._next_effort(probe, watch)
        count = min(self._parameters.batch_work, self._budget(watch) / 2) // probe.work_left(
            self.instance, planned
        )
        if self.instance.groups > 1:
            count = 1
        elif iterations:
            count = min(count, -(-(iterations - self.started) // chains))
        elif planned < self._parameters.full_effort:
            count = 1
        numbers = range(self.started, self.started + max(1, int(count)))
        self.started = numbers.stop
        self._planned |= dict.fromkeys(numbers, planned)
        return tuple(
            self.paced(Run.fresh(self.instance, self.number, each, planned), watch) for each in numbers
        )

    def paced(self, run: Run, watch: Watch) -> Run:
        """The run with as much of its planned effort as the time left allows."""
        planned = self._planned[run.number]
        effort = min(planned, self._affordable(run, self._budget(watch)))
        self.cut_short |= effort < planned
        return replace(run, effort=effort)

    def record(self, batch: Batch, seconds: float) -> None:
        speed = batch.work / max(seconds, 1e-4)
        self._speed = (self._speed + speed) / 2 if self._speed else speed
        for solution in batch.finished:
            self._waiting[solution.run] = solution
            del self._planned[solution.run]
        # Solutions are compared in the order of their runs, whatever order they come in.
        while solution_in_turn := self._waiting.pop(self.finished, None):
            self.finished += 1
            if solution_in_turn.beats(self.best, self.instance):
                self.best = solution_in_turn

    def _budget(self, watch: Watch) -> float:
        """The work that one chain can still do."""
        return max(0.0, watch.left) * self._speed if self._speed else float("inf")

    def _next_effort(self, probe: Run, watch: Watch) -> float:
        if not self._speed:
            return self._parameters.least_effort
        if self.best and self.best.lists_lost > self._parameters.lost_lists_share:
            return min(
                self._parameters.iteration_effort, self._affordable(probe, 2 * watch.elapsed * self._speed)
            )
        if watch.elapsed > self._parameters.trial_share * (watch.elapsed + watch.left):
            seconds = self._parameters.full_share * (watch.elapsed + watch.left)
            return max(self._parameters.full_effort, self._affordable(probe, seconds * self._speed))
        return self._affordable(probe, 2 * watch.elapsed * self._speed)

    def _affordable(self, run: Run, work: float) -> float:
        """The greatest effort with which the rest of the run takes no more than `work`, by bisection."""
        low, high = float(self._parameters.least_effort), float(self._parameters.most_effort)
        if run.work_left(self.instance, high) <= work:
            return high
        while high > 1.01 * low:
            middle = (low * high) ** 0.5
            low, high = (middle, high) if run.work_left(self.instance, middle) <= work else (low, middle)
        return low
