"""The search for a crew large enough to keep the rules, where no bound foresaw that more were needed."""

import math
from collections import defaultdict

from fairrota.v1.tasklist_service_pb2 import SearchOptions, TaskListSummary
from fairrota_client.planning.days_off import Crew, at_depot
from fairrota_client.result import Plan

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


def broken_rules(plan: Plan) -> dict[str, set[str]]:
    """The names of the rules that each depot's crew breaks. One crew for all duties has the depot ""."""
    evaluation, subcycles = plan.summary.evaluation, plan.problem.rotation.subcycles
    if evaluation.violation_count > len(evaluation.violations):
        # The cases left out could be any crew's.
        names = {rule.name for rule in evaluation.rules if rule.cases}
        return {subcycle.depot: names for subcycle in subcycles}
    depots = {driver.driver: subcycles[driver.subcycle - 1].depot for driver in plan.roster.drivers}
    broken = defaultdict(set)
    for case in evaluation.violations:
        broken[depots.get(case.driver, subcycles[0].depot)].add(case.rule_name)
    return dict(broken)


def quick_search(search: SearchOptions, first: TaskListSummary) -> SearchOptions:
    """A search that was counted in work alone stays so, and with it the plan repeats."""
    quick = SearchOptions(seed=search.seed ^ 1, iterations=_TRIAL_RUNS)
    if search.HasField("time_limit") or not search.iterations:
        seconds = max(_TRIAL_SHARE * first.elapsed.ToTimedelta().total_seconds(), _TRIAL_SECONDS)
        quick.time_limit.FromSeconds(math.ceil(seconds))
    return quick


def why_this_crew(first: Crew, chosen: Crew, broken: set[str], size: CrewSize | None) -> str:
    words = first.reason
    if chosen.drivers > first.drivers:
        rules = " and ".join(sorted(broken))
        words = (
            f"With {first.drivers} drivers the search could not keep {rules}. "
            f"{chosen.drivers} are the fewest found that keep every rule, but not proved fewest."
        )
    elif size and size.largest_failed and not size.worked:
        words += f" Quick searches with up to {size.largest_failed} drivers broke a rule too."
    return words and at_depot(first.depot, words.strip())
