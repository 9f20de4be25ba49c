"""The GRASP driver: keeps every worker busy with the crews' runs until a stop rule holds."""

import math
import time
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from dataclasses import dataclass, replace

from tasklist_service.search.batches import BatchUnderWay
from tasklist_service.search.run import Run
from tasklist_service.search.series import Series
from tasklist_service.search.stop import StopReason, Watch
from tasklist_service.workers.pool import Lease

POLL_SECONDS = 0.05
REPORT_SECONDS = 0.5


@dataclass(frozen=True)
class Progress:
    elapsed: float
    fraction: float
    iterations: int
    deviation: float | None  # over the horizon


def drive(crews: Sequence[Series], lease: Lease, watch: Watch) -> Generator[Progress, None, StopReason]:
    """Leaves a best solution in each series. Runs under way when the search is stopped are cooled at once."""
    under_way: dict[BatchUnderWay, Series] = {}

    def submit(series: Series, runs: tuple[Run, ...]) -> None:
        under_way[BatchUnderWay(series.instance, runs, lease)] = series
        series.under_way += 1

    # A second batch for each worker hides the trip to it. Against the clock it would halve each run.
    depth = 1 if watch.time_limit else 2
    interruption, next_report = None, 0.0
    while True:
        interruption = interruption or watch.interruption()
        for series in crews:
            chains = math.ceil(depth * lease.slots / len(crews) / series.instance.groups)
            while series.under_way < chains and not (interruption and series.started):
                if not (runs := series.fresh_runs(watch, chains)):
                    break
                submit(series, runs)
        if not under_way:
            return _reason(crews, interruption)
        if watch.elapsed >= next_report:
            next_report = watch.elapsed + REPORT_SECONDS
            yield _progress(crews, watch)
        pending = [future for each in under_way for future in each.futures if not future.done()]
        if not any(each.done for each in under_way):
            wait(pending, POLL_SECONDS, FIRST_COMPLETED)
        for ended in [each for each in under_way if each.done]:
            series = under_way.pop(ended)
            series.under_way -= 1
            series.record(batch := ended.result(), time.monotonic() - ended.started)
            if run := batch.unfinished:
                hurry = interruption is not None or series.unbeatable
                series.cut_short |= hurry
                submit(series, (replace(run, effort=0) if hurry else series.paced(run, watch),))


def _reason(crews: Sequence[Series], interruption: StopReason | None) -> StopReason:
    iterations = crews[0].instance.options.iterations
    if all(series.finished == iterations and not series.cut_short for series in crews):
        return StopReason.ITERATIONS
    if all(series.unbeatable for series in crews):
        return StopReason.NOTHING_BETTER
    return interruption or StopReason.TIME_LIMIT


def _progress(crews: Sequence[Series], watch: Watch) -> Progress:
    finished = min(series.finished for series in crews)
    iterations = crews[0].instance.options.iterations
    by_time = watch.elapsed / watch.time_limit if watch.time_limit else 0.0
    fraction = min(1.0, max(by_time, finished / iterations if iterations else 0.0))
    horizon = math.lcm(*(weeks for series in crews for weeks in set(series.instance.layout.weeks.tolist())))
    deviations = [series.best.deviation * horizon for series in crews if series.best]
    return Progress(
        watch.elapsed, fraction, finished, sum(deviations) if len(deviations) == len(crews) else None
    )
