"""The strategy of fixed lists."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from service_kit.errors import LimitExceeded
from tasklist_service.checking.evaluation.figures import Evaluation
from tasklist_service.engine.filling import FROZEN, RELIEF, Filling
from tasklist_service.engine.grid import NONE
from tasklist_service.engine.objective import Weights
from tasklist_service.limits import check_limit
from tasklist_service.model.periods import Periods
from tasklist_service.rules.shapes import Shape
from tasklist_service.saved import Saved, Tree
from tasklist_service.search.days_off.lines import FixedLines
from tasklist_service.search.fixed.crew_lists import FixedCrewLists
from tasklist_service.search.fixed.earlier import (
    earlier_lists,
    shared_with_joiners,
    with_sound_lists_pinned,
    without_exceptions,
)
from tasklist_service.search.fixed.entries import read_lists
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.lists.stage import FirstStage, ListStage
from tasklist_service.search.fixed.lists.table import count_entries, most_lists
from tasklist_service.search.fixed.saved import read_entries, read_fixed_filling, read_floating_stage
from tasklist_service.search.fixed.stage import FloatingStage, floating_moves
from tasklist_service.search.grid.cooling import grid_schedule, of_aims
from tasklist_service.search.parameters import Parameters, for_fixed_lists
from tasklist_service.search.result.crew_lists import CrewLists
from tasklist_service.search.setup.instance import Instance
from tasklist_service.search.strategy import Run, Solution, Strategy

# Fixed lists do not come close when the busiest and the least busy driver differ by this share of the target.
UNEVEN = 0.02
# The drivers whose work a re-plan would change for one more list, one floating entry fewer, or one borrowed.
CHANGES_WORTH_MAKING = 6, 2, 1


@dataclass
class FixedRun(Run):
    lists: FirstStage
    floating: FloatingStage | None = None


@dataclass(frozen=True)
class FixedLists(Strategy[FixedRun]):
    """A run chooses the lists, and then fills their floating days and the relief drivers' on the grid."""

    line_policy = FixedLines
    bound_conditions = "with at least as many lists and no more floating or borrowed entries"
    horizon_remedy = (
        "Choose rotating lists (--style rotating), which never unroll it; or use subcycles whose lengths "
        "have a small common multiple"
    )

    instance: FixedInstance

    @classmethod
    def tuned(cls, parameters: Parameters) -> Parameters:
        return for_fixed_lists(parameters)

    @classmethod
    def check_size(cls, periods: Periods, roster_days: int) -> None:
        try:
            periods.check_size(sharing=True)
            check_limit("max_roster_days", roster_days, "problem.rotation")
        except LimitExceeded as error:
            if error.field == "problem.rotation":
                error.description += (
                    ". Choose rotating lists (--style rotating), or a few subcycles with a short horizon"
                )
            raise

    @classmethod
    def prepare(cls, instance: Instance, periods: Periods, shapes: list[Shape]) -> Self:
        return cls(FixedInstance.of(instance, periods, shapes))

    @classmethod
    def notices(cls, evaluation: Evaluation) -> Iterator[str]:
        hours_range = evaluation.measure("hours_range") or 0
        if hours_range > UNEVEN:
            yield (
                f"With fixed lists the busiest driver and the least busy differ by {hours_range:.1%} of the "
                "target. Rotating lists (--style rotating) share long and short duties out over the weeks, "
                "and come far closer."
            )

    def staying_near(self, earlier: Filling, granted: Filling) -> Self:
        instance, drivers = self.instance, self.instance.table.drivers.copy()
        drivers["pinned"] = np.logical_and.reduceat(earlier.hold == FROZEN, instance.grid.lines["first"])
        instance = without_exceptions(instance, earlier, drivers["pinned"])
        table = instance.table._replace(drivers=drivers, earlier=earlier_lists(instance, earlier, granted))
        instance = replace(instance, table=table)
        instance = replace(instance, earlier=shared_with_joiners(instance, earlier, granted))
        return replace(
            self, instance=replace(instance, steady_table=with_sound_lists_pinned(instance, granted))
        )

    def _new_run(self, number: int, generator: np.random.Generator, effort: float) -> FixedRun:
        return FixedRun(number, generator, effort, ListStage(strict=number % 4 == 1, steady=number % 2 == 0))

    def work_left(self, run: FixedRun, effort: float) -> float:
        done = run.floating.done if run.floating else 0
        return (1 - done) * floating_moves(self.instance, effort) + run.lists.work_left(self.instance, effort)

    def advance(self, run: FixedRun) -> float:
        instance = self.instance
        if run.lists.entries is None or run.lists.done < 1:
            return run.lists.advance(instance, run.effort, run.generator)
        if run.floating is None:
            run.floating = FloatingStage.start(instance, run.lists.entries, run.generator)
            is_small = instance.layout.working_days <= instance.parameters.most_days_to_give_up_any_entry
            run.floating.gives_up_any_entry = is_small and run.number % 2 == 1
        return run.floating.advance(instance, run.effort, run.generator)

    def solution(self, run: FixedRun) -> Solution | None:
        if run.lists.entries is None or run.floating is None or run.floating.done < 1:
            return None
        solution = self.score(run.number, run.floating.filling)
        if not run.floating.loosenings:
            return solution
        chosen = count_entries(self.instance.table, run.lists.entries).lists
        lost = 1 - np.sum(solution.filling.role != RELIEF) / max(1, chosen)
        return replace(solution, calls_for_restarts=bool(lost > self.instance.parameters.lost_lists_share))

    def score(self, number: int, filling: Filling) -> Solution:
        """Runs are compared by breaches, lists, floating and borrowed entries, deviation, range and aims.

        A re-plan weighs the lists and their entries with the hours, against the drivers whose work changes.
        """
        instance = self.instance
        breaches, off = instance.count_breaches(filling), instance.weekly_deviations(filling.activity)
        lists, floating, borrowed = count_entries(instance.table, read_lists(instance, filling.activity))
        aims = instance.objective.cost(filling, Weights(of_aims(grid_schedule(instance, 1.0)[0])))
        deviation, changes = np.abs(off).sum(), self._changed_lines(filling)
        is_faultless = not (breaches or floating or borrowed or changes or aims)
        ranks = -lists, floating, borrowed
        if instance.earlier is not None:
            changes, ranks = changes + int(np.dot(CHANGES_WORTH_MAKING, ranks)), (0, 0, 0)
        of_changes = instance.parameters.worth_a_change * instance.weekly_target * changes
        # Rounded, so that the range and then the aims can settle a tie.
        hours = round(deviation + of_changes, 6), round(np.ptp(off), 6)
        return Solution(
            run=number,
            filling=filling,
            score=(breaches, *ranks, *hours, aims),
            deviation=deviation,
            only_hours_can_improve=is_faultless and lists == most_lists(instance.table),
        )

    def _changed_lines(self, filling: Filling) -> int:
        if self.instance.earlier is None:
            return 0
        wanted = self.instance.earlier.wanted
        return len(np.unique(self.instance.grid.line_of[(wanted != NONE) & (wanted != filling.activity)]))

    def lists(self, periods: Periods, filling: Filling) -> CrewLists:
        return FixedCrewLists(periods, self.instance, filling)

    def write_filling(self, filling: Filling) -> Tree:
        return filling._asdict()

    def read_filling(self, saved: Saved) -> Filling:
        return read_fixed_filling(self.instance, saved)

    def write_stages(self, run: FixedRun) -> Tree | None:
        tree: Tree = {"lists": {"done": run.lists.done, "entries": run.lists.entries}}
        if run.floating:
            tree["grid"] = vars(run.floating) | {"filling": self.write_filling(run.floating.filling)}
        return tree

    def read_stages(self, run: FixedRun, saved: Saved) -> None:
        run.lists.done = saved["lists"]["done"].real(1 if saved["grid"] else 0, 1)
        run.lists.entries = read_entries(self.instance.table, saved["lists"]["entries"])
        if saved["grid"]:
            run.floating = read_floating_stage(self.instance, saved["grid"])
