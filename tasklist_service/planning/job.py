"""What a PlanRosterRequest asks for, as the requests of its steps."""

from collections.abc import Iterable, Mapping

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.demand_pb2 import DeriveDemandRequest, DeriveDemandResponse
from fairrota.v1.rotation_pb2 import Rotation
from service_kit.fields import require
from tasklist_service.api.demand import derive_demand
from tasklist_service.api.requests import read_search_choices
from tasklist_service.cancellation import Signal
from tasklist_service.planning.crews import Crew, NoPlan, at_depot, joined
from tasklist_service.planning.demand.days_off import max_weeks


class Job:
    """All that can be refused without days off is refused on creation."""

    def __init__(self, request: pb.PlanRosterRequest, cancelled: Signal) -> None:
        self.request, self._cancelled = request, cancelled
        self._extends = request.HasField("rotation")
        require(
            self._extends or not request.HasField("replan"), "replan", "needs the earlier plan's rotation"
        )
        for field in ("drivers", "absence") if self._extends else ():
            is_set = request.drivers if field == "drivers" else request.HasField("absence")
            require(not is_set, field, "cannot go with an earlier plan's rotation")
        read_search_choices(request)
        self.derived = self.derive({})
        self._short = [at_depot(each.depot, lack) for each in self.derived.crews for lack in each.shortages]
        # The plain GRASP is blind to the rules, so neither other days off nor more drivers serve it.
        self.may_grow = request.search.method != pb.SEARCH_METHOD_PLAIN_GRASP and not self._extends

    def derive(self, least_drivers: Mapping[str, int]) -> DeriveDemandResponse:
        request = self.request
        asked = DeriveDemandRequest(
            duties=request.duties,
            rules=request.rules,
            days_off_rules=request.days_off_rules if request.HasField("days_off_rules") else None,
            per_depot=request.per_depot,
            least_drivers=least_drivers,
            rotation=request.rotation if self._extends else None,
            drivers=request.drivers,
            absence=request.absence if request.HasField("absence") else None,
        )
        return derive_demand(asked, self._cancelled)

    def require_enough_drivers(self) -> None:
        if self._short and not self.request.allow_open_duties:
            remedy = "Add drivers, or allow open duties (--allow-open) for the best roster with these."
            raise NoPlan(
                "\n".join(["the crew is too small:", *(f"  {lack}" for lack in self._short), remedy])
            )

    def rotation(self, crews: Mapping[str, Crew]) -> Rotation:
        """A new rotation would change everyone's days off, so an earlier one only gets more subcycles."""
        return Rotation(subcycles=[*self.request.rotation.subcycles, *joined(crews.values()).subcycles])

    def lists_request(self, crews: Mapping[str, Crew], search: pb.SearchOptions) -> pb.BuildTaskListsRequest:
        request, may_move = self.request, self.may_grow and self.derived.HasField("days_off_rules")
        longest = (
            request.max_list_weeks
            if request.HasField("max_list_weeks")
            else max_weeks(request.days_off_rules)
        )
        return pb.BuildTaskListsRequest(
            problem=pb.TaskListProblem(
                rotation=self.rotation(crews),
                duties=request.duties,
                rules=request.rules,
                allow_open_duties=request.allow_open_duties,
            ),
            style=request.style,
            search=search,
            replan=request.replan if request.HasField("replan") else None,
            days_off_rules=self.derived.days_off_rules if may_move else None,
            max_list_weeks=longest,
        )

    def notices(self, crews: Mapping[str, Crew], reasons: Iterable[str]) -> list[str]:
        """`reasons` say why each crew has its size."""
        if self._extends:
            reasons = (_added(depot, crew.drivers) for depot, crew in crews.items())
        return [
            *(f"The crew is too small: {lack}." for lack in self._short),
            *filter(None, reasons),
            *(at_depot(each.depot, words) for each in self.derived.crews for words in each.notices),
        ]


def _added(depot: str, drivers: int) -> str:
    whose, more = f"crew of {depot}" if depot else "crew", f"{drivers} more driver{'s' * (drivers != 1)}"
    return f"The earlier {whose} cannot cover the duties, and gets {more}. A fresh plan may need fewer."
