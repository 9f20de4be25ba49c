"""The first stage of a run in the fixed style, round by round."""

from dataclasses import dataclass

import numpy as np

from tasklist_service.engine.compiled import Ints, seed_from
from tasklist_service.search.fixed.anneal import anneal_lists
from tasklist_service.search.fixed.construct import construct_lists, release
from tasklist_service.search.fixed.moves import board_for
from tasklist_service.search.fixed.table import ListTable, count_entries, first_entries
from tasklist_service.search.runs.cooling import list_schedule
from tasklist_service.search.runs.effort import next_round
from tasklist_service.search.setup.instance import Instance


@dataclass
class ListStage:
    strict: bool = False
    done: float = 0.0
    entries: Ints | None = None

    def work_left(self, instance: Instance, effort: float) -> float:
        return (1 - self.done) * effort * instance.entries * _move_work(instance.lists)

    def advance(self, instance: Instance, effort: float, generator: np.random.Generator) -> float:
        table = instance.lists
        if self.entries is None:
            self.entries = first_entries(table)
            order = generator.permutation(len(table.drivers)).astype(np.int32)
            weights, _ = list_schedule(instance, 1.0)
            construct_lists(table, board_for(table, self.entries), weights, order, seed_from(generator))
        moves, self.done = next_round(
            instance.parameters, effort * instance.entries, _move_work(table), self.done
        )
        _, floating, _ = count_entries(table, self.entries)
        weights, temperature = list_schedule(instance, self.done, self.strict)
        weights = weights._replace(exact_floats=floating <= instance.parameters.few_floats)
        anneal_lists(table, board_for(table, self.entries), weights, temperature, moves, seed_from(generator))
        if self.done == 1:
            release(table, weights, self.entries)
        return moves * _move_work(table)


def _move_work(table: ListTable) -> float:
    """A move reprices whole lists, so it takes longer the more types, joints and limits they have."""
    return float(len(table.periods) / 4 + table.joints.shape[1] / 16 + table.limits.shape[1] / 8 + 0.5)
