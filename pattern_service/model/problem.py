"""A days-off problem, and the figures that need no search."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache

from pattern_service.limits import check_limit
from pattern_service.model.families import valid_patterns
from pattern_service.model.rules import Family, PatternRules, RotationRules, SequenceRules
from pattern_service.model.weeks import ANYTHING, OFF, WORK, Cells, weeks_of
from service_kit.fields import inside, require


@dataclass(frozen=True)
class ShiftDemand:
    shift: str
    drivers: tuple[int, ...]

    def __post_init__(self) -> None:
        check_limit("max_name_length", len(self.shift), "shift")
        require(self.shift.strip(), "shift", "a shift needs a name")
        require(self.shift not in (OFF, WORK, ANYTHING), "shift", f"a shift cannot be called {self.shift!r}")
        weeks, odd_days = divmod(len(self.drivers), 7)
        require(weeks and not odd_days, "drivers", f"needs 7 counts a week, and has {len(self.drivers)}")
        require(min(self.drivers) >= 0, "drivers", "a count must not be negative")
        check_limit("max_demand", max(self.drivers), "drivers")

    @property
    def week(self) -> tuple[int, ...]:
        """What a rotation, which has the same drivers at work every week, must cover."""
        return tuple(max(self.drivers[day::7]) for day in range(7))


@dataclass(frozen=True)
class Problem:
    demand: tuple[ShiftDemand, ...]
    patterns: PatternRules = field(default_factory=PatternRules)
    rotation: RotationRules = field(default_factory=RotationRules)
    sequence: SequenceRules = field(default_factory=SequenceRules)

    def __post_init__(self) -> None:
        require(any(self.needs), "demand", "no driver is needed on any day")
        check_limit("max_demand", self.peak_demand, "demand")
        for position, row in enumerate(self.demand):
            require(row.shift not in self.shifts[:position], f"demand[{position}].shift", "is named twice")
            require(
                not self.rotation.exact_cover or row.drivers == row.week * (len(row.drivers) // 7),
                f"demand[{position}].drivers",
                "exact_cover needs the same demand every week",
            )
        with inside("patterns"):
            self.patterns.check_shifts(self.shifts)
        with inside("sequence"):
            self.sequence.check_shifts(self.shifts)
        for position, weeks in enumerate(self.rotation.mandatory):
            with inside(f"rotation.mandatory[{position}]"):
                weeks.check_shifts(self.shifts)
        field = "demand" if self.patterns.off_ratio is None else "patterns.off_ratio"
        check_limit("max_drivers", self.formula_drivers, field)

    @cached_property
    def shifts(self) -> Cells:
        return tuple(row.shift for row in self.demand)

    @cached_property
    def needs(self) -> tuple[int, ...]:
        """The demand of each period, the chapter's d. Period 7 · shift + day is that shift on that day."""
        return tuple(need for row in self.demand for need in row.week)

    @cached_property
    def valid_patterns(self) -> dict[Cells, int]:
        """Each pattern's days and value. Empty for the rule ANY."""
        with inside("patterns"):
            return valid_patterns(self.patterns, {row.shift: row.week for row in self.demand})

    @cached_property
    def longest_pattern(self) -> int:
        """The weeks in the longest pattern."""
        return max((len(days) // 7 for days in self.valid_patterns), default=1)

    @cached_property
    def week_value(self) -> Callable[[Cells], int]:
        return lru_cache(maxsize=4096)(self.patterns.value)

    @property
    def peak_demand(self) -> int:
        """The most duties on one day, the chapter's D."""
        return max(sum(self.needs[day::7]) for day in range(7))

    @cached_property
    def most_work(self) -> Fraction:
        """The most working days a week that any pattern has."""
        if self.patterns.rule == Family.ANY:
            return Fraction(7 - min(self.patterns.days_off, default=0))
        work = (Fraction(len(days) - days.count(OFF), len(weeks_of(days))) for days in self.valid_patterns)
        return max(work, default=Fraction(0)) or Fraction(7)

    @property
    def off_ratio(self) -> Fraction:
        """The share of all periods that a driver has off, the chapter's r."""
        given = self.patterns.off_ratio
        return 1 - self.most_work / len(self.needs) if given is None else given

    @property
    def formula_drivers(self) -> int:
        """The crew that counting days alone asks for: C = max(⌈W / (m (1 − r))⌉, D)."""
        periods_worked = len(self.needs) * (1 - self.off_ratio)
        return max(math.ceil(sum(self.needs) / periods_worked), self.peak_demand)
