"""The grid stage of a run, round by round: construct, mend, anneal."""

import math
from dataclasses import dataclass

import numpy as np

from tasklist_service.model.options import Method
from tasklist_service.search.compiled import Floats, Ints, seed_from
from tasklist_service.search.effort import LEAST_EFFORT, LEG, next_round
from tasklist_service.search.entries import lay_lists
from tasklist_service.search.grid.anneal import anneal_grid, count_breaches
from tasklist_service.search.grid.construct import construct
from tasklist_service.search.grid.mend import loosen
from tasklist_service.search.grid.prices import price_steps
from tasklist_service.search.grid.state import Filling, Sums, add_up, recentre
from tasklist_service.search.instance import Instance
from tasklist_service.search.schedules import grid_schedule

# In the fixed style about this share of the cells floats.
LOOSE_SHARE = 0.25
MENDING_EFFORT = 500  # moves a round for each cell that breaks a rule
MENDING_ROUNDS = 100
HASTE = 12  # the rounds that a leg of mending uses up when the run must finish
PATIENCE = 2  # rounds


@dataclass
class GridStage:
    done: float = 0.0
    filling: Filling | None = None
    prices: Floats | float = 0.0
    mending_rounds: int = 0  # left to make
    fewest_breaches: float = math.inf
    stalls: int = 0
    loosenings: int = 0

    def work_left(self, instance: Instance, effort: float) -> float:
        return (1 - self.done) * _moves(instance, effort)

    def start(self, instance: Instance, entries: Ints | None, generator: np.random.Generator) -> None:
        self.filling = instance.blank()
        if entries is not None:
            lay_lists(instance.layout, instance.lists, entries, self.filling)
            self.mending_rounds = MENDING_ROUNDS if instance.options.method is Method.TUNED else 0
        construct(instance.layout, self.filling, generator)

    def advance(self, instance: Instance, effort: float, generator: np.random.Generator) -> float:
        layout, filling = instance.layout, self.filling
        assert filling is not None
        sums = add_up(layout, filling)
        if self.mending_rounds:
            moves = self._mend(instance, filling, sums, generator)
            if not effort:
                self.mending_rounds = max(0, self.mending_rounds - HASTE * moves // LEG)
        else:
            moves = self._anneal(instance, filling, sums, effort, generator)
        return moves + len(layout.by_column) / 8

    def _anneal(
        self, instance: Instance, filling: Filling, sums: Sums, effort: float, generator: np.random.Generator
    ) -> int:
        layout, before = instance.layout, self.done
        moves, self.done = next_round(_moves(instance, effort), 1, before)
        weights, temperature = grid_schedule(instance, self.done, self.prices)
        anneal_grid(layout, filling, sums, weights, temperature, moves, False, seed_from(generator))
        recentre(layout, filling)
        if instance.table is None and instance.earlier is None:
            self.prices = self.prices + (self.done - before) * price_steps(
                layout, filling, sums, instance.spread
            )
        return moves

    def _mend(self, instance: Instance, filling: Filling, sums: Sums, generator: np.random.Generator) -> int:
        """Whenever swaps alone stop reducing the breaches, give up a few entries: more each time."""
        layout, (weights, _) = instance.layout, grid_schedule(instance, 0.0)
        moves = int(min(LEG, MENDING_EFFORT * count_breaches(layout, filling, sums)))
        for heat in (0.15, 0.02):
            temperature = heat * weights.rule
            anneal_grid(layout, filling, sums, weights, temperature, moves // 2, True, seed_from(generator))
        breaches = count_breaches(layout, filling, sums)
        self.mending_rounds = self.mending_rounds - 1 if breaches else 0
        self.stalls = 0 if breaches < 0.9 * self.fewest_breaches else self.stalls + 1
        self.fewest_breaches = min(breaches, self.fewest_breaches)
        if self.mending_rounds and self.stalls >= PATIENCE:
            # An entry that floats can mend about eight cells a week.
            count = math.ceil(breaches / (8 * layout.lines["weeks"][0]) * 1.1**self.loosenings)
            if not loosen(layout, filling, sums, weights, count, seed_from(generator)):
                self.mending_rounds = 0
            self.stalls, self.loosenings = 0, self.loosenings + 1
        return moves


def _moves(instance: Instance, effort: float) -> float:
    cells = len(instance.layout.by_column)
    if instance.table is None:
        return max(effort, LEAST_EFFORT) * cells
    # Floating days are soon settled: most of the effort goes into the lists.
    more = effort * instance.entries / 5 if instance.options.method is Method.TUNED else 0
    return max(LEAST_EFFORT * LOOSE_SHARE * cells, more)
