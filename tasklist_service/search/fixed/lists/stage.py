"""The first stage of a run in the fixed style, round by round."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from tasklist_service.engine.compiled import Ints, seed_from
from tasklist_service.search.budget import next_round
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.lists.anneal import anneal_lists
from tasklist_service.search.fixed.lists.construct import construct_lists, release
from tasklist_service.search.fixed.lists.cooling import list_schedule
from tasklist_service.search.fixed.lists.moves import holdings_for
from tasklist_service.search.fixed.lists.table import ListTable, count_entries, first_entries


@dataclass(kw_only=True)
class FirstStage(ABC):
    """A way to choose the lists. `entries` is None before its first round."""

    done: float = 0.0  # from 0 to 1
    entries: Ints | None = None

    @abstractmethod
    def work_left(self, instance: FixedInstance, effort: float) -> float:
        """What the stage still takes at this effort, in moves on the grid."""

    @abstractmethod
    def advance(self, instance: FixedInstance, effort: float, generator: np.random.Generator) -> float:
        """Make one more round, and return the work that it took."""


@dataclass
class ListStage(FirstStage):
    strict: bool = False
    steady: bool = False  # in a re-plan, it leaves every sound list as it is

    def work_left(self, instance: FixedInstance, effort: float) -> float:
        return (1 - self.done) * effort * instance.entries * _move_work(instance.table)

    def advance(self, instance: FixedInstance, effort: float, generator: np.random.Generator) -> float:
        table = instance.steady_table if self.steady and instance.steady_table else instance.table
        if self.entries is None:
            self.entries = first_entries(table)
            order = generator.permutation(len(table.drivers)).astype(np.int32)
            weights, _ = list_schedule(instance, 1.0)
            construct_lists(table, holdings_for(table, self.entries), weights, order, seed_from(generator))
        moves, self.done = next_round(
            instance.parameters, effort * instance.entries, _move_work(table), self.done
        )
        floating = count_entries(table, self.entries).floating
        weights, temperature = list_schedule(instance, self.done, self.strict)
        weights = weights._replace(exact_floats=floating <= instance.parameters.few_floats)
        anneal_lists(
            table, holdings_for(table, self.entries), weights, temperature, moves, seed_from(generator)
        )
        if self.done == 1:
            release(table, weights, self.entries)
        return moves * _move_work(table)


def _move_work(table: ListTable) -> float:
    """A move reprices whole lists, so it takes longer the more types, joints and limits they have."""
    return float(len(table.periods) / 4 + table.joints.shape[1] / 16 + table.limits.shape[1] / 8 + 0.5)
