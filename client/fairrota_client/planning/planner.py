"""A whole plan: demand, days off and lists, on a larger crew where the first cannot keep the rules."""

import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.demand_pb2 import CrewDemand, DeriveDemandRequest, DeriveDemandResponse
from fairrota.v1.pattern_service_pb2 import RotationProgress
from fairrota_client.errors import BadInput, NoAnswer
from fairrota_client.planning.crew_size import CrewSize, broken_rules
from fairrota_client.planning.days_off import Crew, at_depot, confirm, find_crew, joined
from fairrota_client.result import Plan

if TYPE_CHECKING:
    from fairrota_client.client import Client

LIST_WEEKS = 8
# A trial is a search on a larger crew. It gets a share of the first search's time, but at least a second.
_MOST_TRIALS, _TRIAL_SHARE, _LEAST_TRIAL_SECONDS = 10, 0.25, 1.0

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

    def plan(self) -> Plan:
        self.on_step("Finding days off")
        crews = {demand.depot: self._find(demand, self.on_progress) for demand in self._derived.crews}
        self.on_step("Building the lists")
        first = chosen = self._attempt(crews, self.search)
        broken = broken_rules(first.plan)
        is_eased = all(rules <= set(crews[depot].demand.eased_by_drivers) for depot, rules in broken.items())
        sizes = {depot: CrewSize(crews[depot]) for depot in broken} if is_eased and not self._is_plain else {}
        if sizes:
            chosen = self._with_larger_crews(first, sizes)
        reasons = (_why(crew, chosen.crews[depot], broken, sizes.get(depot)) for depot, crew in crews.items())
        notices = chosen.plan.summary.notices
        notices[:] = [*filter(None, reasons), *notices]
        return chosen.plan

    @cached_property
    def _derived(self) -> DeriveDemandResponse:
        return self.client.derive_demand(self.request)

    @property
    def _is_plain(self) -> bool:
        """The plain GRASP is blind to the rules, so neither other days off nor more drivers serve it."""
        return self.search.method == pb.SEARCH_METHOD_PLAIN_GRASP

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
            pb.TaskListProblem(rotation=rotation, duties=self.request.duties, rules=self.request.rules),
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

    def _with_larger_crews(self, first: _Attempt, sizes: Mapping[str, CrewSize]) -> _Attempt:
        """A full search on the smallest crews that worked; failing that, the trial that showed them to."""
        best, quick = first, _quick(self.search, first.plan.summary)
        with suppress(_Stopped):
            for _ in range(_MOST_TRIALS):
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


def _worked(sizes: Mapping[str, CrewSize]) -> dict[str, Crew]:
    return {depot: each.worked for depot, each in sizes.items() if each.worked}


def _quick(search: pb.SearchOptions, first: pb.TaskListSummary) -> pb.SearchOptions:
    """A search that was counted in work alone stays so, and with it the plan repeats."""
    quick = pb.SearchOptions(seed=search.seed, iterations=min(search.iterations, 1))
    if search.HasField("time_limit") or not search.iterations:
        spent = first.elapsed.ToTimedelta().total_seconds()
        seconds = max(_TRIAL_SHARE * spent, min(spent, _LEAST_TRIAL_SECONDS), 0.01)
        quick.time_limit.FromMilliseconds(round(1000 * seconds))
    return quick


def _why(first: Crew, chosen: Crew, broken: Mapping[str, set[str]], size: CrewSize | None) -> str:
    """Why the plan has this crew."""
    words = first.reason
    if chosen.drivers > first.drivers:
        rules = " and ".join(sorted(broken[first.depot]))
        words = (
            f"With {first.drivers} drivers the search could not keep {rules}. "
            f"{chosen.drivers} are the fewest found that keep every rule, but not proved fewest."
        )
    elif size and size.largest_failed and not size.worked:
        words += f" Quick searches with up to {size.largest_failed} drivers broke a rule too."
    return words and at_depot(first.depot, words.strip())
