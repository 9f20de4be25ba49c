"""A whole plan: demand, days off and lists, on a larger crew where the first cannot keep the rules."""

import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.demand_pb2 import CrewDemand, DeriveDemandRequest, DeriveDemandResponse
from fairrota.v1.pattern_service_pb2 import RotationProgress
from fairrota_client.errors import BadInput, NoAnswer
from fairrota_client.planning.crew_size import (
    MOST_TRIALS,
    CrewSize,
    broken_rules,
    quick_search,
    why_this_crew,
)
from fairrota_client.planning.days_off import Crew, as_one, at_depot, confirm, find_crew, joined
from fairrota_client.result import Plan

if TYPE_CHECKING:
    from fairrota_client.client import Client

LIST_WEEKS = 8

Progress = RotationProgress | pb.SearchProgress


class _Attempt(NamedTuple):
    crews: dict[str, Crew]
    plan: Plan


class _Stopped(Exception):
    """The caller stopped the plan between two searches."""


@dataclass(frozen=True)
class Planner:
    client: "Client"
    request: DeriveDemandRequest
    style: pb.ListStyle.ValueType
    search: pb.SearchOptions
    max_list_weeks: int | None
    on_step: Callable[[str], object]
    on_progress: Callable[[Progress], object]
    stop: threading.Event
    allow_open: bool = False

    def plan(self) -> Plan:
        self.on_step("Finding days off")
        demands = self._derived.crews
        short = [at_depot(each.depot, lack) for each in demands for lack in each.shortages]
        if short and not self.allow_open:
            remedy = "Add drivers, or allow open duties (--allow-open) for the best roster with these."
            raise NoAnswer("\n".join(["the crew is too small:", *(f"  {lack}" for lack in short), remedy]))
        crews = {
            depot: as_one([self._find(demand, self.on_progress) for demand in parts])
            for depot, parts in groupby(demands, key=lambda demand: demand.depot)
        }
        self.on_step("Building the lists")
        first = self._attempt(crews, self.search)
        quick = quick_search(self.search, first.plan.summary)
        if self._may_be_eased(first):
            # A busy machine or a short time limit is no reason to take on drivers.
            self.on_step("Searching once more")
            first = min(first, self._attempt(crews, quick), key=_breaches)
        broken = broken_rules(first.plan)
        sizes = {depot: CrewSize(crews[depot]) for depot in broken} if self._may_be_eased(first) else {}
        chosen = self._with_larger_crews(first, sizes, quick) if sizes else first
        reasons = (
            why_this_crew(crew, chosen.crews[depot], broken.get(depot, set()), sizes.get(depot))
            for depot, crew in crews.items()
        )
        notices = chosen.plan.summary.notices
        notices[:] = [
            *(f"The crew is too small: {lack}." for lack in short),
            *filter(None, reasons),
            *(at_depot(each.depot, words) for each in demands for words in each.notices),
            *notices,
        ]
        return chosen.plan

    @cached_property
    def _derived(self) -> DeriveDemandResponse:
        return self.client.derive_demand(self.request)

    @property
    def _is_plain(self) -> bool:
        """The plain GRASP is blind to the rules, so neither other days off nor more drivers serve it."""
        return self.search.method == pb.SEARCH_METHOD_PLAIN_GRASP

    def _may_be_eased(self, attempt: _Attempt) -> bool:
        """Whether it breaks rules, and only such as more drivers may keep."""
        if attempt.plan.keeps_rules or self._is_plain or self.stop.is_set():
            return False
        broken = broken_rules(attempt.plan).items()
        return all(rules <= set(attempt.crews[depot].demand.eased_by_drivers) for depot, rules in broken)

    def _find(self, demand: CrewDemand, on_progress: Callable[[RotationProgress], object]) -> Crew:
        try:
            return find_crew(self.client, demand, on_progress)
        except BadInput as error:
            # Both services have a field `problem`.
            fields = [(field.removeprefix("start."), cause) for field, cause in error.fields]
            error.fields = tuple(
                (field.replace("problem", "days_off_rules", 1), why) for field, why in fields
            )
            raise

    def _attempt(self, crews: dict[str, Crew], search: pb.SearchOptions) -> _Attempt:
        rotation = joined(crews.values())
        may_move = self._derived.HasField("days_off_rules") and not self._is_plain
        longest = self.request.days_off_rules.rotation.max_weeks or LIST_WEEKS
        plan = self.client.build_lists(
            pb.TaskListProblem(
                rotation=rotation,
                duties=self.request.duties,
                rules=self.request.rules,
                allow_open_duties=self.allow_open,
            ),
            self.style,
            search,
            days_off_rules=self._derived.days_off_rules if may_move else None,
            max_list_weeks=longest if self.max_list_weeks is None else self.max_list_weeks,
            on_progress=self.on_progress,
            stop=self.stop,
        )
        if plan.problem.rotation != rotation:
            confirm(self.client, plan.problem.rotation, self._derived)
        return _Attempt(crews, plan)

    def _with_larger_crews(
        self, first: _Attempt, sizes: Mapping[str, CrewSize], quick: pb.SearchOptions
    ) -> _Attempt:
        """A full search on the smallest crews that worked; failing that, the trial that showed them to."""
        best = first
        with suppress(_Stopped):
            for _ in range(MOST_TRIALS):
                wanted = {depot: size for depot, each in sizes.items() if (size := each.to_try())}
                if not wanted or not all(each.worked or depot in wanted for depot, each in sizes.items()):
                    break
                trial = self._trial(first.crews | _worked(sizes), wanted, sizes, quick)
                best = trial if trial and trial.plan.keeps_rules else best
            self._heed_stop()
            if all(each.worked for each in sizes.values()):
                crews = first.crews | _worked(sizes)
                self.on_step(f"Building the lists for {sum(crew.drivers for crew in crews.values())} drivers")
                full = self._attempt(crews, self.search)
                if full.plan.keeps_rules and not (self.stop.is_set() and best.plan.keeps_rules):
                    return full
        return best

    def _trial(
        self,
        crews: dict[str, Crew],
        wanted: Mapping[str, int],
        sizes: Mapping[str, CrewSize],
        quick: pb.SearchOptions,
    ) -> _Attempt | None:
        self._heed_stop()
        drivers = sum(wanted.get(depot, crew.drivers) for depot, crew in crews.items())
        self.on_step(f"Trying {drivers} drivers")
        request = DeriveDemandRequest(least_drivers=wanted)
        request.MergeFrom(self.request)
        for demand in self.client.derive_demand(request).crews:
            if demand.depot in wanted:
                with suppress(NoAnswer):
                    crews[demand.depot] = self._find(demand, self._heed_stop)
        found = {depot for depot, size in wanted.items() if crews[depot].drivers == size}
        trial = self._attempt(crews, quick) if found else None
        broken = broken_rules(trial.plan) if trial else {}
        for depot, size in wanted.items():
            if depot in found and depot not in broken:
                sizes[depot].worked = crews[depot]
            elif not self.stop.is_set():
                sizes[depot].fail(size)
        return trial

    def _heed_stop(self, *_: object) -> None:
        if self.stop.is_set():
            raise _Stopped


def _breaches(attempt: _Attempt) -> int:
    return attempt.plan.summary.evaluation.violation_count


def _worked(sizes: Mapping[str, CrewSize]) -> dict[str, Crew]:
    return {depot: each.worked for depot, each in sizes.items() if each.worked}
