"""The search for a crew large enough to keep the rules, where no bound foresaw that more were needed."""

import math
from collections import defaultdict

from fairrota_client.planning.days_off import Crew
from fairrota_client.result import Plan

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
