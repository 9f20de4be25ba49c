"""The three groups of rules in a problem."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from pattern_service.limits import check_limit
from pattern_service.model.weeks import (
    DEFAULT_VALUES,
    OFF,
    WEEKEND_OFF,
    WORK,
    Cells,
    Pattern,
    WeekSet,
    WeekValue,
    check_cells,
)
from service_kit.fields import inside, require


class Family(Enum):
    LISTED = 0
    TWO_DAYS_OFF = 1
    TWO_CONSECUTIVE_DAYS_OFF = 2
    ALTERNATE_WEEKENDS = 3
    ANY = 4


@dataclass(frozen=True)
class PatternRules:
    rule: Family = Family.TWO_DAYS_OFF
    days_off: tuple[int, ...] = ()
    listed: tuple[Pattern, ...] = ()
    values: tuple[WeekValue, ...] = DEFAULT_VALUES
    off_ratio: Fraction | None = None

    def __post_init__(self) -> None:
        require(self.rule != Family.LISTED or self.listed, "rule", "name a rule or list the patterns")
        require(self.rule != Family.ANY or not self.listed, "listed", "the rule 'any' takes no list")
        require(all(0 <= days <= 6 for days in self.days_off), "days_off", "must be from 0 to 6")
        require(self.off_ratio is None or 0 <= self.off_ratio < 1, "off_ratio", "must be from 0 to under 1")

    def check_shifts(self, shifts: Cells) -> None:
        for position, pattern in enumerate(self.listed):
            check_cells(pattern.days, (*shifts, OFF, WORK), f"listed[{position}].days")
        for position, value in enumerate(self.values):
            with inside(f"values[{position}].weeks"):
                value.weeks.check_shifts(shifts)

    def value(self, week: Cells) -> int:
        return max((value.value for value in self.values if week in value.weeks), default=0)


@dataclass(frozen=True)
class RotationRules:
    max_weeks: int = 8
    max_subcycles: int | None = None
    weekend_off: bool = False
    drivers: int | None = None
    exact_cover: bool = False
    mandatory: tuple[WeekSet, ...] = ()
    max_weekend_gap: Fraction | None = None
    max_horizon_weeks: int | None = None

    def __post_init__(self) -> None:
        for field, limit in (
            ("max_weeks", "max_cycle_weeks"),
            ("max_subcycles", "max_subcycles"),
            ("drivers", "max_drivers"),
            ("max_horizon_weeks", "max_horizon_weeks"),
        ):
            if (value := getattr(self, field)) is not None:
                require(value >= 1, field, "must be at least 1")
                check_limit(limit, value, field)
        require(0 <= (self.max_weekend_gap or 0) <= 1, "max_weekend_gap", "must be a share, from 0 to 1")

    @property
    def mandatory_sets(self) -> tuple[WeekSet, ...]:
        """The sets of which every subcycle needs a week, the chapter's Ω. The weekend off comes first."""
        return (WEEKEND_OFF, *self.mandatory) if self.weekend_off else self.mandatory


@dataclass(frozen=True)
class BlockRange:
    """The lengths that a block, which is a run of like days or weeks, may have."""

    min: int = 1
    max: int | None = None

    def __post_init__(self) -> None:
        require(self.min >= 1, "min", "must not be negative")
        require(self.max is None or self.max >= self.min, "max", f"must be at least {self.min}")
        check_limit("max_block_length", self.min, "min")
        check_limit("max_block_length", self.max or 0, "max")

    def __str__(self) -> str:
        return f"at least {self.min}" if self.max is None else f"[{self.min}, {self.max}]"

    def allows(self, length: float) -> bool:
        return self.min <= length and (self.max is None or length <= self.max)


@dataclass(frozen=True)
class SequenceRules:
    work_days: BlockRange | None = None
    off_days: BlockRange | None = None
    shift_days: tuple[tuple[str, BlockRange], ...] = ()
    forbidden: tuple[Cells, ...] = ()
    shift_weeks: BlockRange | None = None

    def __post_init__(self) -> None:
        require(len(dict(self.shift_days)) == len(self.shift_days), "shift_days", "a shift is named twice")
        for position, days in enumerate(self.forbidden):
            require(len(days) >= 2, f"forbidden[{position}].days", "needs at least two cells")
            check_limit("max_block_length", len(days), f"forbidden[{position}].days")

    def check_shifts(self, shifts: Cells) -> None:
        for position, (shift, _) in enumerate(self.shift_days):
            check_cells([shift], shifts, f"shift_days[{position}].shift")
        for position, days in enumerate(self.forbidden):
            check_cells(days, (*shifts, OFF), f"forbidden[{position}].days")
