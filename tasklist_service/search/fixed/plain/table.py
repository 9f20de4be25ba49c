"""Steps 2 to 4 of the construction: the table of candidate lists, and the draw of one.

A row is a duty of the main period type, and a column a starting week. A cell is the list with that duty
and starting week whose hours come closest to the target.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_

import numpy as np


@dataclass(frozen=True)
class Column:
    """The lists open to one starting week.

    `choices` has, for each period type but the main one, the minutes that it could add to the horizon and
    the slot that adds them. Minutes are in steps of `grain`.
    """

    driver: int
    choices: dict[int, dict[int, int]]
    target: float
    grain: int

    @cached_property
    def _sums(self) -> list[int]:
        """Bit n of item k is set if the first k period types can add up to n."""
        sums = [1]
        for minutes in self.choices.values():
            sums.append(reduce(or_, (sums[-1] << each for each in minutes)))
        return sums

    def closest(self, main: int) -> tuple[float, int]:
        """Problem 1: the least |deviation| of a list whose main duty adds `main`, and the others' sum."""
        wanted, sums = self.target - main, self._sums[-1]
        split = max(0, math.ceil(wanted))
        lower, upper = sums & ((1 << split) - 1), sums >> split
        found = [lower.bit_length() - 1] if lower else []
        found += [split + (upper & -upper).bit_length() - 1] if upper else []
        return min((abs(total - wanted) * self.grain, total) for total in found)

    def slots(self, total: int) -> dict[int, int]:
        """A slot for each period type, which together add `total`."""
        chosen = {}
        for (period, minutes), sums in reversed(list(zip(self.choices.items(), self._sums, strict=False))):
            part = next(each for each in minutes if each <= total and sums >> (total - each) & 1)
            chosen[period], total = minutes[part], total - part
        return chosen


@dataclass(frozen=True, order=True)
class Candidate:
    cost: float
    row: int
    column: int


def restricted_candidates(
    rows: Sequence[int], columns: int, cell: Callable[[int, int], float], size: int
) -> list[Candidate]:
    """The `size` rows whose least cost is greatest: the hardest duties, to be placed while there is choice.

    The table is filled lazily. A row's first cell bounds its minimum from above, so a row is left as soon as
    one of its cells is no greater than the last candidate's. A cell is infinite where no list is possible.
    """
    best: list[Candidate] = []
    for least in sorted((Candidate(cell(row, 0), row, 0) for row in rows), key=lambda each: -each.cost):
        bar = best[-1].cost if len(best) == size else -1.0
        if least.cost <= bar:
            break
        for column in range(1, columns):
            least = min(least, Candidate(cell(least.row, column), least.row, column))
            if least.cost <= bar:
                break
        if bar < least.cost < math.inf:
            best = sorted([*best, least], reverse=True)[:size]
    return best


def draw(candidates: Sequence[Candidate], generator: np.random.Generator) -> Candidate:
    """Each is as likely as its cost is great; all alike if every cost is zero."""
    costs = np.array([candidate.cost for candidate in candidates])
    return candidates[generator.choice(len(costs), p=costs / costs.sum() if costs.any() else None)]
