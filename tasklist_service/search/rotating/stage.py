"""The one stage of a run on rotating lists.

Sites whose duties differ in length must trade duties. Left to the weight of hours alone, they would do so
only once that weight is high enough to freeze every other move. A Lagrangian price on each site's minutes
drives the trade early, and leaves swaps within a site as free as before.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from tasklist_service.engine.anneal import Round
from tasklist_service.engine.compiled import Floats
from tasklist_service.engine.objective import Weights
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.search.budget import next_round
from tasklist_service.search.grid.construct import construct
from tasklist_service.search.grid.cooling import grid_schedule
from tasklist_service.search.grid.stage import GridStage
from tasklist_service.search.setup.instance import Instance


class NextRound(NamedTuple):
    weights: Weights
    plan: Round
    progress: float  # of the stage, once the round is made


@dataclass
class RotatingStage(GridStage):
    prices: Floats | float = 0.0  # by site

    @classmethod
    def start(cls, instance: Instance, generator: np.random.Generator) -> Self:
        filling = instance.blank()
        construct(instance.layout, filling, instance.repeatable, generator)
        return cls(filling)

    def next_round(self, instance: Instance, effort: float, groups: int) -> NextRound:
        """A round that is shared among `groups` is longer, so that each has enough to do."""
        parameters = instance.parameters
        move_work = 1 if groups == 1 else 2 / groups
        moves, progress = next_round(parameters, stage_moves(instance, effort), move_work, self.done)
        weights, temperature = grid_schedule(instance, progress, self.prices, effort)
        days_off_share = 0.0 if instance.freedom == FIXED_DAYS else parameters.days_off_share
        plan = Round(moves, temperature, instance.freedom, days_off_share)
        # In a re-plan cells have costs of their own, which can repay any joint.
        if instance.earlier is None:
            plan = plan._replace(
                most_gain_on_cells=parameters.most_gain_on_cells,
                whole_blocks_from=parameters.whole_blocks_from,
            )
        return NextRound(weights, plan, progress)

    def end_round(self, instance: Instance, progress: float) -> None:
        """Move the prices, once the round is made and the homes are settled."""
        if instance.earlier is None:
            self.prices = self.prices + (progress - self.done) * self._price_steps(instance)
        self.done = progress

    def _price_steps(self, instance: Instance) -> Floats:
        """By site, for each unit of progress: up where its lines are over their target, down where under."""
        sites, homes, scale = len(instance.grid.sites), self.filling.home, instance.paid_stdev
        over = np.bincount(homes, instance.deviations(self.filling.activity), sites)
        weeks = np.bincount(homes, instance.layout.weeks, sites).clip(1)
        return np.array(np.clip(2 * over / weeks / scale, -1, 1) * instance.parameters.price_rate / scale)


def stage_moves(instance: Instance, effort: float) -> float:
    """The moves of the whole stage at this effort."""
    return max(effort, instance.parameters.least_effort) * instance.layout.working_days
