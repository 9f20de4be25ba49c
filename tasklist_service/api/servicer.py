"""The RPCs: each reads its request, calls one function, and writes the answer."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

import grpc
import structlog

from fairrota.v1 import demand_pb2, publishing_pb2
from fairrota.v1 import schedule_calls_pb2 as calls_pb2
from fairrota.v1 import tasklist_service_pb2 as service_pb2
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceServicer
from service_kit.calls import Calls, cancellation
from service_kit.errors import InvalidInput
from service_kit.fields import inside, require
from tasklist_service.api.awards import award_lists
from tasklist_service.api.checkpoints import Checkpoints
from tasklist_service.api.demand import derive_demand
from tasklist_service.api.description import write_description
from tasklist_service.api.direct import Direct
from tasklist_service.api.evaluation import write_evaluation
from tasklist_service.api.events import write_events
from tasklist_service.api.pattern_link import PatternLink
from tasklist_service.api.planning import plan_roster
from tasklist_service.api.requests import read_lists, read_order, read_problem
from tasklist_service.api.rules import read_people, read_rules
from tasklist_service.api.schedules import calls as schedules
from tasklist_service.api.schedules.publishing import publish_schedule
from tasklist_service.api.schedules.released import check_swap, publish_roster
from tasklist_service.api.tables import read_duties, read_roster
from tasklist_service.cancellation import Signal, never, until
from tasklist_service.checking.evaluation.of_lists import evaluate_lists
from tasklist_service.checking.evaluation.of_roster import evaluate_roster, usual_depots
from tasklist_service.search.refit.solving import build_lists
from tasklist_service.search.runs.stop import Caller
from tasklist_service.workers.pool import CallersWorkers, Pool, Workers

Response = TypeVar("Response", service_pb2.BuildTaskListsResponse, service_pb2.PlanRosterResponse)

log = structlog.get_logger()


class TaskListServicer(TaskListServiceServicer):
    def __init__(self, calls: Calls, pool: Pool, patterns: PatternLink | None) -> None:
        self._calls = calls
        self._pool = pool
        self._patterns = patterns

    def PlanRoster(
        self, request: service_pb2.PlanRosterRequest, context: grpc.ServicerContext
    ) -> Iterator[service_pb2.PlanRosterResponse]:
        has_days_off = request.checkpoint or request.rotations_found.crews or request.rotation.subcycles
        direct = None
        if self._patterns and not (request.relay or request.HasField("rotations_found")):
            direct = Direct(self._patterns, self._calls.call(context), context)
        with self._calls.in_turn(context, search=bool(direct or has_days_off)) as places:
            for place in places:
                yield service_pb2.PlanRosterResponse(progress=_queued(place))
            responses = plan_roster(request, self._workers(context), self._caller(context), direct)
            yield from map(_logged, responses)

    def DeriveDemand(
        self, request: demand_pb2.DeriveDemandRequest, context: grpc.ServicerContext
    ) -> demand_pb2.DeriveDemandResponse:
        with self._calls.solving(context) as cancelled:
            return derive_demand(request, cancelled)

    def DescribeProblem(
        self, request: service_pb2.DescribeProblemRequest, context: grpc.ServicerContext
    ) -> service_pb2.DescribeProblemResponse:
        with self._calls.solving(context) as cancelled:
            problem, book = read_problem(request.problem, cancelled)
            crews = [write_description(crew, book) for crew in until(cancelled, problem.crews)]
            return service_pb2.DescribeProblemResponse(crews=crews)

    def BuildTaskLists(
        self, request: service_pb2.BuildTaskListsRequest, context: grpc.ServicerContext
    ) -> Iterator[service_pb2.BuildTaskListsResponse]:
        yield from self._search(request, context, never)

    def SteerTaskLists(
        self, request_iterator: Iterator[service_pb2.SteerTaskListsRequest], context: grpc.ServicerContext
    ) -> Iterator[service_pb2.SteerTaskListsResponse]:
        inbox = self._calls.inbox(request_iterator, context)
        first = inbox.get()
        if first is None or not first.HasField("start"):
            raise InvalidInput("start", "the first message must start the search")

        def stopped() -> bool:
            message = inbox.poll()
            require(message is None or message.HasField("stop"), "stop", "only a stop may follow the start")
            return message is not None

        for response in self._search(first.start, context, stopped):
            yield service_pb2.SteerTaskListsResponse(response=response)

    def _search(
        self,
        request: service_pb2.BuildTaskListsRequest,
        context: grpc.ServicerContext,
        stopped: Signal,
    ) -> Iterator[service_pb2.BuildTaskListsResponse]:
        checkpoints = Checkpoints(request)
        caller = replace(self._caller(context), stopped=stopped, checkpoint_seconds=checkpoints.seconds)
        with self._calls.in_turn(context) as places:
            for place in places:
                yield service_pb2.BuildTaskListsResponse(progress=_queued(place))
            problem, book = read_problem(request.problem, caller.cancelled)
            order = read_order(request, problem, caller.cancelled)
            for event in build_lists(
                problem, book, order, self._workers(context), caller, checkpoints.read()
            ):
                yield from map(_logged, write_events(problem, book, event, checkpoints))

    def _workers(self, context: grpc.ServicerContext) -> Workers:
        return CallersWorkers(self._pool, self._calls.call(context).caller)

    def _caller(self, context: grpc.ServicerContext) -> Caller:
        """gRPC gives a call without a deadline some centuries."""
        return Caller(
            cancellation(context),
            until_deadline=context.time_remaining,
            until_shutdown=self._calls.working_time_left,
        )

    def Evaluate(
        self, request: service_pb2.EvaluateRequest, context: grpc.ServicerContext
    ) -> service_pb2.EvaluateResponse:
        with self._calls.solving(context) as cancelled:
            book = read_rules(request.rules)
            table = read_duties(request.duties, book.subset_window, cancelled)
            if request.HasField("lists"):
                require(
                    not request.per_depot,
                    "per_depot",
                    "needs a roster, as lists leave out the relief drivers",
                )
                with inside("lists"):
                    evaluation = evaluate_lists(table, book, read_lists(request.lists))
            else:
                roster = read_roster(request.roster, cancelled)
                depots = usual_depots(table, roster) if request.per_depot else []
                evaluation = evaluate_roster(
                    table, book, roster, cancelled, depots, read_people(request.rules)
                )
            return service_pb2.EvaluateResponse(evaluation=write_evaluation(evaluation, table, book.kinds))

    def PublishSchedule(
        self, request: calls_pb2.PublishScheduleRequest, context: grpc.ServicerContext
    ) -> Iterator[calls_pb2.PublishScheduleResponse]:
        with self._calls.solving(context) as cancelled:
            yield from publish_schedule(request, cancelled)

    def MeasureSchedule(
        self, request: calls_pb2.MeasureScheduleRequest, context: grpc.ServicerContext
    ) -> calls_pb2.MeasureScheduleResponse:
        with self._calls.solving(context) as cancelled:
            return schedules.measure_schedule(request, cancelled)

    def CheckEdits(
        self, request: calls_pb2.CheckEditsRequest, context: grpc.ServicerContext
    ) -> calls_pb2.CheckEditsResponse:
        with self._calls.solving(context) as cancelled:
            return schedules.check_edits(request, cancelled)

    def EditSchedule(
        self, request: calls_pb2.EditScheduleRequest, context: grpc.ServicerContext
    ) -> calls_pb2.EditScheduleResponse:
        with self._calls.solving(context) as cancelled:
            return schedules.edit_schedule(request, cancelled)

    def FindCover(
        self, request: calls_pb2.FindCoverRequest, context: grpc.ServicerContext
    ) -> calls_pb2.FindCoverResponse:
        with self._calls.solving(context) as cancelled:
            return schedules.find_cover(request, cancelled)

    def FindSwaps(
        self, request: calls_pb2.FindSwapsRequest, context: grpc.ServicerContext
    ) -> calls_pb2.FindSwapsResponse:
        with self._calls.solving(context) as cancelled:
            return schedules.find_swaps(request, cancelled)

    def PublishRoster(
        self, request: publishing_pb2.PublishRosterRequest, context: grpc.ServicerContext
    ) -> Iterator[publishing_pb2.PublishRosterResponse]:
        with self._calls.solving(context) as cancelled:
            yield from publish_roster(request, cancelled)

    def CheckSwap(
        self, request: publishing_pb2.CheckSwapRequest, context: grpc.ServicerContext
    ) -> publishing_pb2.CheckSwapResponse:
        with self._calls.solving(context) as cancelled:
            return check_swap(request, cancelled)

    def AwardLists(
        self, request: publishing_pb2.AwardListsRequest, context: grpc.ServicerContext
    ) -> publishing_pb2.AwardListsResponse:
        with self._calls.solving(context) as cancelled:
            return award_lists(request, cancelled)


def _queued(place: int) -> service_pb2.SearchProgress:
    return service_pb2.SearchProgress(place_in_queue=place)


def _logged(response: Response) -> Response:
    if response.summary.stop_reason in (service_pb2.STOP_REASON_DEADLINE, service_pb2.STOP_REASON_SHUTDOWN):
        reason = service_pb2.StopReason.Name(response.summary.stop_reason)
        log.warning("search cut short: sending its best so far", stop_reason=reason)
    return response
