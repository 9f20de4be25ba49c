"""The grid stage of a run, round by round: construct, mend, anneal."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from tasklist_service.engine.anneal import Round, anneal
from tasklist_service.engine.compiled import Floats, Ints, seed_from
from tasklist_service.engine.filling import Filling, list_partners, settle_homes
from tasklist_service.engine.objective import Weights
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.model.options import Method
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.fixed.entries import lay_lists, want_usual_duties
from tasklist_service.search.grid.construct import construct
from tasklist_service.search.grid.mend import entries_loose, loosen
from tasklist_service.search.grid.prices import price_steps
from tasklist_service.search.runs.cooling import grid_schedule
from tasklist_service.search.runs.effort import next_round
from tasklist_service.search.setup.instance import Instance

# An entry that floats can mend about so many cells a week.
CELLS_MENDED = 8


@dataclass
class GridStage:
    """Its fields are all that a checkpoint needs of it."""

    filling: Filling
    done: float = 0.0
    prices: Floats | float = 0.0
    mending_rounds: int = 0  # left to make
    fewest_breaches: float = math.inf
    stalls: int = 0
    loosenings: int = 0
    dogged: bool = False  # it gives up every entry sooner than leave a breach

    @classmethod
    def start(cls, instance: Instance, entries: Ints | None, generator: np.random.Generator) -> Self:
        filling = instance.blank()
        if entries is not None:
            lay_lists(instance, entries, filling)
        construct(instance.layout, filling, instance.repeatable, generator)
        mends = entries is not None and instance.options.method is Method.TUNED
        return cls(filling, mending_rounds=instance.parameters.mending_rounds * mends)

    def advance(self, instance: Instance, effort: float, generator: np.random.Generator) -> float:
        parameters = instance.parameters
        if self.mending_rounds:
            moves = self._mend(instance, generator)
            if not effort:
                spent = parameters.mending_haste * moves // parameters.batch_work
                self.mending_rounds = max(0, self.mending_rounds - spent)
        else:
            moves = self._anneal(instance, effort, generator)
        return moves + instance.layout.working_days / 4

    def _anneal(self, instance: Instance, effort: float, generator: np.random.Generator) -> int:
        weights, plan, progress = self.next_round(instance, effort)
        self._round(instance, weights, plan, generator)
        self.end_round(instance, progress)
        return plan.moves

    def next_round(self, instance: Instance, effort: float) -> tuple[Weights, Round, float]:
        """And the progress after it."""
        parameters = instance.parameters
        move_work = 1 if instance.groups == 1 else 2 / instance.groups
        moves, progress = next_round(parameters, grid_moves(instance, effort), move_work, self.done)
        weights, temperature = grid_schedule(instance, progress, self.prices, effort)
        days_off_share = parameters.days_off_share * (instance.freedom != FIXED_DAYS)
        plan = Round(moves, temperature, instance.freedom, days_off_share)
        # Entries and earlier work have costs of their own, which can repay any joint.
        if instance.table is None and instance.earlier is None:
            plan = plan._replace(leeway=parameters.leeway, whole_blocks_from=parameters.whole_blocks_from)
        return weights, plan, progress

    def end_round(self, instance: Instance, progress: float) -> None:
        settle_homes(instance.grid, self.filling)
        if instance.table is not None:
            want_usual_duties(instance, self.filling)
        elif instance.earlier is None:
            self.prices = self.prices + (progress - self.done) * price_steps(instance, self.filling)
        self.done = progress

    def _round(
        self, instance: Instance, weights: Weights, plan: Round, generator: np.random.Generator
    ) -> None:
        partners = list_partners(instance.grid, self.filling, instance.columns)
        anneal(instance.objective, self.filling, partners, weights, plan, seed_from(generator))

    def _mend(self, instance: Instance, generator: np.random.Generator) -> int:
        """Whenever swaps alone stop reducing the breaches, give up a few entries: more each time."""
        parameters, (weights, _) = instance.parameters, grid_schedule(instance, 0.0)
        moves = int(min(parameters.batch_work, parameters.mending_effort * self._breaches(instance)))
        for heat in parameters.mending_heats if moves else ():
            plan = Round(moves // len(parameters.mending_heats), heat * weights(Priority.RULE), mending=True)
            self._round(instance, weights, plan, generator)
        breaches = self._breaches(instance) if moves else 0
        if breaches and self.stalls:
            self._borrow_from_entries(instance, weights, moves, generator)
            breaches, moves = self._breaches(instance), 2 * moves
        self.mending_rounds = self.mending_rounds - 1 if breaches else 0
        self.stalls = 0 if breaches < 0.9 * self.fewest_breaches else self.stalls + 1
        self.fewest_breaches = min(breaches, self.fewest_breaches)
        if self.mending_rounds and self.stalls >= parameters.mending_patience:
            count = math.ceil(breaches / (CELLS_MENDED * instance.layout.weeks[0]) * 1.1**self.loosenings)
            if not loosen(instance, self.filling, count, self.dogged, generator):
                self.mending_rounds = 0
            self.stalls, self.loosenings = 0, self.loosenings + 1
        return moves

    def _borrow_from_entries(
        self, instance: Instance, weights: Weights, moves: int, generator: np.random.Generator
    ) -> None:
        """Swaps that end a breach may take any entry but a main one. What they take then floats."""
        rule, parameters = weights(Priority.RULE), instance.parameters
        keep = 0.0, parameters.entry_price * rule, weights.keep[2]
        plan = Round(moves, min(parameters.mending_heats) * rule, mending=True)
        with entries_loose(instance, self.filling):
            self._round(instance, Weights({Priority.RULE: rule}, keep=keep), plan, generator)

    def _breaches(self, instance: Instance) -> int:
        objective = instance.objective
        sums = objective.sums(self.filling, objective.rules)
        return len(objective.breaches(self.filling, sums, np.flatnonzero(instance.layout.shift >= 0)))


def grid_moves(instance: Instance, effort: float) -> float:
    parameters, days = instance.parameters, instance.layout.working_days
    if instance.table is None:
        return max(effort, parameters.least_effort) * days
    # Floating days are soon settled: most of the effort goes into the lists.
    more = effort * instance.entries * parameters.floating_effort * (instance.options.method is Method.TUNED)
    return max(parameters.least_effort * parameters.loose_share * days, more)
