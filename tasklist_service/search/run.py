"""One GRASP run, made in legs so short that a worker is never busy for long with a cancelled call.

A run depends on its seed and its effort alone, not on where or when its legs are made.
"""

from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np

from tasklist_service.model.options import Method
from tasklist_service.search.effort import LEG
from tasklist_service.search.grid.stage import GridStage
from tasklist_service.search.instance import Instance
from tasklist_service.search.lists.stage import ListStage
from tasklist_service.search.plain.stage import PlainStage
from tasklist_service.search.score import Solution, score


@dataclass
class Run:
    number: int
    generator: np.random.Generator
    effort: float
    lists: ListStage | PlainStage | None
    grid: GridStage = field(default_factory=GridStage)

    @classmethod
    def fresh(cls, instance: Instance, series: int, number: int, effort: float) -> "Run":
        generator = np.random.default_rng([instance.options.seed, series, number])
        plain = instance.options.method is Method.PLAIN_GRASP
        stage = PlainStage() if plain else ListStage(strict=number % 4 == 1)
        return cls(number, generator, effort, None if instance.table is None else stage)

    def work_left(self, instance: Instance, effort: float) -> float:
        return sum(stage.work_left(instance, effort) for stage in (self.lists, self.grid) if stage)

    def advance(self, instance: Instance) -> float:
        """One more round; returns the work done."""
        if self.lists and self.lists.done < 1:
            return self.lists.advance(instance, self.effort, self.generator)
        if self.grid.filling is None:
            self.grid.start(instance, self.lists.entries if self.lists else None, self.generator)
        return self.grid.advance(instance, self.effort, self.generator)


@dataclass(frozen=True)
class Leg:
    """What came of a batch: the runs that it finished, or the one to go on with."""

    finished: tuple[Solution, ...]
    unfinished: Run | None
    work: float


def make_leg(instance: Instance, runs: tuple[Run, ...]) -> Leg:
    """Finish several small runs, or take one large run a leg further."""
    finished, work = [], 0.0
    for run in map(deepcopy, runs):
        while run.grid.done < 1 and (work < LEG or len(runs) > 1):
            work += run.advance(instance)
        if run.grid.done < 1 or run.grid.filling is None:
            return Leg((), run, work)
        finished.append(score(instance, run.number, run.grid.filling))
    return Leg(tuple(finished), None, work)
