"""What each person's line usually works: its depots, its subset, and which of its days float."""

from collections.abc import Sequence

import numpy as np

from tasklist_service.model.roster import Kind
from tasklist_service.model.schedule.days import OFF, RESERVE, Flags, Ints, Numbers
from tasklist_service.model.schedule.lines import Line

# The label of an entry that is no duty.
NO_LABEL = -1


class UsualWork:
    """`lines` has one for each person. `depots` and `subsets` have a label for each entry."""

    def __init__(self, lines: Sequence[Line], depots: Ints, subsets: Ints) -> None:
        self._kinds = np.array([line.kind.value for line in lines])
        self.relief = self._kinds == Kind.RELIEF.value
        # The cycles stand end to end. Each is whole weeks, so a cell's place gives its day of the week.
        self._cells = np.concatenate([line.cycle for line in lines])
        self._lengths = np.array([len(line.cycle) for line in lines])
        self._owners = np.repeat(np.arange(len(lines), dtype=np.int64), self._lengths)
        duties, owners = self._cells[self._cells >= 0], self._owners[self._cells >= 0]

        self._depots, self._depot_count = depots, int(depots.max()) + 1
        beyond_all = len(lines) * self._depot_count
        self._visits = np.append(np.unique(owners * self._depot_count + depots[duties]), beyond_all)

        self._subsets = subsets
        count = max(1, int(subsets.max()) + 1)
        pairs, days = np.unique(owners * count + subsets[duties], return_counts=True)
        commonest_last = pairs[np.lexsort((-pairs, days))]
        self._usual_subset = np.full(len(lines), NO_LABEL)
        self._usual_subset[commonest_last // count] = commonest_last % count

    def is_other_depot(self, people: Ints, entries: Ints) -> Numbers:
        """Return where a duty is at a depot to which its person's line never goes."""
        if self._depot_count <= 1:
            return False
        depots = self._depots[entries]
        visits = people * np.int64(self._depot_count) + depots
        return (depots != NO_LABEL) & (self._visits[np.searchsorted(self._visits, visits)] != visits)

    def is_other_subset(self, people: Ints, entries: Ints) -> Numbers:
        """Return where a duty is outside the subset that its person's line has most."""
        subsets = self._subsets[entries]
        return (subsets != NO_LABEL) & (subsets != self._usual_subset[people])

    def floats(self, shifts: Ints, days: Numbers) -> Flags:
        """Return by person whether each of some days, counted from week 1, floats.

        A relief driver's working days do, and a fixed driver's in reserve or where their duty varies.
        """
        cells, kinds = self._cells, self._kinds[self._owners]
        of_fixed = (kinds == Kind.FIXED.value) & np.where(cells >= 0, self._varies(shifts), cells == RESERVE)
        of_relief = (kinds == Kind.RELIEF.value) & (cells != OFF)
        firsts = np.cumsum(self._lengths) - self._lengths
        return np.array((of_fixed | of_relief)[firsts[:, None] + days % self._lengths[:, None]])

    def _varies(self, shifts: Ints) -> Flags:
        """Return for each cell whether its line has another duty on the same shift and sort of day."""
        cells = self._cells
        by_weekday = [np.unique(cells[weekday::7]).tolist() for weekday in range(7)]
        duties = [[duty for duty in own if duty >= 0] for own in by_weekday]
        sorts = np.resize([duties.index(own) for own in duties], len(cells))
        keys = (self._owners * 7 + sorts) * (shifts.max() + 2) + shifts[cells] + 1
        _, firsts, period_types = np.unique(keys, return_index=True, return_inverse=True)
        differs = cells != cells[firsts][period_types]
        return np.array(np.bincount(period_types, differs) > 0)[period_types]
