"""The search for a crew large enough to keep the rules, where no bound foresaw that more were needed."""

import math
from collections.abc import Iterable

from fairrota.v1.tasklist_service_pb2 import SearchOptions
from tasklist_service.limits import LIMITS
from tasklist_service.planning.crews import Crew, at_depot

# A trial is a few runs on a larger crew. It may take a share of the first search's time, or a few seconds.
MOST_TRIALS, _TRIAL_RUNS, _TRIAL_SHARE, _TRIAL_SECONDS = 10, 3, 0.25, 5
# The first step up, as a share of the crew, and the largest crew to try, as a multiple of it.
_FIRST_STRIDE, _MOST_GROWTH = 0.02, 3


class CrewSize:
    """Sizes to try for a crew that broke a rule: in doubling strides until one works, then by halving."""

    def __init__(self, first: Crew) -> None:
        demand = first.demand
        self.worked: Crew | None = None
        self.largest_failed = 0
        self._too_few = max(first.drivers, demand.least_drivers - 1)
        self._stride = math.ceil(_FIRST_STRIDE * first.drivers)
        self._most = _MOST_GROWTH * max(first.drivers, demand.least_drivers)
        if demand.HasField("most_drivers"):
            self._most = min(self._most, demand.most_drivers)

    def to_try(self) -> int | None:
        if self.worked:
            size = (self._too_few + self.worked.drivers) // 2
        else:
            size = min(self._too_few + self._stride, self._most)
        return size if size > self._too_few else None

    def fail(self, size: int) -> None:
        self._too_few = self.largest_failed = size
        self._stride *= 2


def quick_search(search: SearchOptions, first_seconds: float) -> SearchOptions:
    """A search that was counted alone stays so, and with it the plan repeats."""
    quick = SearchOptions(seed=search.seed ^ 1, iterations=_TRIAL_RUNS)
    if search.HasField("time_limit"):
        longest = LIMITS["max_search_seconds"]
        quick.time_limit.FromSeconds(
            math.ceil(min(max(_TRIAL_SHARE * first_seconds, _TRIAL_SECONDS), longest))
        )
    return quick


def why_this_crew(first: Crew, chosen: Crew, broken: Iterable[str], size: CrewSize | None) -> str:
    words = first.reason
    if chosen.drivers > first.drivers:
        rules = " and ".join(sorted(broken))
        words = (
            f"With {first.drivers} drivers the search could not keep {rules}. "
            f"{chosen.drivers} are the fewest found that keep every rule, but not proved fewest."
        )
    elif size and size.largest_failed and not size.worked:
        words += f" Quick searches with up to {size.largest_failed} drivers broke a rule too."
    return words and at_depot(first.demand.depot, words.strip())
