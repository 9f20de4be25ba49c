"""The crew's days on and off."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from service_kit.fields import require
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import OFF


@dataclass(frozen=True)
class Subcycle:
    """s weeks worked in turn, with c drivers starting on each. A day is a shift's name or OFF.

    With `only_start` it is an *own line*, which a re-plan makes: c drivers start on that week, and no others.
    """

    drivers_per_week: int
    days: tuple[str, ...]
    depot: str = ""
    only_start: int | None = None

    def __post_init__(self) -> None:
        require(self.drivers_per_week >= 1, "drivers_per_week", "must be at least 1")
        require(self.days and len(self.days) % 7 == 0, "weeks", "a subcycle needs at least one whole week")
        check_limit("max_cycle_weeks", self.weeks, "weeks")
        check_limit("max_name_length", len(self.depot), "depot")
        for position, cell in enumerate(self.days):
            field = f"weeks[{position // 7}].days[{position % 7}]"
            require(cell.strip(), field, f"must be a shift's name or {OFF!r}")
            check_limit("max_name_length", len(cell), field)

    @property
    def weeks(self) -> int:
        return len(self.days) // 7

    @property
    def starts(self) -> range:
        """The weeks on which drivers start."""
        return range(self.weeks) if self.only_start is None else range(self.only_start, self.only_start + 1)

    @property
    def drivers(self) -> int:
        return self.drivers_per_week * len(self.starts)


@dataclass(frozen=True)
class Rotation:
    subcycles: tuple[Subcycle, ...]

    def __post_init__(self) -> None:
        require(self.subcycles, "subcycles", "a rotation needs at least one subcycle")
        check_limit("max_subcycles", len(self.subcycles), "subcycles")
        check_limit("max_rotation_weeks", sum(subcycle.weeks for subcycle in self.subcycles), "subcycles")
        check_limit("max_drivers", self.drivers, "subcycles")
        check_limit("max_shifts", len(self.shifts), "subcycles")
        check_limit("max_horizon_weeks", self.horizon, "subcycles")
        check_limit("max_driver_weeks", self.horizon * self.drivers, "subcycles")
        for position, subcycle in enumerate(self.subcycles):
            alike = bool(subcycle.depot) == bool(self.subcycles[0].depot)
            require(alike, f"subcycles[{position}].depot", "every subcycle must name a depot, or none")

    @cached_property
    def drivers(self) -> int:
        """C."""
        return sum(subcycle.drivers for subcycle in self.subcycles)

    @cached_property
    def horizon(self) -> int:
        """T, the weeks after which every subcycle is back at its start."""
        return math.lcm(*(subcycle.weeks for subcycle in self.subcycles))

    @cached_property
    def at_work(self) -> Counter[tuple[str, int]]:
        """The most drivers at work in each (shift, day). Only own lines make the weeks differ in that."""
        if self.has_own_lines:
            return Counter({period: max(weeks) for period, weeks in self.at_work_by_week.items()})
        drivers: Counter[tuple[str, int]] = Counter()
        for subcycle in self.subcycles:
            for position, shift in enumerate(subcycle.days):
                if shift != OFF:
                    drivers[shift, position % 7] += subcycle.drivers_per_week
        return drivers

    @cached_property
    def at_work_by_week(self) -> dict[tuple[str, int], list[int]]:
        """The drivers at work in each (shift, day), for each of the weeks after which that repeats."""
        if not self.has_own_lines:
            return {period: [drivers] for period, drivers in self.at_work.items()}
        drivers: dict[tuple[str, int], list[int]] = defaultdict(lambda: [0] * self.horizon)
        for subcycle in self.subcycles:
            for start, day in product(subcycle.starts, range(7 * self.horizon)):
                shift = subcycle.days[(day + 7 * start) % len(subcycle.days)]
                if shift != OFF:
                    drivers[shift, day % 7][day // 7] += subcycle.drivers_per_week
        return dict(drivers)

    @cached_property
    def has_own_lines(self) -> bool:
        return any(subcycle.only_start is not None for subcycle in self.subcycles)

    @cached_property
    def shifts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(shift for each in self.subcycles for shift in each.days if shift != OFF))
