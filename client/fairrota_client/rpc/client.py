"""The client of both services. It takes and gives the messages of `fairrota.v1`."""

import threading
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from typing import Self

import grpc

from fairrota.v1 import pattern_service_pb2 as patterns
from fairrota.v1 import schedule_calls_pb2 as calls
from fairrota.v1 import tasklist_service_pb2 as lists
from fairrota.v1.candidate_pb2 import Rejection
from fairrota.v1.demand_pb2 import AbsenceRate, DeriveDemandRequest, DeriveDemandResponse
from fairrota.v1.description_pb2 import ProblemDescription
from fairrota.v1.duty_pb2 import Duty, WorkRules
from fairrota.v1.evaluation_pb2 import Evaluation, GivenLists
from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota.v1.publishing_pb2 import (
    AwardListsRequest,
    AwardListsResponse,
    CheckSwapRequest,
    CheckSwapResponse,
    OpenDuty,
    PublishingProgress,
    PublishRosterRequest,
)
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.rotation_pb2 import Rotation
from fairrota.v1.schedule_edits_pb2 import Edit, Effect
from fairrota.v1.schedule_pb2 import Schedule
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client.errors import ServiceError
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import Publication
from fairrota_client.notices import notice
from fairrota_client.rpc.calls import Endpoint, duration
from fairrota_client.rpc.list_stream import search_lists
from fairrota_client.rpc.plan_stream import PlanStream, ServiceProgress
from fairrota_client.rpc.rotation_stream import MOST_AT_ONCE, RotationStream, resumed_responses
from fairrota_client.rpc.transport import Security


