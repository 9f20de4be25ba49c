"""The GRASP driver: keeps every worker busy with the crews' runs until a stop rule holds."""

import math
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from copy import deepcopy
from dataclasses import dataclass, replace

from tasklist_service.saved import Tree
from tasklist_service.search.runs.batches import BatchUnderWay
from tasklist_service.search.runs.run import Run
from tasklist_service.search.runs.series import Series
from tasklist_service.search.runs.stop import StopReason, Watch
from tasklist_service.workers.pool import Lease

POLL_SECONDS = 0.05
REPORT_SECONDS = 0.5
# A checkpoint is followed by at least so many times as long without one as it took to make and send.
CHECKPOINT_PAUSE = 20


@dataclass(frozen=True)
class Progress:
    elapsed: float
    fraction: float
    iterations: int
    deviation: float | None  # over the horizon


@dataclass(frozen=True)
class Checkpoint:
    """`state(with_runs)` describes the search, and must be called before the search goes on."""

    state: Callable[[bool], Tree]


class Driver:
    """Leaves a best solution in each series. Runs under way at an interruption are cooled at once."""

    def __init__(self, crews: Sequence[Series], lease: Lease, watch: Watch, checkpoint: Checkpoint) -> None:
        self._crews, self._lease, self._watch, self._checkpoint = crews, lease, watch, checkpoint
        self._under_way: dict[BatchUnderWay, Series] = {}
        self._interruption: StopReason | None = None
        self._next_report = self._next_checkpoint = 0.0

    def drive(self) -> Generator[Progress | Checkpoint, None, StopReason]:
        for series in self._crews:
            for run in list(series.paused.values()):
                self._go_on(series, deepcopy(run))
        while True:
            if not self._interruption:
                self._interruption = self._watch.interruption()
                yield from self._checkpoint_if_due()
            self._start_runs()
            if not self._under_way:
                return self._close()
            if self._watch.elapsed >= self._next_report:
                self._next_report = self._watch.elapsed + REPORT_SECONDS
                yield self._progress()
            self._collect()

    def _checkpoint_if_due(self) -> Iterator[Checkpoint]:
        """One is always due before a shutdown, so that another replica can make the runs in full."""
        interval, now = self._watch.caller.checkpoint_seconds, time.monotonic()
        if interval is not None and (
            now >= self._next_checkpoint or self._interruption is StopReason.SHUTDOWN
        ):
            yield self._checkpoint
            self._next_checkpoint = now + max(interval, CHECKPOINT_PAUSE * (time.monotonic() - now))

    def _start_runs(self) -> None:
        # A second batch for each worker hides the trip to it. Against the clock it would halve each run.
        depth = 1 if self._watch.time_limit else 2
        for series in self._crews:
            chains = math.ceil(depth * self._lease.slots / len(self._crews) / series.instance.groups)
            while series.under_way < chains and not (self._interruption and (series.best or series.planned)):
                if not (runs := series.fresh_runs(self._watch, chains)):
                    break
                if self._interruption:
                    series.cut_short, least = True, series.instance.parameters.least_effort
                    runs = tuple(replace(run, effort=min(run.effort, least)) for run in runs)
                self._submit(series, runs)

    def _collect(self) -> None:
        pending = [future for each in self._under_way for future in each.futures if not future.done()]
        if not any(each.done for each in self._under_way):
            wait(pending, POLL_SECONDS, FIRST_COMPLETED)
        for ended in [each for each in self._under_way if each.done]:
            series = self._under_way.pop(ended)
            series.under_way -= 1
            series.record(batch := ended.result(), self._seconds_of(ended))
            if run := batch.unfinished:
                series.paused[run.number] = deepcopy(run)
                self._go_on(series, run)

    def _seconds_of(self, batch: BatchUnderWay) -> float:
        """On the clock that will end the search: a deadline runs on while others hold the cores."""
        seconds = time.monotonic() - batch.started
        if self._watch.nearest_end is StopReason.DEADLINE:
            return seconds
        return seconds - (self._lease.waited - batch.waited_before)

    def _go_on(self, series: Series, run: Run) -> None:
        hurry = self._interruption is not None or series.unbeatable
        series.cut_short |= hurry
        self._submit(series, (replace(run, effort=0) if hurry else series.paced(run, self._watch),))

    def _submit(self, series: Series, runs: tuple[Run, ...]) -> None:
        self._under_way[BatchUnderWay(series.instance, runs, self._lease)] = series
        series.under_way += 1

    def _close(self) -> StopReason:
        for series in self._crews:
            series.close()
        if all(series.unbeatable for series in self._crews):
            return StopReason.NOTHING_BETTER
        if all(series.is_complete or (series.unbeatable and series.work) for series in self._crews):
            return StopReason.WORK if self._crews[0].work else StopReason.ITERATIONS
        return self._interruption or self._watch.nearest_end

    def _progress(self) -> Progress:
        crews, watch = self._crews, self._watch
        by_time = watch.elapsed / watch.time_limit if watch.time_limit else 0.0
        fraction = min(1.0, max(by_time, sum(series.share_done for series in crews) / len(crews)))
        horizon = math.lcm(*(weeks for each in crews for weeks in set(each.instance.layout.weeks.tolist())))
        deviations = [series.best.deviation * horizon for series in crews if series.best]
        total = sum(deviations) if len(deviations) == len(crews) else None
        return Progress(watch.elapsed, fraction, min(series.finished for series in crews), total)
