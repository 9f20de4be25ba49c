"""One iteration of the plain GRASP: for each subset in order, build C' lists and then search locally."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tasklist_service.search.compiled import Ints
from tasklist_service.search.lists.table import ListTable
from tasklist_service.search.plain.construct import Construction
from tasklist_service.search.plain.subsets import PlainSubset
from tasklist_service.search.plain.swaps import improve

PAUSE_SECONDS = 0.1


@dataclass
class PlainGrasp:
    """Where an iteration stands. It can pause between any two steps, which does not change its course."""

    subset: int = 0
    built: int = 0
    searching: bool = False
    place: int = 0
    failures: int = 0

    def advance(
        self,
        table: ListTable,
        subsets: Sequence[PlainSubset],
        horizon: int,
        size: int,
        entries: Ints,
        generator: np.random.Generator,
    ) -> bool:
        """Go on for a moment; True when every subset is done."""
        construction = Construction(table, entries, horizon, subsets)
        pause = time.monotonic() + PAUSE_SECONDS
        while self.subset < len(subsets) and time.monotonic() < pause:
            subset = subsets[self.subset]
            if not self.searching:
                added = self.built < subset.max_lists and construction.add_list(self.subset, size, generator)
                self.built, self.searching = self.built + added, not added
                continue
            mains = np.isin(entries[:, subset.main], subset.slots[subset.main])
            drivers = np.flatnonzero(mains & (table.drivers["main"] == subset.main)).astype(np.int32)
            if self.failures >= len(drivers):
                self.subset, self.built, self.searching, self.place, self.failures = (
                    self.subset + 1,
                    0,
                    False,
                    0,
                    0,
                )
                construction = Construction(table, entries, horizon, subsets)
            elif improve(table, entries, drivers, self.place):
                self.failures = 0
            else:
                self.place, self.failures = (self.place + 1) % len(drivers), self.failures + 1
        return self.subset == len(subsets)
