"""The strategy of rotating lists."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tasklist_service.engine.filling import Filling, settle_homes
from tasklist_service.limits import check_limit
from tasklist_service.model.periods import Periods
from tasklist_service.rules.shapes import Shape
from tasklist_service.saved import Saved, Tree
from tasklist_service.search.budget import count_groups
from tasklist_service.search.days_off.lines import RotatingLines
from tasklist_service.search.grid.cooling import grid_schedule, of_aims
from tasklist_service.search.grid.saved import read_work, write_work
from tasklist_service.search.grid.stage import round_overhead
from tasklist_service.search.result.crew_lists import CrewLists
from tasklist_service.search.rotating.groups import Whole, anneal_group, split
from tasklist_service.search.rotating.lists import RotatingCrewLists
from tasklist_service.search.rotating.stage import RotatingStage, stage_moves
from tasklist_service.search.setup.instance import Instance
from tasklist_service.search.strategy import Batch, Run, Solution, Strategy, Submitted
from tasklist_service.workers.pool import Lease


@dataclass
class RotatingRun(Run):
    stage: RotatingStage | None = None

    def copy(self) -> "RotatingRun":
        """A run that goes on without changing this one. A deep copy would take several times as long."""
        generator = np.random.default_rng(0)
        generator.bit_generator.state = self.generator.bit_generator.state
        return RotatingRun(self.number, generator, self.effort, copy(self.stage))


@dataclass(frozen=True)
class RotatingLists(Strategy[RotatingRun]):
    """A run anneals the whole grid. Runs are compared by their breaches, and then by their cost."""

    line_policy = RotatingLines
    bound_conditions = "with lists of these lengths"

    instance: Instance

    @classmethod
    def check_size(cls, periods: Periods, roster_days: int) -> None:
        periods.check_size(sharing=False)
        check_limit("max_roster_days", roster_days, "problem.rotation")

    @classmethod
    def prepare(cls, instance: Instance, periods: Periods, shapes: list[Shape]) -> Self:
        return cls(instance)

    def staying_near(self, earlier: Filling, granted: Filling) -> Self:
        return replace(self, instance=replace(self.instance, earlier=earlier))

    @cached_property
    def groups(self) -> int:
        instance = self.instance
        return count_groups(instance.parameters, instance.layout.working_days, len(instance.grid.lines))

    @cached_property
    def _whole(self) -> Whole:
        return Whole(self.instance.objective, self.instance.columns, self.instance.blank())

    @property
    def full_effort(self) -> float:
        """A small crew soon gains no more from a longer run."""
        parameters, drivers = self.instance.parameters, self.instance.layout.drivers
        return min(parameters.full_effort, parameters.effort_per_pair * drivers**2)

    def _new_run(self, number: int, generator: np.random.Generator, effort: float) -> RotatingRun:
        return RotatingRun(number, generator, effort)

    def _stage_of(self, run: RotatingRun) -> RotatingStage:
        run.stage = run.stage or RotatingStage.start(self.instance, run.generator)
        return run.stage

    def work_left(self, run: RotatingRun, effort: float) -> float:
        done = run.stage.done if run.stage else 0
        return (1 - done) * stage_moves(self.instance, effort)

    def advance(self, run: RotatingRun) -> float:
        stage = self._stage_of(run)
        weights, plan, progress = stage.next_round(self.instance, run.effort, self.groups)
        stage.make_round(self.instance, weights, plan, run.generator)
        settle_homes(self.instance.grid, stage.filling)
        stage.end_round(self.instance, progress)
        return plan.moves + round_overhead(self.instance)

    def submit(self, runs: tuple[RotatingRun, ...], lease: Lease) -> Submitted:
        """A large run's batch is one round, with a task for each group of its lines."""
        if self.groups == 1:
            return super().submit(runs, lease)
        run, instance = runs[0].copy(), self.instance
        stage = self._stage_of(run)
        weights, plan, progress = stage.next_round(instance, run.effort, self.groups)
        drawn = split(instance, self.groups, stage.filling, weights, plan, run.generator)
        futures = [lease.submit(anneal_group, self._whole, group) for group in drawn.groups]

        def result() -> Batch:
            stage.filling = drawn.joined(stage.filling, [future.result() for future in futures])
            stage.end_round(instance, progress)
            if solution := self.solution(run):
                return Batch((solution,), None, plan.moves)
            return Batch((), run, plan.moves)

        return Submitted(futures, result)

    def solution(self, run: RotatingRun) -> Solution | None:
        if run.stage is None or run.stage.done < 1:
            return None
        return self.score(run.number, run.stage.filling)

    def score(self, number: int, filling: Filling) -> Solution:
        instance, objective = self.instance, self.instance.objective
        weights, _ = grid_schedule(instance, 1.0)
        breaches = instance.count_breaches(filling)
        return Solution(
            run=number,
            filling=filling,
            score=(breaches, objective.cost(filling, weights)),
            deviation=np.abs(instance.weekly_deviations(filling.activity)).sum(),
            only_hours_can_improve=not (
                breaches or objective.cost(filling, replace(weights, of=of_aims(weights)))
            ),
        )

    def lists(self, periods: Periods, filling: Filling) -> CrewLists:
        return RotatingCrewLists(periods, self.instance, filling)

    def write_filling(self, filling: Filling) -> Tree:
        return write_work(filling)

    def read_filling(self, saved: Saved) -> Filling:
        return read_work(self.instance, saved)

    def write_stages(self, run: RotatingRun) -> Tree:
        if run.stage is None:
            return {}
        prices = np.broadcast_to(run.stage.prices, len(self.instance.grid.sites)).tolist()
        return {"grid": {"filling": write_work(run.stage.filling), "done": run.stage.done, "prices": prices}}

    def read_stages(self, run: RotatingRun, saved: Saved) -> None:
        if stage := saved["grid"]:
            sites, dearest = len(self.instance.grid.sites), 2 * self.instance.parameters.price_rate
            prices = [each.real(-dearest, dearest) for each in stage["prices"].each(sites, sites)]
            done = stage["done"].real(0, 1 - 1e-9)
            run.stage = RotatingStage(self.read_filling(stage["filling"]), done, np.array(prices))
