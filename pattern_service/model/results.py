"""What a search reports."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from pattern_service.model.figures import Figures
from pattern_service.model.rotation import Decomposition, Rotation
from pattern_service.model.weeks import Cells


class Reason(Enum):
    CYCLE_TOO_LONG = "a subcycle is too long"
    TOO_MANY_PER_PATTERN = "too many drivers on one pattern"
    TOO_FEW_PATTERNS = "not enough patterns"
    MANDATORY_PATTERNS = "not enough mandatory patterns"
    HORIZON_TOO_LONG = "the horizon is too long"
    DAYS_OFF_TEST = "fails the days-off test"
    NO_SOLUTION = "the integer program has no solution"


class Outcome(Enum):
    COMPLETE = "Every valid decomposition has been given."
    NO_MORE_FOUND = "Strategy 2 found no more alternatives. Other decompositions may be valid."
    INFEASIBLE = "No rotation keeps every rule."
    TIMED_OUT = "The search ran out of time. That says nothing about what was left to search."


REMEMBERED = 8_192
"""The decompositions that a position has a bit for. Each 1,000 add about 400 characters to a token."""


@dataclass(frozen=True)
class Position:
    """Where a stream stands: all that a replica needs to go on from there."""

    candidates: int = 0
    drivers: int = 0  # 0 until the crew is known
    fewest_proved: bool = False
    # Strategy 1
    last: Decomposition = ()
    rank: Fraction | None = None  # that of the present pass, after the first
    next_rank: Fraction | None = None
    passed: int = 0  # the decompositions gone through in this pass, up to REMEMBERED
    settled: int = 0  # bit n: the n-th decomposition was given or rejected, so later passes skip it
    # Strategy 2
    regime: int = 0
    ceiling: int = 0  # no subcycle has this many drivers; 0 for no limit
    failures: int = 0
    seen: tuple[int, ...] = ()  # hashes of the decompositions given


class Found(NamedTuple):
    """A rotation as a strategy gives it. Once it is checked and measured, it is a candidate."""

    rotation: Rotation
    best_value_proved: bool
    note: str = ""


class Candidate(NamedTuple):
    found: Found
    figures: Figures
    position: Position


class Rejection(NamedTuple):
    decomposition: Decomposition
    reason: Reason
    after_candidate: int


Report = tuple[Found | Rejection | None, Position]
"""What a strategy has to report, if anything, and where it stands after that."""


class RuleReference(NamedTuple):
    """A rule with its setting. `description` has it as a problem file does, and `words` say what it means."""

    field: str
    description: str
    words: str = ""

    def __str__(self) -> str:
        return self.description if self.words in self.description else f"{self.words} ({self.description})"


@dataclass(frozen=True)
class Conflict:
    rules: tuple[RuleReference, ...]
    smallest_proved: bool = False
    remedies: tuple[RuleReference, ...] = ()

    def __str__(self) -> str:
        if self.rules:
            doubt = "" if self.smallest_proved else ", and perhaps fewer of them do"
            cause = f"With this demand, these conflict{doubt}: {'; '.join(map(str, self.rules))}."
        else:
            cause = "No valid patterns cover the demand."
        if not self.remedies:
            return cause
        return f"{cause} What would help: {'; or '.join(map(str, self.remedies))}."


class NoRotation:
    """This event comes as soon as it is proved that there is no rotation. The End explains why."""


class End(NamedTuple):
    outcome: Outcome
    conflict: Conflict | None = None
    next_step: str = ""


@dataclass(frozen=True)
class Analysis:
    """The deduced parameters that need a crew. The others are properties of the problem."""

    drivers: int
    drivers_lower_bound: int
    drivers_reason: str
    pattern_caps: dict[Cells, int]
    max_drivers_per_pattern: int
    min_patterns: int
    min_patterns_proved: bool
    max_subcycles: int
    value_bound: int
    default_strategy: int
