"""The search for a crew large enough to keep the rules, where no bound foresaw that more were needed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from tasklist_service.model.options import SearchOptions
from tasklist_service.planning.crews import CrewChoice, at_depot
from tasklist_service.search.runs.stop import TimeShare


@dataclass(frozen=True)
class TrialParameters:
    """How larger crews are tried. A trial is a quick search of `runs` runs on a larger crew.

    `first_stride` is the first step up, as a share of the first crew, and `most_growth` is the largest crew
    to try, as a multiple of it. A time limit is for all of a plan's searches. The first has `first_share` of
    it to find a roster that keeps the rules, and then all of it. A trial has `time_share` of it, or
    `least_seconds` if that is more.
    """

    most_trials: int = 10
    runs: int = 3
    first_share: float = 0.4
    time_share: float = 0.1
    least_seconds: float = 0.3
    first_stride: float = 0.02
    most_growth: int = 3

    def quick_search(self, search: SearchOptions) -> SearchOptions:
        """A trial's options. They have a time limit only if `search` has, so that a counted plan repeats."""
        return SearchOptions(time_limit=search.time_limit, iterations=self.runs, seed=search.seed ^ 1)


@dataclass(frozen=True)
class TimeLeft:
    """What is left of a plan's time limit, and each kind of search's share. With no limit, those are None."""

    limit: float | None
    spent: float
    parameters: TrialParameters

    @property
    def is_up(self) -> bool:
        """Whether there is too little for a trial."""
        return self.limit is not None and self.limit - self.spent < self.parameters.least_seconds

    @property
    def for_first_search(self) -> TimeShare | None:
        if self.limit is None:
            return None
        return TimeShare(self.limit, while_broken=self.parameters.first_share * self.limit)

    @property
    def for_trial(self) -> TimeShare | None:
        if self.limit is None:
            return None
        seconds = min(self.parameters.time_share * self.limit, self.limit - self.spent)
        return TimeShare(max(seconds, self.parameters.least_seconds))

    @property
    def for_last_search(self) -> TimeShare | None:
        if self.limit is None:
            return None
        return TimeShare(max(self.limit - self.spent, self.parameters.least_seconds))


class SizeSearch:
    """Sizes to try for a crew that broke a rule: in doubling strides until one works, then by halving."""

    def __init__(self, first: CrewChoice, parameters: TrialParameters) -> None:
        demand = first.demand
        self.smallest_working: CrewChoice | None = None
        self.largest_failed = 0
        self.ran_out_of_time = False
        self._too_few = max(first.drivers, demand.least_drivers - 1)
        self._stride = math.ceil(parameters.first_stride * first.drivers)
        self._most = parameters.most_growth * max(first.drivers, demand.least_drivers)
        if demand.most_drivers is not None:
            self._most = min(self._most, demand.most_drivers)

    def next_size(self) -> int | None:
        """The number of drivers to try next, or None if no size is left to try."""
        if self.smallest_working:
            size = (self._too_few + self.smallest_working.drivers) // 2
        else:
            size = min(self._too_few + self._stride, self._most)
        return size if size > self._too_few else None

    @property
    def is_hopeless(self) -> bool:
        """Whether no size has worked, and none is left to try."""
        return self.smallest_working is None and self.next_size() is None

    def note_success(self, choice: CrewChoice) -> None:
        self.smallest_working = choice

    def note_failure(self, size: int) -> None:
        self._too_few = self.largest_failed = size
        self._stride *= 2


def why_this_size(
    first: CrewChoice, chosen: CrewChoice, broken: Iterable[str] = (), sizes: SizeSearch | None = None
) -> str:
    """Tells a planner why the crew has its size, if need be, given the rules that `first` broke."""
    words = first.reason
    if chosen.drivers > first.drivers:
        rules = " and ".join(sorted(broken))
        words = (
            f"With {first.drivers} drivers the search could not keep {rules}. "
            f"{chosen.drivers} are the fewest found that keep every rule, but not proved fewest."
        )
    elif sizes and sizes.largest_failed and not sizes.smallest_working:
        words += f" Quick searches with up to {sizes.largest_failed} drivers broke a rule too."
    if sizes and sizes.ran_out_of_time:
        words += " The time limit ended the search for the crew's size."
    return at_depot(first.demand.depot, words.strip()) if words else ""
