"""A plan's searches: each is made, gone on with, or recalled from the journal."""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from service_kit.fields import inside
from tasklist_service.model.options import Order, SearchOptions
from tasklist_service.model.problem import Problem
from tasklist_service.model.rotation import Rotation
from tasklist_service.planning.crews import Choices, subcycles_of
from tasklist_service.planning.days_off.moving import rules_for_moving
from tasklist_service.planning.demand.given_crew import targets_of_named_crews
from tasklist_service.planning.demand.result import DerivedDemand
from tasklist_service.planning.events import PlanEvent, PlannedRoster
from tasklist_service.planning.journal import Findings, Journal
from tasklist_service.planning.questions import RotationCheck
from tasklist_service.planning.request import PlanRequest
from tasklist_service.saved import Saved, Tree, expect
from tasklist_service.search.refit.account import Refit
from tasklist_service.search.refit.fitting import Occasion, refit
from tasklist_service.search.result.outcome import Outcome
from tasklist_service.search.runs.loop import Checkpoint
from tasklist_service.search.runs.stop import Caller, StopReason, TimeShare
from tasklist_service.search.solve import solve
from tasklist_service.workers.pool import Workers

T = TypeVar("T")
# Work that yields a plan's events as it goes, and returns a T.
Reporting = Generator[PlanEvent, None, T]


@dataclass(frozen=True)
class Attempt:
    """One search on one choice of crews. Only the call that made it has its `result`.

    `entry` is its number in the journal, from which any later call can have the result again.
    """

    choices: Choices
    options: SearchOptions
    findings: Findings
    entry: int
    result: tuple[Problem, Outcome] | None = None

    @property
    def keeps_rules(self) -> bool:
        return not self.findings.cases


@dataclass
class Searches:
    """Runs the searches of one call. `cut_by` is a deadline or a shutdown, after which no search begins."""

    request: PlanRequest
    derived: DerivedDemand
    journal: Journal
    workers: Workers
    caller: Caller
    cut_by: StopReason | None = None
    seconds: float = 0.0  # of all the plan's searches so far, in this call and earlier ones
    _refit: Refit | None = None

    @property
    def is_interrupted(self) -> bool:
        return self.cut_by is not None or self.caller.stopped()

    def attempt(
        self, choices: Choices, options: SearchOptions, share: TimeShare | None
    ) -> Reporting[Attempt]:
        """Searches for these crews' lists in a `share` of the time limit, unless an earlier call has."""
        if recalled := self.journal.recall_search(choices):
            findings, entry = recalled
            self.seconds += findings.seconds
            return Attempt(choices, options, findings, entry)
        problem, outcome = yield from self._solve(
            choices, options, self.journal.take_search_under_way(), share
        )
        if outcome.search.reason in (StopReason.DEADLINE, StopReason.SHUTDOWN):
            self.cut_by = outcome.search.reason
        findings = _findings(problem, outcome)
        self.seconds += findings.seconds
        entry = self.journal.note_search(findings, outcome.search.state)
        return Attempt(choices, options, findings, entry, (problem, outcome))

    def roster(self, attempt: Attempt, notices: Sequence[str]) -> Reporting[PlannedRoster]:
        """Gives the attempt's roster as the plan's result, restoring it if an earlier call found it."""
        if attempt.result:
            problem, outcome = attempt.result
        else:
            state = self.journal.roster_state(attempt.entry)
            expect(state["ended"], "state")
            problem, outcome = yield from self._solve(attempt.choices, attempt.options, state)
        stop_reason = self.cut_by or outcome.search.reason
        checks = tuple(self._checks(outcome))
        if self._refit:
            outcome = replace(self._refit.restored(outcome), rotation=self._rotation(attempt.choices))
            notices = [*notices, *targets_of_named_crews(problem)]
        return PlannedRoster(problem, outcome, stop_reason, tuple(notices), checks)

    def _solve(
        self, choices: Choices, options: SearchOptions, saved: Saved, share: TimeShare | None = None
    ) -> Reporting[tuple[Problem, Outcome]]:
        problem = self._problem(choices)
        order = self._order(problem, options)
        for event in solve(
            problem, self.request.demand.book, order, self.workers, self.caller, saved, share=share
        ):
            if isinstance(event, Checkpoint):
                yield Checkpoint(partial(self._state_of_plan, event))
            elif not isinstance(event, Outcome):
                yield event
        assert isinstance(event, Outcome)
        return problem, event

    def _rotation(self, choices: Choices) -> Rotation:
        with inside("rotation"):
            return Rotation(self.request.earlier_subcycles + subcycles_of(choices))

    def _problem(self, choices: Choices) -> Problem:
        """Gives the problem of these crews. A re-plan has only one choice of them, and so is fitted once."""
        request, demand, rotation = self.request, self.request.demand, self._rotation(choices)
        table, book, allow_open = demand.table, demand.book, request.allow_open_duties
        if request.replan is None:
            return Problem(rotation, table, book.reserve_paid, allow_open, demand.people)
        occasion = Occasion(
            rotation, table, book, demand.people, request.style, request.replan, allow_open, demand.drivers
        )
        self._refit = self._refit or refit(occasion, self.caller.cancelled)
        return self._refit.problem

    def _order(self, problem: Problem, options: SearchOptions) -> Order:
        request, pattern_rules = self.request, None
        if request.may_change_crews and self.derived.common_rules:
            with inside("days_off_rules"):
                pattern_rules = rules_for_moving(self.derived.common_rules, len(problem.rotation.shifts))
        replan = self._refit.replan if self._refit else None
        return Order(request.style, options, replan, pattern_rules, request.longest_list_weeks)

    def _state_of_plan(self, of_search: Checkpoint, with_runs: bool) -> Tree:
        return self.journal.state(of_search.state(with_runs))

    def _checks(self, outcome: Outcome) -> Iterator[RotationCheck]:
        """Yields a check for each depot's crew, if the search has moved the days off."""
        rules = self.derived.common_rules
        if outcome.rotation is None or rules is None:
            return
        duties = {crew.depot: crew.duties for crew in self.derived.crews}
        for depot, demand in duties.items():
            own = tuple(subcycle for subcycle in outcome.rotation.subcycles if subcycle.depot == depot)
            yield RotationCheck(rules.with_demand(demand), Rotation(own))


def _findings(problem: Problem, outcome: Outcome) -> Findings:
    evaluation = outcome.evaluation
    subcycles = (outcome.rotation or problem.rotation).subcycles
    broken: dict[str, set[str]] = defaultdict(set)
    if evaluation.violation_count > len(evaluation.violations):
        # The cases that were left out of the list could be any crew's.
        for subcycle in subcycles:
            broken[subcycle.depot].update(check.name for check in evaluation.checks if check.cases)
    depots = {driver.name: subcycles[driver.subcycle or 0].depot for driver in outcome.roster.drivers}
    for case in evaluation.violations:
        broken[depots.get(case.driver, subcycles[0].depot)].add(case.rule)
    names = {depot: sorted(rules) for depot, rules in broken.items()}
    return Findings(evaluation.violation_count, names, outcome.search.elapsed)
