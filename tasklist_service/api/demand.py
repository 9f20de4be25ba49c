"""DeriveDemand, from its request to its response."""

from collections.abc import Mapping

from fairrota.v1 import demand_pb2 as pb
from fairrota.v1.tasklist_service_pb2 import PlanRosterRequest
from service_kit.fields import inside, require
from tasklist_service.api.patterns import read_days_off_problem, write_days_off_problem, write_shift_demand
from tasklist_service.api.requests import read_rotation
from tasklist_service.api.rules import read_people, read_rules
from tasklist_service.api.tables import read_duties
from tasklist_service.cancellation import Signal, until
from tasklist_service.limits import check_limit
from tasklist_service.planning.demand.absence import AbsenceRate
from tasklist_service.planning.demand.derive import DemandRequest, derive
from tasklist_service.planning.demand.result import CrewDemand


def derive_demand(request: pb.DeriveDemandRequest, cancelled: Signal) -> pb.DeriveDemandResponse:
    derived = derive(read_demand_request(request, request.least_drivers, cancelled), cancelled)
    return pb.DeriveDemandResponse(
        crews=[_write_crew(crew) for crew in until(cancelled, derived.crews)],
        days_off_rules=write_days_off_problem(derived.common_rules) if derived.common_rules else None,
    )


def read_demand_request(
    message: pb.DeriveDemandRequest | PlanRosterRequest, least_drivers: Mapping[str, int], cancelled: Signal
) -> DemandRequest:
    """Reads the fields that DeriveDemand and PlanRoster have in common."""
    book = read_rules(message.rules)
    people = read_people(message.rules)
    table = read_duties(message.duties, book.subset_window, cancelled)
    days_off_rules = rotation = absence = None
    if message.HasField("rotation"):
        is_alone = not (message.HasField("days_off_rules") or message.per_depot or least_drivers)
        require(is_alone, "rotation", "goes with none of days_off_rules, per_depot and least_drivers")
        with inside("rotation"):
            rotation = read_rotation(message.rotation)
    elif message.HasField("absence"):
        with inside("absence"):
            absence = AbsenceRate(message.absence.rate, message.absence.max_open_share)
    if message.HasField("days_off_rules"):
        # Every crew's problems repeat these rules.
        crews = len({duty.depot for duty in table.duties}) if message.per_depot else 1
        check_limit("max_days_off_bytes", crews * message.days_off_rules.ByteSize(), "days_off_rules")
        days_off_rules = read_days_off_problem(message.days_off_rules)
    return DemandRequest(
        table=table,
        book=book,
        people=people,
        days_off_rules=days_off_rules,
        per_depot=message.per_depot,
        least_drivers=dict(least_drivers),
        rotation=rotation,
        drivers=message.drivers,
        absence=absence,
    )


def _write_crew(crew: CrewDemand) -> pb.CrewDemand:
    return pb.CrewDemand(
        depot=crew.depot,
        problems=[
            pb.PosedProblem(problem=write_days_off_problem(posed.problem), reason=posed.reason)
            for posed in crew.problems
        ],
        duties=[write_shift_demand(shift, row) for shift, row in crew.duties.items()],
        least_drivers=crew.least_drivers,
        most_drivers=crew.most_drivers,
        eased_by_drivers=crew.eased_by_drivers,
        shortages=crew.shortages,
        drivers_for_absence=crew.drivers_for_absence,
        notices=crew.notices,
    )
