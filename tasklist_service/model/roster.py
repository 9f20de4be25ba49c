"""Every driver's repeating work."""

import math
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import TypeVar

from service_kit.fields import require
from tasklist_service.limits import check_limit

Cell = TypeVar("Cell")


def from_week(days: tuple[Cell, ...], week: int) -> tuple[Cell, ...]:
    """The same cycle, begun at another week."""
    monday = 7 * week % len(days)
    return days[monday:] + days[:monday]


def first_week(days: tuple[str, ...]) -> int:
    """The week from which the cycle sorts first: the same place in it, wherever it was begun."""
    mondays = range(0, len(days), 7)
    least = min(days[monday : monday + 7] for monday in mondays)
    weeks = (monday // 7 for monday in mondays if days[monday : monday + 7] == least)
    return min(weeks, key=lambda week: from_week(days, week))


def shortest_cycle(days: tuple[Cell, ...]) -> tuple[Cell, ...]:
    """The fewest whole weeks that give the same days when repeated."""
    lengths = (length for length in range(7, len(days), 7) if len(days) % length == 0)
    return next((days[:length] for length in lengths if days[length:] == days[:-length]), days)


class Kind(Enum):
    UNKNOWN = 0
    FIXED = 1
    RELIEF = 2
    ROTATING = 3


@dataclass(frozen=True, slots=True)
class Driver:
    """`days` starts on the Monday of calendar week 0 and repeats. A cell is an id, OFF or RESERVE."""

    name: str
    kind: Kind
    subcycle: int | None
    days: tuple[str, ...]

    def __post_init__(self) -> None:
        require(self.name, "driver", "a driver needs a name")
        check_limit("max_name_length", len(self.name), "driver")
        require(self.days and len(self.days) % 7 == 0, "weeks", "a driver needs at least one whole week")

    @property
    def weeks(self) -> int:
        return len(self.days) // 7


@dataclass(frozen=True)
class Roster:
    drivers: tuple[Driver, ...]

    def __post_init__(self) -> None:
        require(self.drivers, "drivers", "the roster has no drivers")
        check_limit("max_drivers", len(self.drivers), "drivers")
        seen: set[str] = set()
        for position, driver in enumerate(self.drivers):
            require(driver.name not in seen, f"drivers[{position}].driver", "an earlier driver has this name")
            seen.add(driver.name)
        check_limit("max_horizon_weeks", self.horizon, "drivers")
        check_limit("max_driver_weeks", self.horizon * len(self.drivers), "drivers")

    @cached_property
    def horizon(self) -> int:
        """The weeks after which the whole roster repeats."""
        return math.lcm(*{driver.weeks for driver in self.drivers})
