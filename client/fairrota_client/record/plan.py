"""The outcome of a search for task lists."""

from dataclasses import dataclass, field

from fairrota.v1.roster_pb2 import Roster, TaskList
from fairrota.v1.tasklist_service_pb2 import TaskListProblem, TaskListSummary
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

    @property
    def keeps_rules(self) -> bool:
        """Whether the search's roster keeps every rule. If not, `summary.evaluation` has each case."""
        return not self.summary.evaluation.violation_count
