"""What an evaluation reports. Paid times are minutes over the horizon."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum


@dataclass(frozen=True, slots=True)
class DriverFigures:
    name: str
    subset: str
    paid: int
    deviation: float
    holds_list: bool = True
    weekends_off: int = 0
    reserve_days: int = 0


@dataclass(frozen=True)
class Evenness:
    """Total absolute deviation from the target, range, and mean absolute deviation."""

    drivers: int
    total: float
    range: float

    @classmethod
    def of(cls, drivers: Sequence[DriverFigures]) -> "Evenness":
        deviations = [driver.deviation for driver in drivers] or [0.0]
        return cls(len(drivers), sum(map(abs, deviations)), max(deviations) - min(deviations))

    @property
    def mean(self) -> float:
        return self.total / self.drivers if self.drivers else 0.0


class Rule(Enum):
    DUTY_OPEN = 1
    DUTY_DOUBLED = 2
    DUTY_UNKNOWN = 3
    REST = 4
    WEEK_HOURS = 5


@dataclass(frozen=True, slots=True)
class Violation:
    rule: Rule
    description: str
    week: int
    day: int | None = None
    driver: str = ""
    duty: str = ""


@dataclass(frozen=True)
class Evaluation:
    horizon: int
    target: float
    drivers: tuple[DriverFigures, ...]
    whole_crew: bool = True
    violations: tuple[Violation, ...] = ()
    violation_count: int = 0
    own_duty_share: float | None = None
    same_duty_next_day_share: float | None = None
    away_from_depot_share: float | None = None
    shortest_rest: int | None = None
    longest_work_block: int = 0

    @property
    def crew(self) -> Evenness:
        return Evenness.of(self.drivers)

    @property
    def lists(self) -> Evenness:
        return Evenness.of([driver for driver in self.drivers if driver.holds_list])

    @property
    def subsets(self) -> dict[str, Evenness]:
        holders = defaultdict(list)
        for driver in self.drivers:
            if driver.holds_list and driver.subset:
                holders[driver.subset].append(driver)
        return {subset: Evenness.of(drivers) for subset, drivers in holders.items()}
