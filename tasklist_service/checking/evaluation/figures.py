"""What an evaluation reports. Paid times are minutes over the horizon."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum

from tasklist_service.checking.evaluation.checks import RuleCheck
from tasklist_service.rules.base import Measure


@dataclass(frozen=True, slots=True)
class DriverFigures:
    name: str
    subset: str
    paid: int
    deviation: float
    holds_list: bool = True
    weekends_off: int = 0
    reserve_days: int = 0
    crew: str = ""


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


class Fault(Enum):
    """Numbered as WorkRule in the contract, which has a value of its own for only the oldest rules."""

    DUTY_OPEN = 1
    DUTY_DOUBLED = 2
    DUTY_UNKNOWN = 3
    REST = 4
    WEEK_HOURS = 5
    OTHER = 6

    @classmethod
    def of(cls, rule: str) -> "Fault":
        return {"rest": cls.REST, "max_week": cls.WEEK_HOURS}.get(rule, cls.OTHER)


@dataclass(frozen=True, slots=True)
class Violation:
    fault: Fault
    rule: str
    description: str
    week: int
    day: int | None = None
    driver: str = ""
    duty: str = ""


@dataclass(frozen=True)
class Evaluation:
    """`depot_targets` is empty unless each depot has a crew of its own."""

    horizon: int
    target: float
    drivers: tuple[DriverFigures, ...]
    checks: tuple[RuleCheck, ...]
    whole_crew: bool = True
    violations: tuple[Violation, ...] = ()
    measures: tuple[Measure, ...] = ()
    notices: tuple[str, ...] = ()
    depot_targets: Mapping[str, float] = field(default_factory=dict)
    shortest_rest: int | None = None
    longest_work_block: int = 0

    @property
    def violation_count(self) -> int:
        return sum(check.cases for check in self.checks)

    def measure(self, name: str) -> float | None:
        return next((each.value for each in self.measures if each.name == name), None)

    @property
    def crew(self) -> Evenness:
        return Evenness.of(self.drivers)

    @property
    def lists(self) -> Evenness:
        return Evenness.of([driver for driver in self.drivers if driver.holds_list])

    @property
    def subsets(self) -> dict[str, Evenness]:
        return _by_group((each.subset, each) for each in self.drivers if each.holds_list and each.subset)

    @property
    def depots(self) -> dict[str, Evenness]:
        return _by_group((each.crew, each) for each in self.drivers if self.depot_targets)


def _by_group(drivers: Iterable[tuple[str, DriverFigures]]) -> dict[str, Evenness]:
    groups = defaultdict(list)
    for group, driver in drivers:
        groups[group].append(driver)
    return {group: Evenness.of(members) for group, members in groups.items()}
