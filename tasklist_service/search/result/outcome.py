"""The result of a search: lists, roster, and an honest account of how good they are."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum

from tasklist_service.checking.evaluation.figures import Evaluation
from tasklist_service.model.options import Method, Order
from tasklist_service.model.result import OffTarget, TaskList
from tasklist_service.model.roster import Roster, shortest_cycle
from tasklist_service.model.rotation import Rotation
from tasklist_service.rules.cover import COVER
from tasklist_service.saved import Tree
from tasklist_service.search.runs.stop import StopReason


class Status(Enum):
    FEASIBLE = 1
    OPTIMAL = 2
    RULES_BROKEN = 3


@dataclass(frozen=True)
class SearchReport:
    """Why a search ended, after how many runs, and after how many seconds."""

    reason: StopReason
    iterations: int
    elapsed: float
    state: Tree = field(compare=False, repr=False)  # from which `solve` gives the outcome again


@dataclass(frozen=True)
class Outcome:
    """`rotation` is set where the search changed the days off."""

    order: Order
    rotation: Rotation | None
    lists: tuple[TaskList, ...]
    roster: Roster
    evaluation: Evaluation
    lower_bound: float
    bound_conditions: str  # which the rosters meet that the bound speaks of
    off_target: tuple[OffTarget, ...]
    style_notices: tuple[str, ...]
    search: SearchReport
    changes: tuple[str, ...] = ()  # what a re-plan changed and why, in words

    @property
    def status(self) -> Status:
        if self.evaluation.violation_count:
            return Status.RULES_BROKEN
        reached = self.evaluation.crew.total <= self.lower_bound * (1 + 1e-8) + 1e-6
        return Status.OPTIMAL if reached else Status.FEASIBLE

    @property
    def _only_leaves_duties_open(self) -> bool:
        return {check.name for check in self.evaluation.checks if check.cases} == {COVER}

    @property
    def claim(self) -> str:
        if self._only_leaves_duties_open:
            return "The roster leaves duties open, as was allowed. A better one may exist."
        if self.status is Status.RULES_BROKEN:
            return "The best roster found breaks a rule. One that keeps them all may still exist."
        among = f"on these days off, {self.bound_conditions}"
        if self.status is Status.OPTIMAL:
            return f"No roster has more equal hours {among}. Nothing is proved of the other aims."
        least = f"{math.floor(self.lower_bound / 6) / 10:.1f} h"
        return f"A better roster may exist, but none has under {least} of total deviation {among}."

    @property
    def unchanged_drivers(self) -> int | None:
        if self.order.replan is None:
            return None
        before = {driver.name: shortest_cycle(driver.days) for driver in self.order.replan.roster.drivers}
        return sum(before.get(driver.name) == shortest_cycle(driver.days) for driver in self.roster.drivers)

    def notices(self) -> Iterator[str]:
        evaluation, plain = self.evaluation, self.order.search.method is Method.PLAIN_GRASP
        yield from self.style_notices
        if evaluation.violation_count and plain:
            yield "The plain GRASP takes no account of the hard rules. The tuned search does."
        elif evaluation.violation_count and not self._only_leaves_duties_open:
            yield (
                "The search ended with a rule broken, which does not prove that it must be. More time, more "
                "drivers, fewer pins and locks, or shorter blocks of working days may help."
            )
        if self.search.reason in (StopReason.DEADLINE, StopReason.SHUTDOWN):
            cause = "the call's deadline" if self.search.reason is StopReason.DEADLINE else "a shutdown"
            yield f"The search was cut short by {cause}. With its whole budget it may do better."
        yield from self.changes
