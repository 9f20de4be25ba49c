"""What to build, how, and for how long."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from service_kit.fields import require
from tasklist_service.limits import check_limit
from tasklist_service.model.patterns import PatternRules
from tasklist_service.model.roster import Roster


class Style(Enum):
    FIXED = 1
    ROTATING = 2


class Method(Enum):
    TUNED = 1
    PLAIN_GRASP = 2


class Comparison(Enum):
    TOTAL_DEVIATION = 1
    RANGE = 2
    BOTH = 3


@dataclass(frozen=True)
class SearchOptions:
    """A `time_limit` (seconds), `iterations` or `work` (millions of moves) of None sets no such limit."""

    method: Method = Method.TUNED
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    candidate_list_size: int = 2
    comparison: Comparison = Comparison.TOTAL_DEVIATION
    work: int | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            require(self.time_limit > 0, "time_limit", "must be more than 0")
            check_limit("max_search_seconds", self.time_limit, "time_limit")
        if self.iterations is not None:
            require(self.iterations > 0, "iterations", "must not be negative")
            check_limit("max_iterations", self.iterations, "iterations")
        if self.work is not None:
            require(self.work > 0, "work", "must not be negative")
            require(self.iterations is None, "work", "cannot go with iterations")
            check_limit("max_work", self.work, "work")
        require(self.candidate_list_size > 0, "candidate_list_size", "must not be negative")


@dataclass(frozen=True)
class Replan:
    """An earlier roster to stay close to, and its drivers whose work must not change.

    `locked` has, by driver, the days of their cycle that must not change, each with the field of the request
    that says so. No new driver gets the name of one of the `leavers`.
    """

    roster: Roster
    pinned: tuple[str, ...] = ()
    locked: Mapping[str, Mapping[int, str]] = field(default_factory=dict)
    leavers: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        names = {driver.name for driver in self.roster.drivers}
        for position, name in enumerate(self.pinned):
            require(name in names, f"pinned_drivers[{position}]", "the earlier roster has no such driver")


@dataclass(frozen=True)
class Order:
    """Everything that a caller asks of a search, beside the problem."""

    style: Style = Style.FIXED
    search: SearchOptions = SearchOptions()
    replan: Replan | None = None
    pattern_rules: PatternRules | None = None  # with which the days off may move
    max_list_weeks: int = 0

    def __post_init__(self) -> None:
        require(self.max_list_weeks >= 0, "max_list_weeks", "must not be negative")
        check_limit("max_cycle_weeks", self.max_list_weeks, "max_list_weeks")
        if self.search.method is Method.PLAIN_GRASP:
            require(self.style is Style.FIXED, "search.method", "the plain GRASP builds fixed lists only")
            require(self.replan is None, "search.method", "the plain GRASP cannot re-plan")
