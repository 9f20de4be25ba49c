"""Where the spare days go, when a crew is larger than its duties fill."""

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tasklist_service.planning.demand.counting import Demand

WEEKEND = (5, 6)


@dataclass(frozen=True)
class WorkingWeek:
    """What the rules for the days off let a driver work.

    A week has `days` to `most_days` working days. `weekends_off` is the share of a crew that must be off
    at a weekend; with 1, no spare day falls on one.
    """

    days: float
    most_days: float
    mixes_shifts: bool
    weekends_off: float
    least_weekends_off: float = 0.0  # by the rules for the days off alone

    def teams(self, demand: Demand) -> list[Demand]:
        """The parts of a demand that drivers cannot move between within a week."""
        return [demand] if self.mixes_shifts else [{shift: row} for shift, row in demand.items()]

    def least_drivers(self, demand: Demand) -> int:
        """No smaller crew has the working days to cover the demand."""
        by_day = (_by_day(team) for team in self.teams(demand))
        return sum(max(*days, math.ceil(sum(days) / self.most_days)) for days in by_day)


def spread_spare_days(demand: Demand, drivers: int, week: WorkingWeek, needs: Mapping[str, int]) -> Demand:
    """The demand, raised in proportion until it fills the working days of this many drivers.

    `needs` has the drivers that the work rules call for on each shift, which are served first.
    """
    teams = week.teams(demand)
    least = [week.least_drivers(team) for team in teams]
    wanted = [
        max(fewest, *(needs.get(s, 0) for s in team)) for fewest, team in zip(least, teams, strict=True)
    ]
    work = [sum(_by_day(team)) for team in teams]
    sizes = apportion(drivers, work, apportion(drivers, work, least, wanted))
    spread: Demand = {}
    for team, size in zip(teams, sizes, strict=True):
        duties = _by_day(team)
        most = [math.floor(size * (1 - week.weekends_off * (day in WEEKEND))) for day in range(7)]
        at_work = apportion(math.floor(size * week.days), duties, duties, most)
        by_shift = zip(at_work, zip(*team.values(), strict=True), strict=True)
        columns = [apportion(total, shifts, shifts) for total, shifts in by_shift]
        spread |= {shift: [column[row] for column in columns] for row, shift in enumerate(team)}
    return spread


def apportion(
    total: int, weights: Sequence[int], least: Sequence[int], most: Sequence[int] | None = None
) -> list[int]:
    """Shares of a total by Sainte-Laguë's method, from `least` up. What `most` leaves no room for is left."""
    shares = list(least)
    claims = [(-weight / (shares[place] + 0.5), place) for place, weight in enumerate(weights) if weight]
    heapq.heapify(claims)
    left = total - sum(shares)
    while left > 0 and claims:
        _, place = heapq.heappop(claims)
        if most is None or shares[place] < most[place]:
            shares[place] += 1
            left -= 1
            heapq.heappush(claims, (-weights[place] / (shares[place] + 0.5), place))
    return shares


def _by_day(demand: Demand) -> list[int]:
    return [sum(column) for column in zip(*demand.values(), strict=True)]
