"""How finished runs are compared."""

from dataclasses import dataclass

import numpy as np

from tasklist_service.model.options import Comparison, Method
from tasklist_service.search.compiled import Floats, Ints
from tasklist_service.search.entries import read_lists
from tasklist_service.search.grid.anneal import count_breaches
from tasklist_service.search.grid.costs import total_cost
from tasklist_service.search.grid.state import Filling, Sums, add_up
from tasklist_service.search.instance import Instance
from tasklist_service.search.lists.table import ListTable, count_entries
from tasklist_service.search.schedules import WORTH_A_CHANGE, grid_schedule

Rank = tuple[float, ...]


@dataclass(frozen=True)
class Solution:
    """A finished run. Lower is better in `rank`; `deviation` is the crew's total, in minutes a week."""

    run: int
    job: Ints
    rank: Rank
    deviation: float
    spotless: bool  # nothing but the hours could be better

    def beats(self, other: "Solution | None", instance: Instance) -> bool:
        if other is None:
            return True
        options = instance.options
        on_both = options.method is Method.PLAIN_GRASP and options.comparison is Comparison.BOTH
        if on_both and self.rank[0] == other.rank[0]:
            return self.rank[1] < other.rank[1] and self.rank[2] < other.rank[2]
        return self.rank < other.rank


def score(instance: Instance, run: int, filling: Filling) -> Solution:
    sums = add_up(instance.layout, filling)
    off = sums.paid - instance.layout.lines["target"]
    if instance.table is None:
        rank, spotless = _rank_rotating(instance, filling, sums)
    else:
        off /= instance.layout.lines["weeks"]
        plain = instance.options.method is Method.PLAIN_GRASP
        rank, spotless = (
            (_rank_plain(instance, filling, off), False)
            if plain
            else _rank_fixed(instance, filling, sums, off)
        )
    return Solution(run, filling.job, rank, np.abs(off).sum(), spotless)


def _rank_rotating(instance: Instance, filling: Filling, sums: Sums) -> tuple[Rank, bool]:
    layout, (weights, _) = instance.layout, grid_schedule(instance, 1.0)
    rank = count_breaches(layout, filling, sums), total_cost(layout, filling, sums, weights)
    return rank, total_cost(layout, filling, sums, weights._replace(hours=0.0)) == 0


def _rank_fixed(instance: Instance, filling: Filling, sums: Sums, off: Floats) -> tuple[Rank, bool]:
    table, broken = instance.lists, count_breaches(instance.layout, filling, sums)
    lists, floating, borrowed = count_entries(table, read_lists(instance.layout, table, filling.job))
    disturbed = WORTH_A_CHANGE * instance.weekly_target * _changed_lines(instance, filling)
    # Rounded, so that the range can settle a tie.
    rank = broken, -lists.sum(), floating, borrowed, round(np.abs(off).sum() + disturbed, 6), np.ptp(off)
    return rank, lists.sum() == _most_lists(table) and not (broken or floating or borrowed or disturbed)


def _rank_plain(instance: Instance, filling: Filling, off: Floats) -> Rank:
    """By the lists' hours alone, and so first by their number: an iteration cut short has less to add up."""
    lists, _, _ = count_entries(instance.lists, read_lists(instance.layout, instance.lists, filling.job))
    total, width = np.abs(off[lists]).sum(), np.ptp(off[lists]) if lists.any() else 0.0
    by_range = instance.options.comparison is Comparison.RANGE
    return (-lists.sum(), width, total) if by_range else (-lists.sum(), total, width)


def _changed_lines(instance: Instance, filling: Filling) -> int:
    if instance.earlier is None:
        return 0
    wanted = instance.earlier.wanted
    return len(np.unique(instance.layout.cells["line"][(wanted >= 0) & (wanted != filling.job)]))


def _most_lists(table: ListTable) -> int:
    """A list for each driver or, where no main duty can be shared, for each main duty."""
    mains = np.unique(table.drivers["main"])
    slots = (table.kinds["stop"] - table.kinds["first"])[mains].sum()
    return int(min(slots, len(table.drivers)) if table.clashes[mains].all() else len(table.drivers))
