"""The grid stage of a run: a constructed filling, annealed round by round."""

from dataclasses import dataclass

import numpy as np

from tasklist_service.engine.anneal import Round, anneal
from tasklist_service.engine.compiled import seed_from
from tasklist_service.engine.filling import Filling, list_partners
from tasklist_service.engine.objective import Weights
from tasklist_service.search.setup.instance import Instance


@dataclass
class GridStage:
    """Each style adds its own fields, which are all that a checkpoint needs of it."""

    filling: Filling
    done: float = 0.0  # from 0 to 1

    def make_round(
        self, instance: Instance, weights: Weights, plan: Round, generator: np.random.Generator
    ) -> None:
        partners = list_partners(instance.grid, self.filling, instance.columns)
        anneal(instance.objective, self.filling, partners, weights, plan, seed_from(generator))


def round_overhead(instance: Instance) -> float:
    """What it takes to set up one round, counted in moves."""
    return instance.layout.working_days / 4
