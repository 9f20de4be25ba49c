"""One GRASP run, round by round.

A run depends on its seed and its effort alone, not on where or when its batches are made.
"""

from dataclasses import dataclass, replace

import numpy as np

from tasklist_service.engine.filling import RELIEF
from tasklist_service.model.options import Method
from tasklist_service.search.fixed.plain.stage import PlainStage
from tasklist_service.search.fixed.stage import ListStage
from tasklist_service.search.fixed.table import count_entries
from tasklist_service.search.grid.stage import GridStage, grid_moves
from tasklist_service.search.runs.score import Solution, score
from tasklist_service.search.setup.instance import Instance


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
