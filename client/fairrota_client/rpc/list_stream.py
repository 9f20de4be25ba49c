"""A search for task lists, from the request to the assembled plan."""

import threading
from collections.abc import Callable, Generator, Iterator

import grpc

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client.model.plan import Plan
from fairrota_client.rpc.calls import Endpoint, hang_up
from fairrota_client.rpc.resuming import resumed


def search_lists(
    endpoint: Endpoint,
    request: pb.BuildTaskListsRequest,
    on_progress: Callable[[pb.SearchProgress], object] | None,
    stop: threading.Event | None,
) -> Plan:
    def watch(response: pb.BuildTaskListsResponse) -> None:
        if on_progress and response.HasField("progress"):
            on_progress(response.progress)

    answer = resumed(endpoint, request, lambda channel: _responses(channel, request, stop), watch)
    return Plan.from_answer(request.problem, answer)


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
