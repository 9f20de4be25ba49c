"""Each crew's days off: what the pattern service is asked, and what its answer gives."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from fairrota.v1.demand_pb2 import CrewDemand, DeriveDemandResponse
from fairrota.v1.pattern_service_pb2 import (
    CheckRotationRequest,
    FindRotationsRequest,
    FoundRotation,
    FoundRotations,
    SearchEnd,
    WantedRotation,
)
from fairrota.v1.rotation_pb2 import Rotation
from service_kit.fields import inside, require
from tasklist_service.api.requests import read_rotation


class NoPlan(Exception):
    def __init__(self, description: str, end: SearchEnd | None = None) -> None:
        self.description, self.end = description, end


@dataclass(frozen=True)
class Crew:
    """A crew with its days off. `reason` says why it has its size, where a planner would ask."""

    demand: CrewDemand
    rotation: Rotation
    drivers: int
    reason: str


def at_depot(depot: str, words: str) -> str:
    return f"Depot {depot}: {words}" if depot else words


def question_for(demands: Iterable[CrewDemand]) -> FindRotationsRequest:
    return FindRotationsRequest(
        crews=[
            WantedRotation(depot=each.depot, problems=[posed.problem for posed in each.problems])
            for each in demands
        ]
    )


def read_answer(demands: Sequence[CrewDemand], answer: FoundRotations) -> list[Crew | NoPlan]:
    with inside("rotations_found"):
        require(len(answer.crews) == len(demands), "crews", f"must answer for {len(demands)} crews")
        crews = []
        for position, (demand, found) in enumerate(zip(demands, answer.crews, strict=True)):
            with inside(f"crews[{position}]"):
                crews.append(_read_crew(demand, found))
        return crews


def _read_crew(demand: CrewDemand, found: FoundRotation) -> Crew | NoPlan:
    if found.HasField("end"):
        return NoPlan(at_depot(demand.depot, found.end.description), found.end)
    require(0 <= found.problem < len(demand.problems), "problem", "was not posed")
    with inside("rotation"):
        rotation = read_rotation(found.rotation)
        require(
            all(each.depot == demand.depot for each in rotation.subcycles), "subcycles", "are another depot's"
        )
    posed = demand.problems[found.problem]
    is_settled = found.fewest_drivers_proved or posed.problem.rotation.HasField("drivers")
    doubt = "" if is_settled else f"{rotation.drivers} drivers are the fewest found, but not proved fewest."
    return Crew(demand, found.rotation, rotation.drivers, posed.reason or doubt)


def all_found(answers: Iterable[Crew | NoPlan]) -> list[Crew]:
    crews = []
    for each in answers:
        if isinstance(each, NoPlan):
            raise each
        crews.append(each)
    return crews


def by_depot(crews: Iterable[Crew]) -> dict[str, Crew]:
    """A named crew comes in parts, one for each number of days in its contracts."""
    whole = {}
    for depot, group in groupby(crews, key=lambda crew: crew.demand.depot):
        parts = list(group)
        whole[depot] = Crew(
            parts[0].demand, joined(parts), sum(part.drivers for part in parts), parts[0].reason
        )
    return whole


def joined(crews: Iterable[Crew]) -> Rotation:
    return Rotation(subcycles=[subcycle for crew in crews for subcycle in crew.rotation.subcycles])


def checks_of(rotation: Rotation, derived: DeriveDemandResponse) -> list[CheckRotationRequest]:
    checks = []
    for depot, demand in {each.depot: each for each in derived.crews}.items():
        own = Rotation(subcycles=[each for each in rotation.subcycles if each.depot == depot])
        checks.append(CheckRotationRequest(problem=derived.days_off_rules, rotation=own))
        del checks[-1].problem.demand[:]
        checks[-1].problem.demand.extend(demand.duties)
    return checks
