"""A plan's questions to the pattern service, relayed by the caller: one call asks, and the next answers."""

from collections.abc import Iterator

from fairrota.v1 import pattern_service_pb2 as pb
from service_kit.fields import inside, require
from tasklist_service.api.patterns import write_days_off_problem
from tasklist_service.api.requests import read_rotation
from tasklist_service.planning.questions import Answer, FoundRotation, NoRotation, Question


class RotationsWanted(Exception):
    """The plan can go no further until the caller has put `question` to the pattern service."""

    def __init__(self, question: pb.FindRotationsRequest) -> None:
        self.question = question


class Relay:
    """Stands in for the pattern service, with the one answer that the caller has brought.

    An answer to any other question than the one numbered `awaited` is ignored.
    """

    def __init__(self, brought: pb.FoundRotations, awaited: int) -> None:
        self._waiting = brought if brought.question == awaited else None

    @property
    def has_answer_waiting(self) -> bool:
        return self._waiting is not None

    def find_rotations(self, question: Question) -> Iterator[Answer]:
        found, self._waiting = self._waiting, None
        if found is None or found.question != question.number:
            raise RotationsWanted(write_question(question))
        with inside("rotations_found"):
            answer = read_answer(found, question)
        yield answer


def write_question(question: Question) -> pb.FindRotationsRequest:
    crews = [
        pb.WantedRotation(depot=crew.depot, problems=map(write_days_off_problem, crew.problems))
        for crew in question.crews
    ]
    return pb.FindRotationsRequest(crews=crews, question=question.number)


def read_answer(message: pb.FoundRotations, question: Question) -> Answer:
    crews = len(question.crews)
    require(len(message.crews) == crews, "crews", f"must answer for {crews} crews")
    answer: list[FoundRotation | NoRotation] = []
    for position, found in enumerate(message.crews):
        if found.HasField("end"):
            answer.append(NoRotation(found.end.description, found.end.SerializeToString()))
        else:
            with inside(f"crews[{position}].rotation"):
                rotation = read_rotation(found.rotation)
            answer.append(FoundRotation(found.problem, rotation, found.fewest_drivers_proved))
    return tuple(answer)
