"""A search that speaks in messages, for the stream and the paged call alike."""

from collections.abc import Iterator

from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1 import problem_pb2
from pattern_service.conversion.problems import read_problem
from pattern_service.conversion.requests import read_options, read_seconds
from pattern_service.conversion.results import candidate_message, end_message, rejection_message
from pattern_service.conversion.tokens import Tokens
from pattern_service.model.results import Candidate, Outcome, Rejection
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch
from service_kit.fields import inside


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
            choices, self.seconds = read_options(options, model), read_seconds(options.time_limit)
        self._tokens = Tokens(problem, options)
        with inside(token_field):
            position = self._tokens.read(token, model) if token else None
        self._search = Search(model, choices, watch, position)

    @property
    def token(self) -> str:
        """Goes on after the last message."""
        return self._tokens.write(self._search.position)

    def __iter__(self) -> Iterator[pb.StreamRotationsResponse]:
        for event in self._search:
            if isinstance(event, Candidate):
                yield pb.StreamRotationsResponse(candidate=candidate_message(event, self.token))
            elif isinstance(event, Rejection):
                yield pb.StreamRotationsResponse(rejection=rejection_message(event))
            else:
                token = self.token if event.outcome == Outcome.TIMED_OUT else ""
                yield pb.StreamRotationsResponse(end=end_message(event, token))
