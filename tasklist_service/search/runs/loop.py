"""The search's loop, which keeps every worker busy with the crews' runs until a stop rule holds."""

import math
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from typing import Any

from tasklist_service.saved import Tree
from tasklist_service.search.runs.crew_runs import CrewRuns
from tasklist_service.search.runs.stop import StopReason, Watch
from tasklist_service.search.strategy import Run, Submitted
from tasklist_service.workers.pool import Lease

POLL_SECONDS = 0.1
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
    """`state(with_unfinished)` describes the search, and must be called before the search goes on."""

    state: Callable[[bool], Tree]


@dataclass(frozen=True, eq=False)
class _BatchUnderWay:
    crew: CrewRuns
    runs: tuple[Run, ...]
    submitted: Submitted
    started: float
    waited_before: float  # the seconds for which the search had then waited for cores

    @property
    def pending(self) -> list[Future[Any]]:
        return [future for future in self.submitted.futures if not future.done()]

    def withdraw(self) -> bool:
        """Cancel it if it has not begun, and say whether it was. A round that groups share is left to end."""
        first, *others = self.submitted.futures
        return not others and first.cancel()


class SearchLoop:
    """It leaves each crew with a best solution. Runs under way at an interruption are cooled at once."""

    def __init__(self, crews: Sequence[CrewRuns], lease: Lease, watch: Watch, checkpoint: Checkpoint) -> None:
        self._crews, self._lease, self._watch, self._checkpoint = crews, lease, watch, checkpoint
        self._under_way: list[_BatchUnderWay] = []
        self._interruption: StopReason | None = None
        self._next_report = self._next_checkpoint = 0.0
        weeks = {seat.weeks for crew in crews for seat in crew.strategy.instance.layout.seats}
        self._horizon = math.lcm(*weeks)

    def run(self) -> Generator[Progress | Checkpoint, None, StopReason]:
        """Yield progress and checkpoints until the search ends, and return why it did."""
        for crew in self._crews:
            for run in list(crew.paused.values()):
                self._go_on(crew, run)
        while True:
            self._watch.check()
            if not self._interruption:
                self._interruption = self._watch.interruption()
                yield from self._checkpoint_if_due()
                if self._interruption:
                    self._withdraw_waiting_batches()
            for crew in self._crews:
                self._start_runs(crew)
            if not self._under_way:
                return self._close()
            if self._watch.elapsed >= self._next_report:
                self._next_report = self._watch.elapsed + REPORT_SECONDS
                yield self._progress()
            self._collect()

    @property
    def _pace(self) -> Watch:
        """The watch by which runs are paced, and which says whether there is time for another."""
        return self._watch if all(crew.keeps_rules for crew in self._crews) else self._watch.while_broken()

    def _checkpoint_if_due(self) -> Iterator[Checkpoint]:
        """One is always due before a shutdown, so that another replica can make the runs in full."""
        interval, now = self._watch.caller.checkpoint_seconds, time.monotonic()
        if interval is None:
            return
        if now >= self._next_checkpoint or self._interruption is StopReason.SHUTDOWN:
            yield self._checkpoint
            self._next_checkpoint = now + max(interval, CHECKPOINT_PAUSE * (time.monotonic() - now))

    def _withdraw_waiting_batches(self) -> None:
        """Those that have no core yet would be made in full, in the time that is kept for closing."""
        for batch in [each for each in self._under_way if each.withdraw()]:
            self._under_way.remove(batch)
            batch.crew.batches -= 1
            for run in batch.runs:
                if run.number in batch.crew.paused:
                    self._go_on(batch.crew, run)
                else:
                    batch.crew.drop(run.number)

    def _start_runs(self, crew: CrewRuns) -> None:
        # A second batch for each worker hides the trip to it. Against the clock it would halve each run.
        per_worker = 1 if self._watch.time_limit else 2
        side_by_side = math.ceil(per_worker * self._lease.slots / len(self._crews) / crew.strategy.groups)
        while crew.batches < side_by_side:
            if self._interruption and (crew.best or crew.planned):
                return
            runs = crew.fresh_runs(self._pace, side_by_side)
            if not runs:
                return
            if self._interruption:
                crew.cut_short = True
                least = crew.strategy.instance.parameters.least_effort
                runs = tuple(replace(run, effort=min(run.effort, least)) for run in runs)
            self._submit(crew, runs)

    def _collect(self) -> None:
        pending = [each.pending for each in self._under_way]
        if all(pending):
            # To wake for each group of a round would take time that the workers cannot share.
            wait([futures[-1] for futures in pending], POLL_SECONDS, FIRST_COMPLETED)
        for ended in [each for each in self._under_way if not each.pending]:
            self._under_way.remove(ended)
            crew, batch = ended.crew, ended.submitted.result()
            crew.batches -= 1
            crew.record(batch, self._seconds_of(ended))
            begun = len(batch.finished) + (batch.unfinished is not None)
            for unbegun in ended.runs[begun:]:
                crew.drop(unbegun.number)
            if run := batch.unfinished:
                crew.paused[run.number] = run
                self._go_on(crew, run)

    def _seconds_of(self, batch: _BatchUnderWay) -> float:
        """Its time on the clock that will end the search: a deadline runs on while others hold the cores."""
        seconds = time.monotonic() - batch.started
        if self._watch.nearest_end is StopReason.DEADLINE:
            return seconds
        return seconds - (self._lease.waited - batch.waited_before)

    def _go_on(self, crew: CrewRuns, run: Run) -> None:
        if self._interruption or crew.is_unbeatable:
            crew.cut_short = True
            self._submit(crew, (replace(run, effort=0),))
        else:
            self._submit(crew, (crew.paced(run, self._pace),))

    def _submit(self, crew: CrewRuns, runs: tuple[Run, ...]) -> None:
        started, waited = time.monotonic(), self._lease.waited
        submitted = crew.strategy.submit(runs, self._lease)
        self._under_way.append(_BatchUnderWay(crew, runs, submitted, started, waited))
        crew.batches += 1

    def _close(self) -> StopReason:
        for crew in self._crews:
            crew.close()
        if all(crew.is_unbeatable for crew in self._crews):
            return StopReason.NOTHING_BETTER
        if all(crew.is_complete or (crew.is_unbeatable and crew.work) for crew in self._crews):
            return StopReason.WORK if self._crews[0].work else StopReason.ITERATIONS
        return self._interruption or self._pace.nearest_end

    def _progress(self) -> Progress:
        crews, watch = self._crews, self._watch
        by_time = watch.elapsed / watch.time_limit if watch.time_limit else 0.0
        by_count = sum(crew.share_done for crew in crews) / len(crews)
        deviations = [crew.best.deviation * self._horizon for crew in crews if crew.best]
        total = sum(deviations) if len(deviations) == len(crews) else None
        return Progress(
            watch.elapsed, min(1.0, max(by_time, by_count)), min(crew.finished for crew in crews), total
        )
