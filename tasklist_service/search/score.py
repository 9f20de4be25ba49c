"""How finished runs are compared."""

from dataclasses import dataclass

import numpy as np

from tasklist_service.model.options import Comparison, Method
from tasklist_service.search.compiled import Ints
from tasklist_service.search.entries import read_lists
from tasklist_service.search.grid.anneal import count_breaches
from tasklist_service.search.grid.costs import total_cost
from tasklist_service.search.grid.state import Filling, add_up
from tasklist_service.search.instance import Instance
from tasklist_service.search.lists.table import ListTable, count_entries
from tasklist_service.search.schedules import WORTH_A_CHANGE, grid_schedule


@dataclass(frozen=True)
class Solution:
    """A finished run. Lower is better in `rank`; `deviation` is the crew's total, in minutes a week."""

    run: int
    job: Ints
    rank: tuple[float, ...]
    deviation: float
    spotless: bool  # nothing but the hours could be better

    def beats(self, other: "Solution | None", instance: Instance) -> bool:
        if other is None:
            return True
        if instance.options.method is Method.PLAIN_GRASP and instance.options.comparison is Comparison.BOTH:
            return all(mine < theirs for mine, theirs in zip(self.rank, other.rank, strict=True))
        return self.rank < other.rank


def score(instance: Instance, run: int, filling: Filling) -> Solution:
    layout, table = instance.layout, instance.table
    sums = add_up(layout, filling)
    weights, _ = grid_schedule(instance, 1.0)
    broken = count_breaches(layout, filling, sums)
    off = sums.paid - layout.lines["target"]
    if table is None:
        cost = total_cost(layout, filling, sums, weights)
        spotless = total_cost(layout, filling, sums, weights._replace(hours=0.0)) == 0
        return Solution(run, filling.job, (broken, cost), np.abs(off).sum(), spotless)

    off /= layout.lines["weeks"]
    entries = read_lists(layout, table, filling.job)
    lists, floating, borrowed = count_entries(table, entries)
    deviation = round(np.abs(off).sum(), 6)
    if instance.options.method is Method.PLAIN_GRASP:
        total, width = np.abs(off[lists]).sum(), np.ptp(off[lists]) if lists.any() else 0.0
        by_range = instance.options.comparison is Comparison.RANGE
        return Solution(run, filling.job, (width, total) if by_range else (total, width), deviation, False)
    disturbed = WORTH_A_CHANGE * instance.weekly_target * _changed_lines(instance, filling)
    rank = (broken, -lists.sum(), floating, borrowed, deviation + disturbed, np.ptp(off))
    spotless = lists.sum() == _most_lists(table) and not (broken or floating or borrowed or disturbed)
    return Solution(run, filling.job, rank, deviation, spotless)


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
