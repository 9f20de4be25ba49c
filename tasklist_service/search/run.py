"""One GRASP run, made in batches so short that a worker is never busy for long with a cancelled call.

A run depends on its seed and its effort alone, not on where or when its batches are made.
"""

import time
from concurrent.futures import Future
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tasklist_service.engine.filling import RELIEF
from tasklist_service.engine.grid import cells_of
from tasklist_service.model.options import Method
from tasklist_service.search.grid.groups import anneal_group, split
from tasklist_service.search.grid.stage import GridStage, grid_moves
from tasklist_service.search.instance import Instance
from tasklist_service.search.lists.stage import ListStage
from tasklist_service.search.lists.table import count_entries
from tasklist_service.search.plain.stage import PlainStage
from tasklist_service.search.score import Solution, score
from tasklist_service.workers.pool import Lease


@dataclass
class Run:
    number: int
    generator: np.random.Generator
    effort: float
    lists: ListStage | PlainStage | None
    grid: GridStage | None = None

    @classmethod
    def fresh(cls, instance: Instance, series: int, number: int, effort: float) -> "Run":
        generator = np.random.default_rng([instance.options.seed, series, number])
        plain = instance.options.method is Method.PLAIN_GRASP
        stage = PlainStage() if plain else ListStage(strict=number % 4 == 1)
        return cls(number, generator, effort, None if instance.table is None else stage)

    def work_left(self, instance: Instance, effort: float) -> float:
        on_grid = (1 - (self.grid.done if self.grid else 0)) * grid_moves(instance, effort)
        return on_grid + (self.lists.work_left(instance, effort) if self.lists else 0)

    def advance(self, instance: Instance) -> float:
        """One more round; returns the work done."""
        if self.lists and self.lists.done < 1:
            return self.lists.advance(instance, self.effort, self.generator)
        if self.grid is None:
            self.grid = GridStage.start(instance, self.lists.entries if self.lists else None, self.generator)
            is_small = instance.layout.working_days <= instance.parameters.most_dogged_days
            self.grid.dogged = is_small and self.number % 2 == 1
        return self.grid.advance(instance, self.effort, self.generator)

    def solution(self, instance: Instance) -> Solution:
        assert self.grid is not None
        solution = score(instance, self.number, self.grid.filling)
        if not self.grid.loosenings or self.lists is None or self.lists.entries is None:
            return solution
        before = count_entries(instance.lists, self.lists.entries)[0].sum()
        return replace(solution, lists_lost=1 - np.sum(self.grid.filling.role != RELIEF) / max(1, before))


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
