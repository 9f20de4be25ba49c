"""How long rotating lists are. Short ones cannot share anything out, and length costs a plan nothing."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

from tasklist_service.limits import LIMITS
from tasklist_service.model.problem import Crew
from tasklist_service.model.rotation import Rotation
from tasklist_service.search.setup.arrangements import Arrangement


@dataclass(frozen=True)
class LengthLimits:
    """What the service's limits leave for one crew's lines: the other crews' horizon, and all the drivers."""

    horizon: int
    drivers: int
    arrangement: Arrangement

    def fits(self, lengths: Collection[int]) -> bool:
        horizon = math.lcm(self.horizon, *lengths)
        longest_line = self.arrangement.longest_line(lengths)
        return (
            horizon <= LIMITS["max_horizon_weeks"]
            and horizon * self.drivers <= LIMITS["max_driver_weeks"]
            and 7 * longest_line * self.drivers <= LIMITS["max_roster_days"]
        )


def even_parts(total: int, parts: int) -> Counter[int]:
    """The sizes of so many parts that differ by 1 at most, and the number of each."""
    size, larger = divmod(total, parts)
    return +Counter({size + 1: larger, size: parts - larger})


def with_longer_lists(crew: Crew, max_weeks: int, limits: LengthLimits) -> Crew:
    """The same days off, with each list running through its subcycle as often as `max_weeks` allows."""
    subcycles, numbers = [], []
    for subcycle, number in zip(crew.rotation.subcycles, crew.numbers, strict=True):
        lists = math.ceil(subcycle.drivers_per_week / max(1, max_weeks // subcycle.weeks))
        for turns, count in even_parts(subcycle.drivers_per_week, lists).items():
            subcycles.append(replace(subcycle, drivers_per_week=count, days=subcycle.days * turns))
            numbers.append(number)
    if not limits.fits({subcycle.weeks for subcycle in subcycles}):
        return crew
    return replace(crew, rotation=Rotation(tuple(subcycles)), numbers=tuple(numbers))
