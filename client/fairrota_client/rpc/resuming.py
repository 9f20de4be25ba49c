"""A search that outlives its replica: a broken call goes on from its last checkpoint."""

from collections.abc import Callable, Generator
from contextlib import closing
from typing import TypeVar

import grpc

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client.errors import BadInput, ServiceError
from fairrota_client.rpc.calls import Endpoint, Retry

Request = pb.BuildTaskListsRequest | pb.PlanRosterRequest
Response = TypeVar("Response", pb.BuildTaskListsResponse, pb.PlanRosterResponse)
Call = Callable[[grpc.Channel], Generator[Response, None, None]]

CHECKPOINT_SECONDS = 1
# A request that brings down each replica that it reaches must not go round for ever.
_MOST_RESTARTS = 5
_PASSING = ("progress", "step", "checkpoint")
_LAST = ("summary", "rotations_wanted", "days_off", "no_plan")


def resumed(
    endpoint: Endpoint, request: Request, call: Call[Response], watch: Callable[[Response], object]
) -> list[Response]:
    """The messages of the answer. `call` sends the request as it then stands, with its last checkpoint.

    The best so far of a replica that shuts down is the answer only if no other can make the search in full.
    """
    request.checkpoint_interval.FromSeconds(CHECKPOINT_SECONDS)
    answer = _answer(endpoint, request, call, watch)
    if not endpoint.retry_seconds:
        return answer
    for _ in range(_MOST_RESTARTS):
        if answer[-1].summary.stop_reason != pb.STOP_REASON_SHUTDOWN:
            break
        try:
            answer = _answer(endpoint, request, call, watch)
        except ServiceError:
            break
    return answer


def _answer(
    endpoint: Endpoint, request: Request, call: Call[Response], watch: Callable[[Response], object]
) -> list[Response]:
    retry, restarts = Retry(endpoint), 0
    while True:
        # What a broken call had sent of its answer is dropped: two searches must not be mixed.
        answer: list[Response] = []
        try:
            with closing(call(endpoint.channel())) as responses:
                for position, response in enumerate(responses):
                    if position == 0:
                        restarts += 1
                    if restarts <= _MOST_RESTARTS:
                        retry.made_headway()
                    event = response.WhichOneof("event")
                    request.checkpoint = response.checkpoint or request.checkpoint
                    watch(response)
                    if event not in _PASSING:
                        answer.append(response)
                    if event in _LAST:
                        return answer
        except grpc.RpcError as error:
            _wait_or_start_afresh(retry, error, request)
        else:
            raise ServiceError(f"{endpoint.name} ended its answer before the summary", "DATA_LOSS")


def _wait_or_start_afresh(retry: Retry, error: grpc.RpcError, request: Request) -> None:
    """Wait to try again, and drop the checkpoint if a replica of another release has refused it."""
    try:
        retry.wait_or_raise(error)
    except BadInput as refusal:
        if not (request.checkpoint and "another release" in dict(refusal.fields).get("checkpoint", "")):
            raise
        request.ClearField("checkpoint")
