"""The rules that a rotation was made for, as far as the search needs them to move its days off."""

from dataclasses import dataclass
from enum import Enum


class Weeks(Enum):
    """What may be done with the rotation's weeks."""

    KEPT = 0  # nothing: a rule spans weeks in a way that the search does not know
    REORDERED = 1  # put in another order within their subcycle
    EXCHANGED = 2  # moved whole between subcycles as well
    REDRAWN = 3  # given other days off as well, as many as before


@dataclass(frozen=True)
class Block:
    """The lengths that days in a row may have: on a shift, on any (WORK), or off."""

    of: str
    least: int
    most: int | None


WORK = "work"


@dataclass(frozen=True)
class PatternRules:
    weeks: Weeks
    one_shift_a_week: bool = True
    max_weeks: int = 8
    max_horizon: int | None = None
    weekend_off: bool = False
    max_weekend_gap: float | None = None
    blocks: tuple[Block, ...] = ()
    forbidden: tuple[tuple[str, ...], ...] = ()
