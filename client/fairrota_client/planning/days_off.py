"""Each crew's days off, from the problems that the task-list service poses for it."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fairrota.v1.demand_pb2 import CrewDemand, DeriveDemandRequest, DeriveDemandResponse, PosedProblem
from fairrota.v1.pattern_service_pb2 import CANDIDATE_ORDER_BALANCED, RotationOptions, RotationProgress
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota.v1.rotation_pb2 import Rotation
from fairrota_client.calls import duration
from fairrota_client.errors import NoAnswer, ServiceError
from fairrota_client.files.text import notice

if TYPE_CHECKING:
    from fairrota_client.client import Client

# How long to wait for a crew of one size, where there is another problem to fall back on.
_PATIENCE_SECONDS = 15

OnProgress = Callable[[RotationProgress], object] | None


@dataclass(frozen=True)
class Crew:
    """A crew with its days off. `reason` says why it has its size, where a planner would ask."""

    demand: CrewDemand
    rotation: Rotation
    drivers: int
    reason: str

    @property
    def depot(self) -> str:
        return self.demand.depot


def at_depot(depot: str, words: object) -> str:
    return f"Depot {depot}: {words}" if depot else str(words)


def find_crew(client: "Client", demand: CrewDemand, on_progress: OnProgress = None) -> Crew:
    """The first of the posed problems that has a rotation."""
    *preferred, last = demand.problems
    for posed in preferred:
        with suppress(NoAnswer):
            seconds = _PATIENCE_SECONDS if posed.problem.rotation.HasField("drivers") else None
            return _solve(client, demand, posed, seconds, on_progress)
    try:
        return _solve(client, demand, last, None, on_progress)
    except NoAnswer as error:
        error.args = (at_depot(demand.depot, error),)
        raise


def _solve(
    client: "Client", demand: CrewDemand, posed: PosedProblem, seconds: float | None, on_progress: OnProgress
) -> Crew:
    options = RotationOptions(order=CANDIDATE_ORDER_BALANCED, time_limit=duration(seconds))
    with client.rotations(posed.problem, options, on_progress=on_progress) as stream:
        candidate = next(stream)
    for subcycle in candidate.rotation.subcycles:
        subcycle.depot = demand.depot
    drivers = candidate.figures.drivers
    is_settled = candidate.fewest_drivers_proved or posed.problem.rotation.HasField("drivers")
    doubt = "" if is_settled else f"{drivers} drivers are the fewest found, but not proved fewest."
    return Crew(demand, candidate.rotation, drivers, posed.reason or doubt)


def as_one(parts: Sequence[Crew]) -> Crew:
    """A named crew comes in parts, one for each number of days in its contracts."""
    return Crew(parts[0].demand, joined(parts), sum(part.drivers for part in parts), parts[0].reason)


def joined(crews: Iterable[Crew]) -> Rotation:
    return Rotation(subcycles=[subcycle for crew in crews for subcycle in crew.rotation.subcycles])


def extended(client: "Client", request: DeriveDemandRequest) -> Rotation:
    """A new rotation would change everyone's days off, so new duties get subcycles of their own."""
    added = [find_crew(client, demand) for demand in client.derive_demand(request).crews]
    for crew in added:
        whose = f"crew of {crew.depot}" if crew.depot else "crew"
        more = f"{crew.drivers} more driver{'s' * (crew.drivers != 1)}"
        notice(f"The earlier {whose} cannot cover the duties, and gets {more}. A fresh plan may need fewer.")
    return Rotation(subcycles=[*request.rotation.subcycles, *joined(added).subcycles])


def confirm(client: "Client", rotation: Rotation, derived: DeriveDemandResponse) -> None:
    """Have the pattern service check the days off that the search for lists has changed."""
    for crew in derived.crews:
        problem = PatternProblem()
        problem.CopyFrom(derived.days_off_rules)
        del problem.demand[:]
        problem.demand.extend(crew.duties)
        own = Rotation(subcycles=[each for each in rotation.subcycles if each.depot == crew.depot])
        if breaches := client.check_rotation(problem, own).breaches:
            fault = at_depot(crew.depot, f"{breaches[0].field}: {breaches[0].description}")
            raise ServiceError(
                f"the search changed the days off so that they break a rule, which is a bug. {fault}",
                "INTERNAL",
            )
