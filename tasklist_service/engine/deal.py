"""The second move: one day's activities are dealt again among some lines, by an exact linear assignment.

Its priorities are *ranks*: each is priced by itself, and no gain in one makes up for a loss in a higher.
"""

from collections.abc import Callable, Sequence

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.filling import Filling
from tasklist_service.engine.objective import Objective, Weights
from tasklist_service.rules.frame import Numbers
from tasklist_service.rules.shapes import Total

# What cells would cost with activities, in whole numbers. The two arrays are broadcast.
Rank = Callable[[Ints, Ints], Numbers]


class Dealer:
    """It changes a filling in place, and keeps the sums that prices need. No cell may be held as EARLIER."""

    def __init__(self, objective: Objective, filling: Filling) -> None:
        self.objective, self.filling = objective, filling
        self.sums = objective.sums(filling, objective.rules)

    def rank(self, weights: Weights) -> Rank:
        """The objective at these weights, which should make whole numbers of what is to be told apart."""
        costs = self.objective.costs(weights)
        return lambda cells, activities: np.rint(
            self.objective.prices(self.filling, self.sums, costs, cells, activities)
        )

    def rank_of_totals(self, totals: Sequence[Total], weight: float) -> Rank:
        """Return the rank of some unscoped totals alone, which their sums give far sooner than a kernel."""
        columns = [at for at, own in enumerate(self.objective.totals) if any(own is each for each in totals)]

        def rank(cells: Ints, activities: Ints) -> Numbers:
            prices = 0
            for column in columns:
                total, lines = self.objective.totals[column], self.objective.grid.line_of[cells]
                without = self.sums.excess[lines, column] - total.values[self.filling.activity[cells]]
                off = abs(without + total.values[activities])
                curved = np.minimum(off, total.curved_up_to)
                prices += np.rint(
                    weight * (total.cost * off + total.square_cost * curved * (2 * off - curved))
                )
            return prices

        return rank

    def put(self, cells: Ints, activities: Ints) -> None:
        """Put activities into some cells, each of which is of another line."""
        grid, values, held = self.objective.grid, self.objective.rules.values, self.filling.activity[cells]
        lines, paid = grid.line_of[cells], grid.activities["paid"]
        first, days = grid.lines["first"][lines], grid.lines["days"][lines]
        weeks = (first + (cells - first - self.objective.week_start) % days) // 7
        self.sums.week_paid[weeks] += paid[activities] - paid[held]
        self.sums.excess[lines] += (values[activities] - values[held])[:, :-1]
        self.filling.activity[cells] = activities

    def change(self, cells: Ints, activities: Ints, ranks: Sequence[Rank]) -> Floats:
        """Put activities into some cells, and return what that adds to each rank."""
        held = self.filling.activity[cells]
        added = [np.sum(rank(cells, activities) - 1.0 * rank(cells, held)) for rank in ranks]
        self.put(cells, activities)
        return np.array(added)

    def best_deal(self, cells: Ints, spare: Ints, ranks: Sequence[Rank]) -> tuple[Ints, Floats]:
        """The best activities for cells of different lines, of their own and the `spare` ones.

        Beside them is what they would add to each rank. Where nothing is better they are those held.
        """
        held, added = self.filling.activity[cells], np.zeros(len(ranks))
        offered = np.concatenate([held, spare])
        # Like activities, such as days in reserve, are priced once.
        distinct, places = np.unique(offered, return_inverse=True)
        priced = (np.asarray(rank(cells[:, None], distinct), float) for rank in ranks if len(distinct) > 1)
        shape = len(cells), len(distinct)
        prices = {rank: np.broadcast_to(each, shape) for rank, each in enumerate(priced) if each.any()}
        if prices:
            from scipy.optimize import linear_sum_assignment  # Half a second that no search needs.

            rows, columns = linear_sum_assignment(_lexicographic(list(prices.values()))[:, places])
            # Judged rank by rank, so that rounding in the weights can never make anything worse.
            for rank, each in prices.items():
                added[rank] = (each[rows, places[columns]] - each[rows, places[rows]]).sum()
            if is_gain(added):
                return offered[columns], added
        return held, np.zeros(len(ranks))


def is_gain(added: Floats) -> bool:
    """Whether the highest rank that changes at all gets cheaper."""
    return bool(added.any() and added[np.flatnonzero(added)[0]] < 0)


def _lexicographic(prices: Sequence[Floats]) -> Floats:
    """One matrix in which a unit of each rank outweighs all that the lower ranks can add up to."""
    total, weight = np.zeros(prices[0].shape), 1.0
    for rank in reversed(prices):
        reduced = rank - rank.min(axis=1, keepdims=True)
        total += weight * reduced
        weight *= reduced.max(axis=1).sum() + 1
    return total
