"""Candidate rotations, pulled from the pattern service as they are wanted."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from queue import SimpleQueue
from typing import Self

import grpc

from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1.candidate_pb2 import Candidate, Rejection
from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from fairrota_client.errors import NoAnswer, ServiceError, TimedOut
from fairrota_client.rpc.calls import Endpoint, Retry, hang_up

MOST_AT_ONCE = 2**31 - 1


def no_rotation(end: pb.SearchEnd, resume_token: str = "") -> NoAnswer:
    if end.outcome == pb.SEARCH_OUTCOME_TIMED_OUT:
        return TimedOut(end.description, end.resume_token or resume_token)
    return NoAnswer(end.description, end.conflict if end.HasField("conflict") else None)


class RotationStream(Iterator[Candidate]):
    """An iterator of candidates that outlives its replica: a broken call goes on from the last token.

    It raises NoAnswer if the problem has no rotation, and TimedOut if the wait for one runs out.
    When it is exhausted, `end` says why. Closing it cancels the search.
    """

    def __init__(
        self, responses: Generator[pb.StreamRotationsResponse, None, None], resume_token: str
    ) -> None:
        self.end: pb.SearchEnd | None = None
        self.resume_token = resume_token
        """Continues after the last candidate that was taken, in another stream or process."""
        self._responses = responses

    def __next__(self) -> Candidate:
        response = next(self._responses)
        if response.HasField("candidate"):
            self.resume_token = response.candidate.resume_token
            return response.candidate
        self.close()
        self.end = response.end
        ran_dry = self.end.outcome in (pb.SEARCH_OUTCOME_COMPLETE, pb.SEARCH_OUTCOME_NO_MORE_FOUND)
        if ran_dry and self.resume_token:
            raise StopIteration
        raise no_rotation(self.end, self.resume_token)

    def close(self) -> None:
        self._responses.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def resumed_responses(
    endpoint: Endpoint,
    start: pb.StartRotations,
    prefetch: int,
    on_progress: Callable[[pb.RotationProgress], object] | None,
    on_rejection: Callable[[Rejection], object] | None,
) -> Generator[pb.StreamRotationsResponse, None, None]:
    """Each candidate once, then the end, over as many calls as it takes."""
    retry = Retry(endpoint)
    reported = 0  # rejections since the last candidate, which a resumed call sends again
    while True:
        received = 0
        try:
            with closing(_responses(endpoint.channel(), start, prefetch)) as responses:
                for response in responses:
                    if response.HasField("progress"):
                        if on_progress:
                            on_progress(response.progress)
                    elif response.HasField("rejection"):
                        received += 1
                        if on_rejection and received > reported:
                            on_rejection(response.rejection)
                        reported = max(reported, received)
                    elif response.WhichOneof("event"):
                        start.resume_token = response.candidate.resume_token
                        reported = received = 0
                        retry.made_headway()
                        yield response
        except grpc.RpcError as error:
            retry.wait_or_raise(error)
        else:
            raise ServiceError(f"{endpoint.name} closed the stream without saying why", "DATA_LOSS")


def _responses(
    channel: grpc.Channel, start: pb.StartRotations, prefetch: int
) -> Generator[pb.StreamRotationsResponse, None, None]:
    """One call. It asks for more only when all that it has asked for is taken and another is wanted."""
    outbox: SimpleQueue[pb.StreamRotationsRequest | None] = SimpleQueue()
    more = pb.StreamRotationsRequest(next=pb.NextRotations(count=prefetch))
    outbox.put(pb.StreamRotationsRequest(start=start))
    outbox.put(more)
    call = PatternServiceStub(channel).StreamRotations(iter(outbox.get, None))
    owed = prefetch
    try:
        for response in call:
            if response.HasField("end"):
                owed = 0
            elif response.HasField("candidate"):
                owed -= 1
            yield response
            if not owed:
                outbox.put(more)
                owed = prefetch
    finally:
        outbox.put(None)
        hang_up(call, is_answered=not owed)
