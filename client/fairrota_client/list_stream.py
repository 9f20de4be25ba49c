"""A search for task lists, from the request to the assembled plan."""

import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from copy import copy
from itertools import count

import grpc

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.roster_pb2 import Roster, TaskList
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client.calls import Endpoint, Retry, hang_up
from fairrota_client.errors import ServiceError
from fairrota_client.result import Plan

# A request that brings down each replica that it reaches must not go round for ever.
_MOST_RESTARTS = 3


def search_lists(
    endpoint: Endpoint,
    request: pb.BuildTaskListsRequest,
    on_progress: Callable[[pb.SearchProgress], object] | None,
    stop: threading.Event | None,
) -> Plan:
    """A broken stream is started again, and what it had sent is dropped: two searches must not be mixed."""
    retry, restarts = Retry(endpoint), count()
    while True:
        lists: list[TaskList] = []
        roster = Roster()
        try:
            with closing(_responses(endpoint.channel(), request, stop)) as responses:
                for position, response in enumerate(responses):
                    if position == 0 and next(restarts) < _MOST_RESTARTS:
                        retry.made_headway()
                    if response.HasField("summary"):
                        return _plan(request.problem, lists, roster, response.summary)
                    if on_progress and response.HasField("progress"):
                        on_progress(response.progress)
                    lists += response.subset_lists.lists
                    roster.drivers.extend(response.roster_chunk.drivers)
        except grpc.RpcError as error:
            retry.wait_or_raise(error)
        else:
            raise ServiceError(f"{endpoint.name} ended its answer before the summary", "DATA_LOSS")


def _plan(
    asked: pb.TaskListProblem, lists: list[TaskList], roster: Roster, summary: pb.TaskListSummary
) -> Plan:
    """Days off that the search changed move into the problem, so that a plan has one rotation."""
    problem = asked
    if summary.HasField("rotation"):
        problem = copy(asked)
        problem.rotation.CopyFrom(summary.rotation)
        summary.ClearField("rotation")
    return Plan(problem, tuple(lists), roster, summary)


def _responses(
    channel: grpc.Channel, request: pb.BuildTaskListsRequest, stop: threading.Event | None
) -> Generator[pb.BuildTaskListsResponse, None, None]:
    ended = threading.Event()

    def requests() -> Iterator[pb.SteerTaskListsRequest]:
        yield pb.SteerTaskListsRequest(start=request)
        while stop and not ended.is_set():
            if stop.wait(0.1):
                yield pb.SteerTaskListsRequest(stop=pb.StopSearch())
                return

    call = TaskListServiceStub(channel).SteerTaskLists(requests())
    is_answered = False
    try:
        for message in call:
            is_answered = message.response.HasField("summary")
            yield message.response
    finally:
        ended.set()
        hang_up(call, is_answered=is_answered)
