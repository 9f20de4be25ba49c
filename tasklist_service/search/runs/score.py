"""How finished runs are compared."""

from dataclasses import dataclass, replace

import numpy as np

from tasklist_service.engine.compiled import Floats
from tasklist_service.engine.filling import Filling
from tasklist_service.engine.grid import NONE
from tasklist_service.engine.objective import Weights
from tasklist_service.model.options import Comparison, Method
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.fixed.entries import read_lists
from tasklist_service.search.fixed.table import ListTable, count_entries
from tasklist_service.search.runs.cooling import grid_schedule
from tasklist_service.search.setup.instance import Instance

Rank = tuple[float, ...]


@dataclass(frozen=True)
class Solution:
    """A finished run. Lower is better in `rank`; `deviation` is the crew's total, in minutes a week."""

    run: int
    filling: Filling
    rank: Rank
    deviation: float
    spotless: bool  # nothing but the hours could be better
    lists_lost: float = 0.0  # the share of the fixed lists that mending gave up

    def beats(self, other: "Solution | None", instance: Instance) -> bool:
        if other is None:
            return True
        options = instance.options
        on_both = options.method is Method.PLAIN_GRASP and options.comparison is Comparison.BOTH
        if on_both and self.rank[0] == other.rank[0]:
            return self.rank[1] < other.rank[1] and self.rank[2] < other.rank[2]
        return self.rank < other.rank


def score(instance: Instance, run: int, filling: Filling) -> Solution:
    off = instance.deviations(filling.activity) / (instance.layout.weeks if instance.layout.own_lines else 1)
    if instance.options.method is Method.PLAIN_GRASP:
        return Solution(run, filling, _rank_plain(instance, filling, off), np.abs(off).sum(), False)
    objective, (weights, _) = instance.objective, grid_schedule(instance, 1.0)
    broken = objective.cost(filling, Weights({Priority.RULE: 1}, counting=True))
    aims = {priority: weights(priority) for priority in (Priority.FIRM_AIM, Priority.AIM)}
    if instance.table is None:
        rank: Rank = broken, objective.cost(filling, weights)
        spotless = not (broken or objective.cost(filling, replace(weights, of=aims)))
    else:
        rank, spotless = _rank_fixed(instance, filling, broken, off, objective.cost(filling, Weights(aims)))
    return Solution(run, filling, rank, np.abs(off).sum(), spotless)


def _rank_fixed(
    instance: Instance, filling: Filling, broken: float, off: Floats, aims: float
) -> tuple[Rank, bool]:
    table = instance.lists
    lists, floating, borrowed = count_entries(table, read_lists(instance, filling.activity))
    disturbed = (
        instance.parameters.worth_a_change * instance.weekly_target * _changed_lines(instance, filling)
    )
    # Rounded, so that the range and then the aims can settle a tie.
    deviation, width = round(np.abs(off).sum() + disturbed, 6), round(np.ptp(off), 6)
    flawless = not (broken or floating or borrowed or disturbed or aims)
    return (
        broken,
        -lists.sum(),
        floating,
        borrowed,
        deviation,
        width,
        aims,
    ), flawless and lists.sum() == _most_lists(table)


def _rank_plain(instance: Instance, filling: Filling, off: Floats) -> Rank:
    """By the lists' hours alone, and so first by their number: an iteration cut short has less to add up."""
    lists, _, _ = count_entries(instance.lists, read_lists(instance, filling.activity))
    total, width = np.abs(off[lists]).sum(), np.ptp(off[lists]) if lists.any() else 0.0
    by_range = instance.options.comparison is Comparison.RANGE
    return (-lists.sum(), width, total) if by_range else (-lists.sum(), total, width)


def _changed_lines(instance: Instance, filling: Filling) -> int:
    if instance.earlier is None:
        return 0
    wanted = instance.earlier.wanted
    return len(np.unique(instance.grid.line_of[(wanted != NONE) & (wanted != filling.activity)]))


def _most_lists(table: ListTable) -> int:
    """A list for each driver or, where no main duty can be shared, for each main duty."""
    mains = np.unique(table.drivers["main"])
    slots = (table.periods["stop"] - table.periods["first"])[mains].sum()
    return int(min(slots, len(table.drivers)) if table.clashes[mains].all() else len(table.drivers))
