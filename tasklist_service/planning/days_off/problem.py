"""A problem for the pattern service, field for field as `problem.proto` describes it.

Planning changes a few of these values and passes on the rest, so they are not validated here: the pattern
service refuses what it cannot take. None stands for a field that the caller left unset.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

# For each shift, the drivers needed on each of the seven days, Monday first.
Demand = dict[str, list[int]]
# A cell for each day: a shift's name, or a word such as "off".
Cells = tuple[str, ...]

WEEKEND = (5, 6)
DEFAULT_MAX_WEEKS = 8


class Family(IntEnum):
    """A named family of patterns, numbered as the contract's `PatternRule`."""

    NONE = 0
    TWO_DAYS_OFF = 1
    TWO_CONSECUTIVE_DAYS_OFF = 2
    ALTERNATE_WEEKENDS = 3
    ANY = 4


@dataclass(frozen=True)
class ShiftDemand:
    shift: str
    drivers: tuple[int, ...]


@dataclass(frozen=True)
class Pattern:
    days: Cells
    value: int | None = None


@dataclass(frozen=True)
class WeekSet:
    name: str = ""
    templates: tuple[Cells, ...] = ()
    shifts: tuple[str, ...] = ()


@dataclass(frozen=True)
class WeekValue:
    weeks: WeekSet
    value: int


@dataclass(frozen=True)
class ValidPatterns:
    """The weeks that a driver may work. `family` is a `Family`, unless the caller sent an unknown number."""

    family: int = Family.NONE
    days_off: tuple[int, ...] = ()
    listed: tuple[Pattern, ...] = ()
    values: tuple[WeekValue, ...] = ()
    off_ratio: float | None = None


@dataclass(frozen=True)
class RotationRules:
    """The rules on the crew and its subcycles."""

    max_weeks: int | None = None
    max_subcycles: int | None = None
    weekend_off: bool = False
    drivers: int | None = None
    exact_cover: bool = False
    mandatory: tuple[WeekSet, ...] = ()
    max_weekend_gap: float | None = None
    max_horizon_weeks: int | None = None


@dataclass(frozen=True)
class BlockRange:
    least: int = 0
    most: int | None = None


@dataclass(frozen=True)
class ShiftBlock:
    shift: str
    days: BlockRange | None


@dataclass(frozen=True)
class SequenceRules:
    """The rules on runs of days."""

    work_days: BlockRange | None = None
    off_days: BlockRange | None = None
    shift_days: tuple[ShiftBlock, ...] = ()
    forbidden: tuple[Cells, ...] = ()
    shift_weeks: BlockRange | None = None


@dataclass(frozen=True)
class DaysOffProblem:
    """A demand and the rules for the days off. Where it is called `rules`, only the rules count."""

    demand: tuple[ShiftDemand, ...] = ()
    patterns: ValidPatterns = ValidPatterns()
    rotation: RotationRules = RotationRules()
    sequence: SequenceRules = SequenceRules()

    @property
    def max_weeks(self) -> int:
        """The most weeks that a subcycle may have."""
        given = self.rotation.max_weeks or 0
        return given if given > 0 else DEFAULT_MAX_WEEKS

    @property
    def gives_the_crew(self) -> bool:
        """Whether the crew's size is settled. An exact cover settles it, as it has no room for a spare."""
        return self.rotation.drivers is not None or self.rotation.exact_cover

    def with_demand(self, demand: Demand) -> Self:
        return replace(self, demand=tuple(ShiftDemand(shift, tuple(row)) for shift, row in demand.items()))

    def with_drivers(self, drivers: int) -> Self:
        return replace(self, rotation=replace(self.rotation, drivers=drivers))

    def with_days_off(self, counts: Iterable[int]) -> Self:
        """The same problem, in which a week has one of these numbers of days off."""
        return replace(self, patterns=replace(self.patterns, days_off=tuple(counts)))

    def forbidding(self, sequences: Iterable[Cells]) -> Self:
        """The same problem, in which these sequences of days are forbidden as well."""
        forbidden = (*self.sequence.forbidden, *sequences)
        return replace(self, sequence=replace(self.sequence, forbidden=forbidden))
