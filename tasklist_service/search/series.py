"""One crew's GRASP runs: how many, how long each is, and which is best.

With a number of iterations every run has the same effort, so the result repeats. Against the clock the first
runs are short, so that there is soon an answer. Each later one takes about twice the time spent so far, until
a thirteenth of the time is gone. The rest goes to full runs, of which the last end with the time.
"""

from dataclasses import dataclass, field, replace

from tasklist_service.search.effort import LEAST_EFFORT, LEG
from tasklist_service.search.instance import Instance
from tasklist_service.search.run import Leg, Run
from tasklist_service.search.score import Solution
from tasklist_service.search.stop import Watch

ITERATION_EFFORT = 2_000
# A full run has at least this effort where time allows, and takes at least this share of the time limit.
FULL_EFFORT, FULL_SHARE = 12_000, 1 / 8
MOST_EFFORT = 1_000_000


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
    _ambitions: dict[int, float] = field(default_factory=dict)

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
        if self.finished and probe.work_left(self.instance, LEAST_EFFORT) > self._budget(watch):
            return ()
        ambition = ITERATION_EFFORT if iterations else self._ambition(probe, watch)
        count = min(LEG, self._budget(watch) / 2) // probe.work_left(self.instance, ambition)
        if iterations:
            count = min(count, -(-(iterations - self.started) // chains))
        elif ambition < FULL_EFFORT:
            count = 1
        numbers = range(self.started, self.started + max(1, int(count)))
        self.started = numbers.stop
        self._ambitions |= dict.fromkeys(numbers, ambition)
        return tuple(
            self.paced(Run.fresh(self.instance, self.number, each, ambition), watch) for each in numbers
        )

    def paced(self, run: Run, watch: Watch) -> Run:
        """The run with as much of its intended effort as the time left allows."""
        ambition = self._ambitions[run.number]
        effort = min(ambition, self._affordable(run, self._budget(watch)))
        self.cut_short |= effort < ambition
        return replace(run, effort=effort)

    def record(self, leg: Leg, seconds: float) -> None:
        speed = leg.work / max(seconds, 1e-4)
        self._speed = (self._speed + speed) / 2 if self._speed else speed
        for solution in leg.finished:
            self._waiting[solution.run] = solution
            del self._ambitions[solution.run]
        # Solutions are compared in the order of their runs, whatever order they come in.
        while solution_in_turn := self._waiting.pop(self.finished, None):
            self.finished += 1
            if solution_in_turn.beats(self.best, self.instance):
                self.best = solution_in_turn

    def _budget(self, watch: Watch) -> float:
        """The work that one chain can still do."""
        return max(0.0, watch.left) * self._speed if self._speed else float("inf")

    def _ambition(self, probe: Run, watch: Watch) -> float:
        if not self._speed:
            return LEAST_EFFORT
        if watch.left < 12 * watch.elapsed:
            seconds = FULL_SHARE * (watch.elapsed + watch.left)
            return max(FULL_EFFORT, self._affordable(probe, seconds * self._speed))
        return self._affordable(probe, 2 * watch.elapsed * self._speed)

    def _affordable(self, run: Run, work: float) -> float:
        """The greatest effort with which the rest of the run takes no more than `work`, by bisection."""
        low, high = float(LEAST_EFFORT), float(MOST_EFFORT)
        if run.work_left(self.instance, high) <= work:
            return high
        while high > 1.01 * low:
            middle = (low * high) ** 0.5
            low, high = (middle, high) if run.work_left(self.instance, middle) <= work else (low, middle)
        return low