class Client:
    """Calls the services at the given addresses, each `HOST:PORT` or several joined by commas.

    A service with no address is started on loopback when first needed and stopped by `close`.
    A call that finds a service down or overloaded is tried again for `retry_seconds`.
    """

    def __init__(
        self,
        pattern_service: str | None = None,
        tasklist_service: str | None = None,
        *,
        security: Security | None = None,
        retry_seconds: float = 10.0,
    ) -> None:
        # A running task-list service may ask a pattern service of its own, so ours can wait to be needed.
        self._is_relaying_certain = not tasklist_service
        self._patterns = Endpoint("pattern_service", pattern_service, security, retry_seconds)
        self._lists = Endpoint("tasklist_service", tasklist_service, security, retry_seconds)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._patterns.close()
        self._lists.close()

    def start(self, *, pattern_service: bool = True, tasklist_service: bool = True) -> None:
        """Let local services start up side by side while the caller does other work. Never required."""
        if tasklist_service:
            self._lists.start()
        if pattern_service:
            self._patterns.start()

    def analyze(
        self, problem: PatternProblem, *, time_limit: float | None = None
    ) -> patterns.AnalyzeProblemResponse:
        """The deduced parameters and the fewest drivers. `end` is set where no rotation was found."""
        request = patterns.AnalyzeProblemRequest(problem=problem, time_limit=duration(time_limit))
        return self._patterns.call(lambda channel: PatternServiceStub(channel).AnalyzeProblem(request))

    def rotations(
        self,
        problem: PatternProblem,
        options: patterns.RotationOptions | None = None,
        *,
        resume_token: str = "",
        prefetch: int = 1,
        on_progress: Callable[[patterns.RotationProgress], object] | None = None,
        on_rejection: Callable[[Rejection], object] | None = None,
    ) -> RotationStream:
        """Candidate rotations. The service is asked for `prefetch` at a time, and computes no more."""
        start = patterns.StartRotations(problem=problem, options=options, resume_token=resume_token)
        batch = min(max(prefetch, 1), MOST_AT_ONCE)
        return RotationStream(
            resumed_responses(self._patterns, start, batch, on_progress, on_rejection), resume_token
        )

    def check_rotation(self, problem: PatternProblem, rotation: Rotation) -> patterns.CheckRotationResponse:
        """Each rule of the problem that the rotation breaks, and its measures."""
        request = patterns.CheckRotationRequest(problem=problem, rotation=rotation)
        return self._patterns.call(lambda channel: PatternServiceStub(channel).CheckRotation(request))

    def derive_demand(self, request: DeriveDemandRequest) -> DeriveDemandResponse:
        """The days-off problems that duties and rules pose: those of one crew, or of one for each depot."""
        return self._lists.call(lambda channel: TaskListServiceStub(channel).DeriveDemand(request))

    def choose_rotation(
        self,
        duties: Sequence[Duty],
        rules: PatternProblem | None = None,
        *,
        work_rules: WorkRules | None = None,
        per_depot: bool = False,
        on_progress: Callable[[patterns.RotationProgress], object] | None = None,
    ) -> Rotation:
        """A rotation for the duties with the fewest drivers, fair weekends, a high value and a short horizon.

        `rules` is a problem whose demand is ignored. `work_rules` decide which shifts may follow which, and
        may call for more drivers. With `per_depot` each depot gets a crew of its own.
        """
        self.start(pattern_service=self._is_relaying_certain)
        request = lists.PlanRosterRequest(
            duties=duties, rules=work_rules, days_off_rules=rules, per_depot=per_depot
        )
        return self._days_off(request, on_progress)

    def extend_rotation(
        self, rotation: Rotation, duties: Sequence[Duty], work_rules: WorkRules | None = None
    ) -> Rotation:
        """The rotation, with further subcycles where it has too few drivers. Nobody's days off change."""
        return self._days_off(
            lists.PlanRosterRequest(duties=duties, rules=work_rules, rotation=rotation), None
        )

    def _days_off(
        self,
        request: lists.PlanRosterRequest,
        on_progress: Callable[[patterns.RotationProgress], object] | None,
    ) -> Rotation:
        def watch(progress: ServiceProgress) -> None:
            if on_progress and isinstance(progress, patterns.RotationProgress):
                on_progress(progress)

        request.days_off_only = True
        days_off = PlanStream(self._lists, self._patterns, request, on_progress=watch).answer()[-1].days_off
        for words in days_off.notices:
            notice(words)
        return days_off.rotation

    def plan(
        self,
        duties: Sequence[Duty],
        rules: WorkRules | None = None,
        style: lists.ListStyle.ValueType = lists.LIST_STYLE_FIXED,
        search: lists.SearchOptions | None = None,
        *,
        days_off_rules: PatternProblem | None = None,
        per_depot: bool = False,
        drivers: int | None = None,
        absence: AbsenceRate | None = None,
        allow_open: bool = False,
        max_list_weeks: int | None = None,
        rotation: Rotation | None = None,
        replan: lists.Replan | None = None,
        on_step: Callable[[str], object] | None = None,
        on_progress: Callable[[ServiceProgress], object] | None = None,
        stop: threading.Event | None = None,
    ) -> Plan:
        """The crew, its days off and its lists. `summary.notices` says why the crew has its size.

        Where the search leaves a rule broken that more drivers may keep, larger crews are tried, each step
        being named to `on_step`. Setting `stop` ends it all with the best so far.

        `drivers` or `rules.crew` gives the crew. If it is too small, NoAnswer says what it is short of,
        unless `allow_open` asks for the best roster with its open duties. An earlier plan's `rotation`
        stays, with more subcycles if need be, and `replan` keeps its roster too as far as it can.
        """
        self.start(pattern_service=rotation is None and self._is_relaying_certain)
        request = lists.PlanRosterRequest(
            duties=duties,
            rules=rules,
            style=style,
            search=search,
            days_off_rules=days_off_rules,
            per_depot=per_depot,
            drivers=drivers or 0,
            absence=absence,
            allow_open_duties=allow_open,
            max_list_weeks=max_list_weeks,
            rotation=rotation,
            replan=replan,
        )
        stream = PlanStream(self._lists, self._patterns, request, on_step, on_progress, stop)
        return Plan.from_call(request, stream.answer())

    def describe(self, problem: lists.TaskListProblem) -> list[ProblemDescription]:
        """What follows from a task-list problem before any search: one description for each crew."""
        request = lists.DescribeProblemRequest(problem=problem)
        return list(
            self._lists.call(lambda channel: TaskListServiceStub(channel).DescribeProblem(request)).crews
        )

    def build_lists(
        self,
        problem: lists.TaskListProblem,
        style: lists.ListStyle.ValueType = lists.LIST_STYLE_FIXED,
        search: lists.SearchOptions | None = None,
        *,
        replan: lists.Replan | None = None,
        days_off_rules: PatternProblem | None = None,
        max_list_weeks: int = 0,
        on_progress: Callable[[lists.SearchProgress], object] | None = None,
        stop: threading.Event | None = None,
    ) -> Plan:
        """Task lists and every driver's roster. Setting `stop` ends the search with the best so far.

        With `days_off_rules` the search may improve the days off, and the plan's problem then has the new
        ones. A plan that breaks a rule is returned too: see `Plan.keeps_rules`.
        """
        request = lists.BuildTaskListsRequest(
            problem=problem,
            style=style,
            search=search,
            replan=replan,
            days_off_rules=days_off_rules,
            max_list_weeks=max_list_weeks,
        )
        return search_lists(self._lists, request, on_progress, stop)

    def evaluate(
        self,
        duties: Sequence[Duty],
        work: Roster | GivenLists,
        rules: WorkRules | None = None,
        *,
        per_depot: bool = False,
    ) -> Evaluation:
        """The measure of anyone's roster or lists. With `per_depot` each depot has its own equal share."""
        request = lists.EvaluateRequest(duties=duties, rules=rules, per_depot=per_depot)
        if isinstance(work, Roster):
            request.roster.CopyFrom(work)
        else:
            request.lists.CopyFrom(work)
        return self._lists.call(lambda channel: TaskListServiceStub(channel).Evaluate(request)).evaluation

    def publish_schedule(
        self,
        request: calls.PublishScheduleRequest,
        on_progress: Callable[[PublishingProgress], object] | None = None,
    ) -> calls.PublishedSchedule:
        """Lay a roster on real dates, or carry on from the request's `schedule`.

        A schedule that breaks a rule is returned too: see `report.violation_count`.
        """
        asked = copy(request)
        asked.send_progress = on_progress is not None

        def call(channel: grpc.Channel) -> calls.PublishedSchedule:
            published = None
            for response in TaskListServiceStub(channel).PublishSchedule(asked):
                if response.HasField("published"):
                    published = response.published
                elif on_progress and response.HasField("progress"):
                    on_progress(response.progress)
            if published is None:
                raise ServiceError(f"{self._lists.name} ended its answer before the schedule", "DATA_LOSS")
            return published

        return self._lists.call(call)

    def measure_schedule(
        self, schedule: Schedule, first_date: str = "", last_date: str = "", *, skip_measures: bool = False
    ) -> calls.ScheduleReport:
        """Check every rule on a schedule's period, or on some dates of it, and measure its work."""
        request = calls.MeasureScheduleRequest(
            schedule=schedule, first_date=first_date, last_date=last_date, skip_measures=skip_measures
        )
        return self._lists.call(lambda channel: TaskListServiceStub(channel).MeasureSchedule(request)).report

    def open_duties(self, schedule: Schedule, first_date: str = "", last_date: str = "") -> list[OpenDuty]:
        """List a schedule's open duties, or those of some dates, each with who could be asked in."""
        request = calls.MeasureScheduleRequest(
            schedule=schedule, first_date=first_date, last_date=last_date, only_open_duties=True
        )
        answer = self._lists.call(lambda channel: TaskListServiceStub(channel).MeasureSchedule(request))
        return list(answer.report.open_duties)

    def check_edits(self, schedule: Schedule, edits: Iterable[Edit]) -> Effect:
        """Say what some edits would break and mend, without making them."""
        request = calls.CheckEditsRequest(schedule=schedule, edits=edits)
        return self._lists.call(lambda channel: TaskListServiceStub(channel).CheckEdits(request)).effect

    def edit_schedule(
        self, schedule: Schedule, edits: Iterable[Edit], *, repair: bool = False
    ) -> calls.EditScheduleResponse:
        """Make some edits. With `repair`, also cover the duties and mend the rules that they upset."""
        request = calls.EditScheduleRequest(schedule=schedule, edits=edits, repair=repair)
        return self._lists.call(lambda channel: TaskListServiceStub(channel).EditSchedule(request))

    def find_cover(
        self, schedule: Schedule, date: str, duty: str = "", *, edits: Iterable[Edit] = (), count: int = 0
    ) -> calls.FindCoverResponse:
        """Rank the ways to cover a duty on a date, or else the one that `edits` would leave open on it."""
        request = calls.FindCoverRequest(schedule=schedule, edits=edits, date=date, duty=duty, count=count)
        return self._lists.call(lambda channel: TaskListServiceStub(channel).FindCover(request))

    def find_swaps(
        self, schedule: Schedule, driver: str, dates: Iterable[str], *, count: int = 0
    ) -> calls.FindSwapsResponse:
        """Rank the partners with whom a driver could swap all that they have on some dates."""
        request = calls.FindSwapsRequest(schedule=schedule, driver=driver, dates=dates, count=count)
        return self._lists.call(lambda channel: TaskListServiceStub(channel).FindSwaps(request))

    def publish(
        self, request: PublishRosterRequest, on_progress: Callable[[PublishingProgress], None] | None = None
    ) -> Publication:
        """A roster on real dates. One that breaks a rule is returned too: see `Publication.keeps_rules`."""
        asked = PublishRosterRequest(send_progress=on_progress is not None)
        asked.MergeFrom(request)
        return self._lists.call(
            lambda channel: Publication.collect(
                request, TaskListServiceStub(channel).PublishRoster(asked), on_progress
            )
        )

    def check_swap(self, request: CheckSwapRequest) -> CheckSwapResponse:
        """Whether two drivers may swap their published work, and if not, which rules it would break."""
        return self._lists.call(lambda channel: TaskListServiceStub(channel).CheckSwap(request))

    def award(self, request: AwardListsRequest) -> AwardListsResponse:
        """Who gets which list, by seniority and ranked choices."""
        return self._lists.call(lambda channel: TaskListServiceStub(channel).AwardLists(request))
