"""The objective as ranks for the dealer: one for each priority, and none makes up for a loss in a higher."""

from collections.abc import Callable, Sequence

from tasklist_service.engine.deal import Rank
from tasklist_service.engine.objective import Weights
from tasklist_service.model.schedule.days import Ints
from tasklist_service.rules.frame import Numbers
from tasklist_service.rules.shapes import DayCost, Priority, Total
from tasklist_service.search.dated.grid import DatedGrid

# A breach costs 1, and 1 more for each 240 minutes, so at this weight every minute counts.
RULE_WEIGHT = 240
# A plan's aims make one rank together, as they are weighed against each other there.
AIMS = (Priority.FIRM_AIM, Priority.AIM)
# The ranks above the aims and the hours, from the highest.
HIGHEST = (
    Priority.RULE,
    Priority.COVER,
    Priority.CHANGES,
    Priority.OWN_DUTY,
    Priority.PLACE,
    Priority.HOLIDAYS,
    Priority.START,
    Priority.SUBSET,
)
# How many ranks there are down to cover, to what changes hands, to the holidays' turns, and above comfort.
NEEDS = HIGHEST.index(Priority.COVER) + 1
CHANGES = HIGHEST.index(Priority.OWN_DUTY) + 1
TURNS = HIGHEST.index(Priority.HOLIDAYS) + 1
FAIRNESS = len(HIGHEST)


class Ranks:
    """The ranks of any day of a grid."""

    def __init__(self, grid: DatedGrid) -> None:
        self._grid = grid
        self._of = {priority: self._rank_of([priority]) for priority in Priority if priority not in AIMS}
        self._of[Priority.AIM] = self._rank_of(AIMS)

    def of(self, priority: Priority, day: int) -> Rank:
        """Return one priority's rank on a day."""
        return self._of[priority](day)

    def for_cover(self, day: int) -> list[Rank]:
        """Return a day's ranks from the highest. The aims choose among covers, but hours share a holiday."""
        aims, hours = Priority.AIM, Priority.HOURS
        below = (hours, aims) if self._grid.draft.shared_out[day] else (aims, hours)
        return [self.of(each, day) for each in (*HIGHEST, Priority.COMFORT, *below, Priority.ROSTERED)]

    def for_hours(self, day: int) -> list[Rank]:
        """Return the ranks of a trade for hours. Nobody may lose comfort, and a gain in it counts nothing."""
        comfort, activity = self.of(Priority.COMFORT, day), self._grid.activity

        def comfort_lost(cells: Ints, activities: Ints) -> Numbers:
            gained = comfort(cells, activities) - comfort(cells, activity.take(cells))
            return gained * (gained > 0)

        highest = [self.of(each, day) for each in HIGHEST]
        return [*highest, comfort_lost, self.of(Priority.HOURS, day), self.of(Priority.ROSTERED, day)]

    def _rank_of(self, priorities: Sequence[Priority]) -> Callable[[int], Rank]:
        grid = self._grid
        weight = RULE_WEIGHT if Priority.RULE in priorities else 1
        shapes = [shape for shape in grid.shapes if shape.priority in priorities]
        day_costs = [shape.cost for shape in shapes if isinstance(shape, DayCost)]
        tabulated = [shape for shape in shapes if not isinstance(shape, DayCost)]
        totals = [shape for shape in tabulated if isinstance(shape, Total) and shape.scope.is_everywhere]
        if len(totals) == len(tabulated):
            by_tables = grid.dealer.rank_of_totals(totals, weight)
        else:
            by_tables = grid.dealer.rank(Weights(dict.fromkeys(priorities, weight)))

        def on(day: int) -> Rank:
            def rank(cells: Ints, activities: Ints) -> Numbers:
                prices = by_tables(cells, activities)
                for cost in day_costs:
                    prices = prices + weight * cost(day, cells // grid.days, activities)
                return prices

            return rank

        return on
