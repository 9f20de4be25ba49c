"""How many drivers keep open duties under a share, when each is absent now and then."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from service_kit.fields import require
from tasklist_service.planning.demand.counting import Demand
from tasklist_service.planning.demand.spares import WorkingWeek, spread_spare_days

MOST_RATE, LEAST_SHARE = 0.5, 1e-6


@dataclass(frozen=True)
class Absence:
    """It takes drivers to be absent independently, and any who is at work to be able to cover any duty."""

    rate: float
    max_open_share: float

    def __post_init__(self) -> None:
        require(0 < self.rate <= MOST_RATE, "rate", f"must be over 0 and at most {MOST_RATE:.0%}")
        require(LEAST_SHARE <= self.max_open_share < 1, "max_open_share", "must be over 0 and under 100%")

    def open_share(self, demand: Demand, at_work: Demand) -> float:
        """The mean of (duties - present)+ is the sum, over each k under the duties, of P(present <= k)."""
        from scipy.special import bdtr  # A quarter of a second that few calls need.

        periods = [pair for shift in demand for pair in zip(demand[shift], at_work[shift], strict=True)]
        expected = (
            bdtr(np.arange(duties).clip(max=drivers), drivers, 1 - self.rate).sum()
            for duties, drivers in periods
        )
        return float(sum(expected) / sum(duties for duties, _ in periods))

    def with_crew(self, demand: Demand, drivers: int, week: WorkingWeek) -> float:
        return self.open_share(demand, spread_spare_days(demand, drivers, week, {}))

    def least_drivers(self, demand: Demand, week: WorkingWeek) -> int:
        fewest = most = week.least_drivers(demand)
        while self.with_crew(demand, most, week) > self.max_open_share and most < 64 * fewest:
            most *= 2
        sizes = range(fewest, most)
        return fewest + bisect_left(
            sizes, True, key=lambda size: self.with_crew(demand, size, week) <= self.max_open_share
        )

    def words(self, demand: Demand, drivers: int, week: WorkingWeek) -> str:
        return (
            f"With {100 * self.rate:g}% absence, {drivers} drivers keep open duties under "
            f"{100 * self.max_open_share:g}%: expect {self.with_crew(demand, drivers, week):.2%}. "
            "That takes absences to be independent, so leave that bunches in some weeks needs more."
        )
