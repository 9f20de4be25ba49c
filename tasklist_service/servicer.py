"""The RPCs: each reads its request, calls one function, and writes the answer."""

from collections.abc import Iterator

import grpc

from fairrota.v1 import demand_pb2, publishing_pb2
from fairrota.v1 import tasklist_service_pb2 as service_pb2
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceServicer
from service_kit.calls import Calls
from service_kit.errors import InvalidInput
from service_kit.fields import inside, require
from tasklist_service.cancellation import Signal, never, until
from tasklist_service.conversion.description import write_description
from tasklist_service.conversion.evaluation import write_evaluation
from tasklist_service.conversion.events import write_events
from tasklist_service.conversion.requests import read_lists, read_order, read_problem
from tasklist_service.conversion.rules import read_rules
from tasklist_service.conversion.tables import read_duties, read_roster
from tasklist_service.demand.conversion import derive_demand
from tasklist_service.evaluation.of_lists import evaluate_lists
from tasklist_service.evaluation.of_roster import evaluate_roster, usual_depots
from tasklist_service.publishing.conversion import award_lists, check_swap, publish_roster
from tasklist_service.solve import solve
from tasklist_service.workers.pool import Workers


class TaskListServicer(TaskListServiceServicer):
    def __init__(self, calls: Calls, workers: Workers) -> None:
        self._calls = calls
        self._workers = workers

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
        with self._calls.solving(context) as cancelled:
            problem, book = read_problem(request.problem, cancelled)
            order = read_order(request, problem, cancelled)
            for event in solve(problem, book, order, self._workers, cancelled, stopped):
                yield from write_events(problem, book, event)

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
                evaluation = evaluate_roster(table, book, roster, cancelled, depots)
            return service_pb2.EvaluateResponse(evaluation=write_evaluation(evaluation, table, book.kinds))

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
