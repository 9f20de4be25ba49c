"""How many drivers keep open duties under a share, when each is absent now and then."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from service_kit.fields import require
from tasklist_service.planning.days_off.problem import Demand
from tasklist_service.planning.demand.counting import weekly_total
from tasklist_service.planning.demand.spares import WorkingWeek, spread_spare_days

MOST_RATE = 0.5
LEAST_OPEN_SHARE = 1e-6
# The largest crew that is considered, as a multiple of the fewest drivers who cover the duties.
MOST_GROWTH = 64


@dataclass(frozen=True)
class AbsenceRate:
    """The share of working days on which a driver is absent, and the share of duties that may stay open.

    Drivers are taken to be absent independently, and any who is at work to be able to cover any duty.
    """

    rate: float
    max_open_share: float

    def __post_init__(self) -> None:
        require(0 < self.rate <= MOST_RATE, "rate", f"must be over 0 and at most {MOST_RATE:.0%}")
        is_a_share = LEAST_OPEN_SHARE <= self.max_open_share < 1
        require(is_a_share, "max_open_share", "must be over 0 and under 100%")

    def open_share(self, demand: Demand, drivers: int, week: WorkingWeek) -> float:
        """The share of the duties that a crew of this size can expect to leave open."""
        at_work = spread_spare_days(demand, drivers, week, {})
        expected = sum(
            self._expected_open(duties, rostered)
            for shift in demand
            for duties, rostered in zip(demand[shift], at_work[shift], strict=True)
        )
        return expected / weekly_total(demand)

    def _expected_open(self, duties: int, rostered: int) -> float:
        """The mean of max(0, duties - present), which is the sum of P(present <= k) over all k < duties."""
        from scipy.special import bdtr  # This import takes a quarter of a second, and few calls need it.

        return float(bdtr(np.arange(duties).clip(max=rostered), rostered, 1 - self.rate).sum())

    def least_drivers(self, demand: Demand, week: WorkingWeek) -> int:
        """The fewest drivers who keep the open duties under the share."""

        def is_enough(drivers: int) -> bool:
            return self.open_share(demand, drivers, week) <= self.max_open_share

        fewest = most = week.least_drivers(demand)
        while not is_enough(most) and most < MOST_GROWTH * fewest:
            most *= 2
        return fewest + bisect_left(range(fewest, most), True, key=is_enough)

    def notice(self, demand: Demand, drivers: int, week: WorkingWeek) -> str:
        return (
            f"With {100 * self.rate:g}% absence, {drivers} drivers keep open duties under "
            f"{100 * self.max_open_share:g}%: expect {self.open_share(demand, drivers, week):.2%}. "
            "That takes absences to be independent, so leave that bunches in some weeks needs more."
        )
