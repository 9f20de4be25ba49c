"""A search that speaks in messages, for the stream and the paged call alike."""

import time
from collections.abc import Iterable, Iterator
from itertools import islice

from google.protobuf.duration_pb2 import Duration

from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1 import problem_pb2
from pattern_service.api.requests import read_options, read_problem, read_seconds
from pattern_service.api.results import candidate_message, end_message, rejection_message
from pattern_service.api.tokens import Tokens
from pattern_service.model.results import Candidate, NoRotation, Outcome, Rejection
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch
from service_kit.fields import inside

REJECTIONS_AT_ONCE = 200
EXPLAINING = "there is no rotation: finding out why"


def queued(place: int) -> pb.StreamRotationsResponse:
    activity = f"the service is busy: number {place} in its queue"
    return pb.StreamRotationsResponse(progress=pb.RotationProgress(activity=activity, place_in_queue=place))


class MessageStream:
    def __init__(
        self,
        problem: problem_pb2.PatternProblem,
        options: pb.RotationOptions,
        token: str,
        token_field: str,
        watch: Watch,
    ) -> None:
        with inside("problem"):
            model = read_problem(problem)
        with inside("options"):
            choices = read_options(options, model)
            self._seconds = read_seconds(options.time_limit)
        self._tokens = Tokens(problem, options)
        with inside(token_field):
            position = self._tokens.read(token, model) if token else None
        self._watch = watch
        self._search = Search(model, choices, watch, position)
        self._messages = _messages(self._search, self._tokens)
        self._waiting_since = time.monotonic()
        self._place = 0

    @property
    def token(self) -> str:
        """The token that resumes the stream after its last message."""
        return self._tokens.write(self._search.position)

    def start_waiting(self) -> None:
        """Start the time limit, which holds for the wait for one candidate."""
        self._waiting_since = time.monotonic()
        self._watch.restart(self._seconds)

    def wait_in_queue(self, places: Iterable[int]) -> None:
        """Wait for a turn, noting each place in the queue. The time limit stands still meanwhile."""
        spent = time.monotonic() - self._waiting_since
        for place in places:
            self._place = place
        self._place = 0
        self._waiting_since = time.monotonic() - spent
        self._watch.restart(self._seconds - spent)

    def progress(self) -> pb.StreamRotationsResponse:
        if place := self._place:
            return queued(place)
        elapsed = Duration(seconds=round(time.monotonic() - self._waiting_since))
        return pb.StreamRotationsResponse(
            progress=pb.RotationProgress(elapsed=elapsed, activity=self._watch.activity)
        )

    def up_to_a_candidate(self) -> list[pb.StreamRotationsResponse]:
        """Give the messages up to the first that is no rejection, or else a good many rejections."""
        batch = []
        for message in islice(self._messages, REJECTIONS_AT_ONCE):
            batch.append(message)
            if not message.HasField("rejection"):
                break
        return batch

    def __iter__(self) -> Iterator[pb.StreamRotationsResponse]:
        return self._messages


def _messages(search: Search, tokens: Tokens) -> Iterator[pb.StreamRotationsResponse]:
    for event in search:
        if isinstance(event, Candidate):
            token = tokens.write(search.position)
            yield pb.StreamRotationsResponse(candidate=candidate_message(event, token))
        elif isinstance(event, Rejection):
            yield pb.StreamRotationsResponse(rejection=rejection_message(event))
        elif isinstance(event, NoRotation):
            progress = pb.RotationProgress(activity=EXPLAINING, infeasible_proved=True)
            yield pb.StreamRotationsResponse(progress=progress)
        else:
            token = tokens.write(search.position) if event.outcome == Outcome.TIMED_OUT else ""
            yield pb.StreamRotationsResponse(end=end_message(event, token))
