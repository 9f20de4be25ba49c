"""What a plan asks the pattern service, and what it is told. Planning never learns how either travels."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from tasklist_service.model.rotation import Rotation
from tasklist_service.planning.days_off.problem import DaysOffProblem


@dataclass(frozen=True)
class WantedRotation:
    """One crew's problems, of which the first that has a rotation is to be taken."""

    depot: str
    problems: tuple[DaysOffProblem, ...]


@dataclass(frozen=True)
class Question:
    """Asks for a rotation for each crew. `number` tells it from the plan's other questions."""

    number: int
    crews: tuple[WantedRotation, ...]


@dataclass(frozen=True)
class FoundRotation:
    """A rotation for the crew's problem at the position `problem`."""

    problem: int
    rotation: Rotation
    fewest_drivers_proved: bool = False


@dataclass(frozen=True)
class NoRotation:
    """Why a crew got none. `account` is the pattern service's own, and goes to the caller unread."""

    description: str
    account: bytes | None = None


# What was found for each crew, in the question's order.
Answer = tuple[FoundRotation | NoRotation, ...]


@dataclass(frozen=True)
class Waiting:
    """The answer has yet to come. `place_in_queue` is 0 once the pattern service is at work on it."""

    place_in_queue: int


class PatternService(Protocol):
    """Whatever answers a plan's questions: the pattern service itself, or a caller who relays them."""

    @property
    def has_answer_waiting(self) -> bool:
        """Whether the next question was already asked in an earlier call, and its answer has come."""

    def find_rotations(self, question: Question) -> Iterator[Waiting | Answer]:
        """Yields the answer last. It may raise to end the call; a later one can go on from the journal."""


@dataclass(frozen=True)
class RotationCheck:
    """Asks the pattern service to confirm that days off which the search has moved still solve a problem."""

    problem: DaysOffProblem
    rotation: Rotation
