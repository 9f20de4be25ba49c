"""One search of a plan, on one choice of crews. What it showed outlives the call, and so can its roster."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple, Self

from fairrota.v1.tasklist_service_pb2 import BuildTaskListsRequest
from tasklist_service.model.problem import Problem
from tasklist_service.planning.crews import Crew
from tasklist_service.rules.book import Rulebook
from tasklist_service.saved import Saved, Tree
from tasklist_service.search.result.outcome import Outcome

_MOST = 2**53


class Verdict(NamedTuple):
    """`broken` names the rules that each depot's crew breaks. One crew for all duties has an empty depot."""

    cases: int
    broken: dict[str, list[str]]
    seconds: float

    @classmethod
    def of(cls, problem: Problem, outcome: Outcome) -> Self:
        evaluation, subcycles = outcome.evaluation, (outcome.rotation or problem.rotation).subcycles
        broken: dict[str, set[str]] = defaultdict(set)
        if evaluation.violation_count > len(evaluation.violations):
            # The cases left out could be any crew's.
            broken |= {
                each.depot: {check.name for check in evaluation.checks if check.cases} for each in subcycles
            }
        depots = {driver.name: subcycles[driver.subcycle or 0].depot for driver in outcome.roster.drivers}
        for case in evaluation.violations:
            broken[depots.get(case.driver, subcycles[0].depot)].add(case.rule)
        names = {depot: sorted(rules) for depot, rules in broken.items()}
        return cls(evaluation.violation_count, names, outcome.search.elapsed)

    @classmethod
    def read(cls, saved: Saved, depots: Collection[str]) -> Self:
        by_depot = {depot: saved["broken"][depot] for depot in depots}
        broken = {
            depot: [rule.text() for rule in rules.each(1, 100)] for depot, rules in by_depot.items() if rules
        }
        return cls(saved["cases"].whole(0, _MOST), broken, saved["seconds"].real(0, _MOST))


@dataclass(frozen=True)
class Attempt:
    """`entry` is its place in the journal. Only the call that made the search has its `result`."""

    crews: dict[str, Crew]
    request: BuildTaskListsRequest
    verdict: Verdict
    entry: Tree
    result: tuple[Problem, Rulebook, Outcome] | None = None

    @property
    def keeps_rules(self) -> bool:
        return not self.verdict.cases

    def instead_of(self, other: "Attempt") -> Self:
        """The other's roster will never be wanted, so checkpoints need not carry it."""
        other.entry["state"] = None
        return self
