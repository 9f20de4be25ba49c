"""What a plan is asked for."""

from dataclasses import dataclass, field

from service_kit.fields import require
from tasklist_service.limits import check_limit
from tasklist_service.model.options import Method, Replan, SearchOptions, Style
from tasklist_service.model.rotation import Subcycle
from tasklist_service.planning.days_off.problem import DaysOffProblem
from tasklist_service.planning.demand.derive import DemandRequest


@dataclass(frozen=True)
class PlanRequest:
    """The work and its crews, and how to build their lists.

    A `replan` goes with the earlier rotation in `demand`. Where `max_list_weeks` is None, a list may be as
    long as the longest subcycle that the days off allow.
    """

    demand: DemandRequest
    style: Style = Style.FIXED
    search: SearchOptions = field(default_factory=SearchOptions)
    replan: Replan | None = None
    allow_open_duties: bool = False
    max_list_weeks: int | None = None
    days_off_only: bool = False

    def __post_init__(self) -> None:
        demand = self.demand
        if demand.rotation and demand.drivers:
            require(self.replan, "drivers", "cannot go with an earlier plan's rotation, but in a re-plan")
            require(not demand.people, "drivers", "cannot go with a named crew")
            require(demand.drivers > 0, "drivers", "must not be negative")
            check_limit("max_drivers", demand.drivers, "drivers")

    @property
    def has_its_crew(self) -> bool:
        """Whether this is a re-plan that takes on no drivers of its own accord."""
        return bool(self.replan and (self.demand.people or self.demand.drivers or self.allow_open_duties))

    @property
    def earlier_subcycles(self) -> tuple[Subcycle, ...]:
        """An earlier plan's subcycles. They all stay, as a new rotation would change everyone's days off."""
        return self.demand.rotation.subcycles if self.demand.rotation else ()

    @property
    def may_change_crews(self) -> bool:
        """Whether other days off or more drivers may be tried. Neither serves the rule-blind plain GRASP."""
        return self.search.method is not Method.PLAIN_GRASP and not self.earlier_subcycles

    @property
    def longest_list_weeks(self) -> int:
        if self.max_list_weeks is not None:
            return self.max_list_weeks
        return (self.demand.days_off_rules or DaysOffProblem()).max_weeks
