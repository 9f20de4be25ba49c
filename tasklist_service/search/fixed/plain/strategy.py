"""The plain GRASP as a strategy: fixed lists, with its own first stage and its own comparison of runs."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tasklist_service.engine.filling import Filling
from tasklist_service.model.options import Comparison
from tasklist_service.model.periods import Periods
from tasklist_service.rules.shapes import Shape
from tasklist_service.saved import Saved, expect
from tasklist_service.search.fixed.entries import read_lists
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.lists.table import FLOATS, main_slots
from tasklist_service.search.fixed.plain.stage import PlainStage
from tasklist_service.search.fixed.plain.subsets import PlainSubset, plain_subsets
from tasklist_service.search.fixed.strategy import FixedLists, FixedRun
from tasklist_service.search.setup.instance import Instance
from tasklist_service.search.strategy import Solution


@dataclass(frozen=True)
class PlainGrasp(FixedLists):
    subsets: tuple[PlainSubset, ...]

    @classmethod
    def prepare(cls, instance: Instance, periods: Periods, shapes: list[Shape]) -> Self:
        """Its lists are left as they are: nothing is mended, and the floating days get the least effort."""
        parameters = replace(instance.parameters, mending_rounds=0, floating_effort=0)
        fixed = FixedInstance.of(replace(instance, parameters=parameters), periods, shapes)
        return cls(fixed, plain_subsets(periods, fixed.layout, fixed.table))

    @property
    def gains_from_effort(self) -> bool:
        return False

    def _new_run(self, number: int, generator: np.random.Generator, effort: float) -> FixedRun:
        return FixedRun(number, generator, effort, PlainStage(self.subsets))

    def score(self, number: int, filling: Filling) -> Solution:
        """Runs are compared by their lists' hours, and so first by their number: fewer add up to less."""
        instance = self.instance
        off = instance.weekly_deviations(filling.activity)
        of_lists = off[main_slots(instance.table, read_lists(instance, filling.activity)) != FLOATS]
        total, width = np.abs(of_lists).sum(), np.ptp(of_lists) if len(of_lists) else 0.0
        hours = (width, total) if instance.options.comparison is Comparison.RANGE else (total, width)
        return Solution(number, filling, (-len(of_lists), *hours), np.abs(off).sum())

    def beats(self, one: Solution, other: Solution) -> bool:
        if self.instance.options.comparison is Comparison.BOTH and one.score[0] == other.score[0]:
            return one.score[1] < other.score[1] and one.score[2] < other.score[2]
        return super().beats(one, other)

    def write_stages(self, run: FixedRun) -> None:
        """An iteration is short, and is made again."""
        return

    def read_stages(self, run: FixedRun, saved: Saved) -> None:
        expect(False, "the runs")
