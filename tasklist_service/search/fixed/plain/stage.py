"""One iteration of the plain GRASP: for each subset in order, build C' lists and then search locally."""

import time
from dataclasses import dataclass

import numpy as np

from tasklist_service.engine.compiled import Ints
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.lists.stage import FirstStage
from tasklist_service.search.fixed.lists.table import first_entries
from tasklist_service.search.fixed.plain.construct import Construction
from tasklist_service.search.fixed.plain.subsets import PlainSubset
from tasklist_service.search.fixed.plain.swaps import improve

PAUSE_SECONDS = 0.2
# About what an iteration takes, in moves on the grid.
LEAST_WORK, PAIR_WORK = 200_000, 70


@dataclass
class PlainStage(FirstStage):
    """It can pause between any two steps, which does not change its course."""

    subsets: tuple[PlainSubset, ...]
    subset: int = 0  # the one in hand
    built: int = 0  # of its lists
    searching: bool = False  # its lists are built, and are being improved
    place: int = 0  # the list whose swaps are being tried
    failures: int = 0  # lists in a row that had no swap to make

    def work_left(self, instance: FixedInstance, effort: float) -> float:
        """Its length does not depend on the effort, and grows with the pairs of lists in a subset."""
        pairs = sum(subset.max_lists**2 for subset in self.subsets)
        return (1 - self.done) * (LEAST_WORK + PAIR_WORK * pairs)

    def advance(self, instance: FixedInstance, effort: float, generator: np.random.Generator) -> float:
        """With an effort of 0 it ends where it stands, and drivers without a list are relief drivers."""
        if self.entries is None:
            self.entries = first_entries(instance.table)
        horizon, subsets = int(instance.layout.weeks[0]), self.subsets
        construction = Construction(instance.table, self.entries, horizon, subsets)
        pause = time.monotonic() + PAUSE_SECONDS
        while effort and self.subset < len(subsets):
            if time.monotonic() > pause:
                return instance.parameters.batch_work
            if not self.searching:
                wanted = self.built < subsets[self.subset].max_lists
                size = instance.options.candidate_list_size
                self.searching = not (wanted and construction.add_list(self.subset, size, generator))
                self.built += not self.searching
            elif not self._search(instance, self.entries):
                self.subset, self.built, self.searching = self.subset + 1, 0, False
                self.place = self.failures = 0
                construction = Construction(instance.table, self.entries, horizon, subsets)
        self.done = 1.0
        return instance.parameters.batch_work / 2

    def _search(self, instance: FixedInstance, entries: Ints) -> bool:
        """One step of the local search; False once no pair of the subset's lists has a swap that helps."""
        subset = self.subsets[self.subset]
        holds_main = np.isin(entries[:, subset.main], subset.slots[subset.main])
        has_main_type = instance.table.drivers["main"] == subset.main
        drivers = np.flatnonzero(holds_main & has_main_type).astype(np.int32)
        if self.failures >= len(drivers):
            return False
        if improve(instance.table, entries, drivers, self.place):
            self.failures = 0
        else:
            self.place, self.failures = (self.place + 1) % len(drivers), self.failures + 1
        return True
