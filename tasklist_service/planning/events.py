"""What a plan gives: steps, progress and checkpoints while it runs, and last its result."""

from dataclasses import dataclass

from tasklist_service.model.problem import Problem
from tasklist_service.model.rotation import Subcycle
from tasklist_service.planning.questions import RotationCheck, Waiting
from tasklist_service.search.result.outcome import Outcome
from tasklist_service.search.runs.loop import Checkpoint, Progress
from tasklist_service.search.runs.stop import StopReason


@dataclass(frozen=True)
class Step:
    """What begins now, in a planner's words."""

    words: str


@dataclass(frozen=True)
class PlannedDaysOff:
    """The result of a plan that was to build no lists."""

    subcycles: tuple[Subcycle, ...]
    notices: tuple[str, ...]


@dataclass(frozen=True)
class PlannedRoster:
    """The search that was chosen. `notices` are the plan's own, and come before those of the outcome.

    `stop_reason` is the outcome's, unless a deadline or a shutdown cut the plan short in another search.
    """

    problem: Problem
    outcome: Outcome
    stop_reason: StopReason
    notices: tuple[str, ...]
    checks: tuple[RotationCheck, ...]


@dataclass(frozen=True)
class NoPlan:
    """Why there is no plan. `account` is set where the pattern service found no rotation, and is its own."""

    description: str
    account: bytes | None = None


PlanEvent = Step | Waiting | Progress | Checkpoint | PlannedDaysOff | PlannedRoster | NoPlan
