"""The outcome of a search for task lists."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Self

from fairrota.v1.roster_pb2 import Roster, TaskList
from fairrota.v1.tasklist_service_pb2 import (
    BuildTaskListsResponse,
    PlanRosterRequest,
    PlanRosterResponse,
    TaskListProblem,
    TaskListSummary,
)
from fairrota_client.feeds.year import Year


@dataclass(frozen=True)
class Plan:
    """A rotation and duties, the lists made for them, every driver's roster, and what is known of it.

    `year` has the duties of other seasons, which only publishing needs.
    """

    problem: TaskListProblem
    lists: tuple[TaskList, ...]
    roster: Roster
    summary: TaskListSummary
    year: Year = field(default_factory=Year)

    @classmethod
    def from_answer(
        cls, asked: TaskListProblem, answer: Sequence[BuildTaskListsResponse | PlanRosterResponse]
    ) -> Self:
        """Join a search's messages. The summary's days off move into the problem, to leave one rotation."""
        problem, summary = copy(asked), copy(answer[-1].summary)
        if summary.HasField("rotation"):
            problem.rotation.CopyFrom(summary.rotation)
            summary.ClearField("rotation")
        lists = tuple(each for response in answer for each in response.subset_lists.lists)
        roster = Roster(drivers=[each for response in answer for each in response.roster_chunk.drivers])
        return cls(problem, lists, roster, summary)

    @classmethod
    def from_call(cls, request: PlanRosterRequest, answer: Sequence[PlanRosterResponse]) -> Self:
        """Join the request and the answer of the last call of PlanRoster."""
        asked = TaskListProblem(
            duties=request.duties, rules=request.rules, allow_open_duties=request.allow_open_duties
        )
        return cls.from_answer(asked, answer)

    @property
    def keeps_rules(self) -> bool:
        """Whether the search's roster keeps every rule. If not, `summary.evaluation` has each case."""
        return not self.summary.evaluation.violation_count
