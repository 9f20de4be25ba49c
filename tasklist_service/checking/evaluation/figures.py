"""What an evaluation reports. Paid times are minutes over the horizon."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from tasklist_service.checking.findings import RuleCheck, Violation
from tasklist_service.rules.base import Measure


@dataclass(frozen=True, slots=True)
class DriverFigures:
    """One driver's figures. `deviation` is their paid time less their target."""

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


@dataclass(frozen=True)
class Evaluation:
    """The measure of a roster or of lists. `depot_targets` is empty unless each depot has its own crew."""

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
