"""Runs are made in batches so short that a worker is never busy for long with a cancelled call."""

import time
from concurrent.futures import Future
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from tasklist_service.engine.grid import cells_of
from tasklist_service.search.grid.groups import anneal_group, split
from tasklist_service.search.grid.stage import GridStage
from tasklist_service.search.runs.run import Run
from tasklist_service.search.runs.score import Solution
from tasklist_service.search.setup.instance import Instance
from tasklist_service.workers.pool import Lease


@dataclass(frozen=True)
class Batch:
    """What came of a batch: the runs that it finished, or the one to go on with."""

    finished: tuple[Solution, ...]
    unfinished: Run | None
    work: float


def make_batch(instance: Instance, runs: tuple[Run, ...]) -> Batch:
    """Finish several small runs, or take one large run further."""
    finished, work = [], 0.0
    for run in map(deepcopy, runs):
        while run.grid is None or run.grid.done < 1:
            if work >= instance.parameters.batch_work and len(runs) == 1:
                return Batch((), run, work)
            work += run.advance(instance)
        finished.append(run.solution(instance))
    return Batch(tuple(finished), None, work)


class BatchUnderWay:
    """A batch on the workers. A large run's batch is one round, with a task for each group of its lines."""

    def __init__(self, instance: Instance, runs: tuple[Run, ...], lease: Lease) -> None:
        self._instance, self.started = instance, time.monotonic()
        self.waited_before = lease.waited
        self.futures: list[Future[Any]]
        if instance.groups == 1:
            self.futures = [lease.submit(make_batch, instance, runs)]
            return
        (self._run,) = runs
        self._stage = self._run.grid = self._run.grid or GridStage.start(instance, None, self._run.generator)
        weights, self._plan, self._progress = self._stage.next_round(instance, self._run.effort)
        self._groups = split(instance, self._stage.filling, weights, self._plan, self._run.generator)
        self.futures = [lease.submit(anneal_group, instance, group) for group in self._groups]

    @property
    def done(self) -> bool:
        return all(future.done() for future in self.futures)

    def result(self) -> Batch:
        instance = self._instance
        if instance.groups == 1:
            batch: Batch = self.futures[0].result()
            return batch
        for group, future in zip(self._groups, self.futures, strict=True):
            self._stage.filling.activity[cells_of(instance.grid, group.lines)] = future.result()
        self._stage.end_round(instance, self._progress)
        if self._progress < 1:
            return Batch((), self._run, self._plan.moves)
        return Batch((self._run.solution(instance),), None, self._plan.moves)
