"""Lists as operators keep them: a duty for each day type and a pattern, but no starting weeks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from service_kit.fields import require
from tasklist_service.limits import check_limit


@dataclass(frozen=True)
class PatternLoad:
    """The days of each day type that a pattern works in `weeks`."""

    name: str
    weeks: int
    days_worked: Mapping[str, int]

    def __post_init__(self) -> None:
        require(self.weeks >= 1, "weeks", "must be at least 1")
        check_limit("max_horizon_weeks", self.weeks, "weeks")
        counts = self.days_worked.values()
        possible = min(counts, default=0) >= 0 and sum(counts) <= 7 * self.weeks
        require(possible, "days_worked", f"must be 0 or more each, and fit into {self.weeks} weeks")


@dataclass(frozen=True)
class GivenList:
    """`entries` has the ids of the duties of each day type; several share its days equally."""

    name: str
    pattern: str
    entries: tuple[tuple[str, tuple[str, ...]], ...]
    subset: str = ""

    def __post_init__(self) -> None:
        require(self.name, "name", "a list needs a name")
        for field in ("name", "pattern", "subset"):
            check_limit("max_name_length", len(getattr(self, field)), field)
        require(len(dict(self.entries)) == len(self.entries), "entries", "a day type has two entries")


@dataclass(frozen=True)
class GivenLists:
    patterns: tuple[PatternLoad, ...]
    lists: tuple[GivenList, ...]
    crew_size: int

    def __post_init__(self) -> None:
        require(self.lists, "lists", "there are no lists")
        check_limit("max_drivers", self.crew_size, "crew_size")
        check_limit("max_subcycles", len(self.patterns), "patterns")
        require(self.crew_size >= len(self.lists), "crew_size", f"is less than the {len(self.lists)} lists")
        patterns = {pattern.name for pattern in self.patterns}
        require(len(patterns) == len(self.patterns), "patterns", "two patterns have the same name")
        names: set[str] = set()
        for position, given in enumerate(self.lists):
            require(
                given.pattern in patterns, f"lists[{position}].pattern", f"no pattern is {given.pattern!r}"
            )
            require(given.name not in names, f"lists[{position}].name", "an earlier list has this name")
            names.add(given.name)
        check_limit("max_horizon_weeks", self.horizon, "patterns")

    @property
    def horizon(self) -> int:
        return math.lcm(*(pattern.weeks for pattern in self.patterns))
