"""The second stage of a run on fixed lists: the floating days, which are first mended and then annealed."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from tasklist_service.engine.anneal import Round
from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.filling import settle_homes
from tasklist_service.engine.objective import Weights
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.budget import next_round
from tasklist_service.search.fixed.entries import lay_lists, want_usual_duties
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.mending import entries_loose, loosen
from tasklist_service.search.grid.construct import construct
from tasklist_service.search.grid.cooling import grid_schedule
from tasklist_service.search.grid.stage import GridStage, round_overhead

# An entry that floats can mend about so many cells a week.
CELLS_MENDED = 8


@dataclass
class FloatingStage(GridStage):
    mending_rounds: int = 0  # left to make
    fewest_breaches: float = math.inf
    stalls: int = 0  # rounds of mending in a row that gained little
    loosenings: int = 0  # the times that entries were given up
    gives_up_any_entry: bool = False  # sooner than leave a breach, even where no single entry helps

    @classmethod
    def start(cls, instance: FixedInstance, entries: Ints, generator: np.random.Generator) -> Self:
        filling = instance.blank()
        lay_lists(instance, entries, filling)
        construct(instance.layout, filling, instance.repeatable, generator)
        return cls(filling, mending_rounds=instance.parameters.mending_rounds)

    def advance(self, instance: FixedInstance, effort: float, generator: np.random.Generator) -> float:
        """Make one more round, and return the work that it took."""
        parameters = instance.parameters
        if self.mending_rounds:
            moves = self._mend(instance, generator)
            if not effort:
                spent = parameters.mending_haste * moves // parameters.batch_work
                self.mending_rounds = max(0, self.mending_rounds - spent)
        else:
            moves, progress = next_round(parameters, floating_moves(instance, effort), 1, self.done)
            weights, temperature = grid_schedule(instance, progress, effort=effort)
            self.make_round(instance, weights, Round(moves, temperature), generator)
            settle_homes(instance.grid, self.filling)
            want_usual_duties(instance, self.filling)
            self.done = progress
        return moves + round_overhead(instance)

    def _mend(self, instance: FixedInstance, generator: np.random.Generator) -> int:
        """Whenever swaps alone stop reducing the breaches, give up a few entries: more each time."""
        parameters = instance.parameters
        weights, _ = grid_schedule(instance, 0.0)
        moves = int(min(parameters.batch_work, parameters.mending_effort * self._breaches(instance)))
        breaches = 0
        if moves:
            for heat in parameters.mending_heats:
                plan = Round(
                    moves // len(parameters.mending_heats), heat * weights(Priority.RULE), mending=True
                )
                self.make_round(instance, weights, plan, generator)
            breaches = self._breaches(instance)
        if breaches and self.stalls:
            self._borrow_from_entries(instance, weights, moves, generator)
            breaches = self._breaches(instance)
            moves *= 2
        self.mending_rounds = self.mending_rounds - 1 if breaches else 0
        self.stalls = 0 if breaches < 0.9 * self.fewest_breaches else self.stalls + 1
        self.fewest_breaches = min(breaches, self.fewest_breaches)
        if self.mending_rounds and self.stalls >= parameters.mending_patience:
            count = math.ceil(breaches / (CELLS_MENDED * instance.layout.weeks[0]) * 1.1**self.loosenings)
            if not loosen(instance, self.filling, count, self.gives_up_any_entry, generator):
                self.mending_rounds = 0
            self.stalls = 0
            self.loosenings += 1
        return moves

    def _borrow_from_entries(
        self, instance: FixedInstance, weights: Weights, moves: int, generator: np.random.Generator
    ) -> None:
        """Swaps that end a breach may take any entry but a main one. What they take then floats."""
        rule, parameters = weights(Priority.RULE), instance.parameters
        keep = 0.0, parameters.entry_price * rule, weights.keep[2]
        plan = Round(moves, min(parameters.mending_heats) * rule, mending=True)
        with entries_loose(instance, self.filling):
            self.make_round(instance, Weights({Priority.RULE: rule}, keep=keep), plan, generator)

    def _breaches(self, instance: FixedInstance) -> int:
        """The number of working days that take part in a breach."""
        objective = instance.objective
        sums = objective.sums(self.filling, objective.rules)
        return len(objective.breaches(self.filling, sums, np.flatnonzero(instance.layout.shift >= 0)))


def floating_moves(instance: FixedInstance, effort: float) -> float:
    """The moves of the whole stage. Floating days are soon settled, so most effort goes into the lists."""
    parameters = instance.parameters
    least = parameters.least_effort * parameters.loose_share * instance.layout.working_days
    return max(least, effort * instance.entries * parameters.floating_effort)
