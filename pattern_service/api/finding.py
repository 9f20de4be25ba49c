"""Answers FindRotations, which gives each crew a rotation of the first of its problems that has one."""

from collections.abc import Iterator

from fairrota.v1 import pattern_service_pb2 as pb
from pattern_service.api.stream import MessageStream
from pattern_service.limits import check_limit
from pattern_service.solver.watch import Watch
from service_kit.errors import InvalidInput
from service_kit.fields import require

# How long to wait for a crew of a given size, where there is another problem to fall back on.
PATIENCE_SECONDS = 15


def find_rotations(request: pb.FindRotationsRequest, watch: Watch) -> pb.FoundRotations:
    check_limit("max_posed_problems", sum(len(crew.problems) for crew in request.crews), "crews")
    found = [_find(crew, f"crews[{position}]", watch) for position, crew in enumerate(request.crews)]
    return pb.FoundRotations(crews=found, question=request.question)


def _find(crew: pb.WantedRotation, field: str, watch: Watch) -> pb.FoundRotation:
    require(crew.problems, f"{field}.problems", "a crew needs a problem")
    check_limit("max_name_length", len(crew.depot), f"{field}.depot")
    for position in range(len(crew.problems)):
        for message in _search(crew, position, f"{field}.problems[{position}]", watch):
            if message.HasField("candidate"):
                candidate = message.candidate
                for subcycle in candidate.rotation.subcycles:
                    subcycle.depot = crew.depot
                proved = candidate.fewest_drivers_proved
                return pb.FoundRotation(
                    problem=position, rotation=candidate.rotation, fewest_drivers_proved=proved
                )
            if message.progress.infeasible_proved and position + 1 < len(crew.problems):
                break
    return pb.FoundRotation(problem=position, end=message.end)


def _search(
    crew: pb.WantedRotation, position: int, field: str, watch: Watch
) -> Iterator[pb.StreamRotationsResponse]:
    problem, options = crew.problems[position], pb.RotationOptions(order=pb.CANDIDATE_ORDER_BALANCED)
    if position + 1 < len(crew.problems) and problem.rotation.HasField("drivers"):
        options.time_limit.FromSeconds(PATIENCE_SECONDS)
    try:
        stream = MessageStream(problem, options, token="", token_field="", watch=watch)
        stream.start_waiting()
        yield from stream
    except InvalidInput as error:
        within_problem = error.field.removeprefix("problem") if error.field.startswith("problem") else ""
        error.field = field + within_problem
        raise
