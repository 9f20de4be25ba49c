"""The days off that are chosen for each crew, from the pattern service's answer."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from service_kit.fields import inside, require
from tasklist_service.model.rotation import Subcycle
from tasklist_service.planning.demand.result import CrewDemand
from tasklist_service.planning.questions import Answer, FoundRotation, NoRotation, WantedRotation


@dataclass(frozen=True)
class CrewChoice:
    """A crew's size and days off. `reason` tells a planner why it has that size, if that needs saying."""

    demand: CrewDemand
    subcycles: tuple[Subcycle, ...]
    reason: str

    @property
    def drivers(self) -> int:
        return sum(subcycle.drivers for subcycle in self.subcycles)


# A choice for each depot. One crew for all duties has the empty name.
Choices = Mapping[str, CrewChoice]


def at_depot(depot: str, words: str) -> str:
    return f"Depot {depot}: {words}" if depot else words


def subcycles_of(choices: Choices) -> tuple[Subcycle, ...]:
    return tuple(subcycle for choice in choices.values() for subcycle in choice.subcycles)


def wanted_rotations(demands: Iterable[CrewDemand]) -> tuple[WantedRotation, ...]:
    return tuple(
        WantedRotation(demand.depot, tuple(posed.problem for posed in demand.problems)) for demand in demands
    )


def choose(demands: Sequence[CrewDemand], answer: Answer) -> tuple[dict[str, CrewChoice], list[NoRotation]]:
    """Gives the choices by depot, and the reason for each demand that got no rotation.

    A named crew has a demand for each number of days in its contracts, and their subcycles are joined.
    """
    choices: dict[str, CrewChoice] = {}
    failures = []
    for position, (demand, found) in enumerate(zip(demands, answer, strict=True)):
        if isinstance(found, NoRotation):
            failures.append(replace(found, description=at_depot(demand.depot, found.description)))
            continue
        with inside(f"rotations_found.crews[{position}]"):
            choice = _choice(demand, found)
        if earlier := choices.get(demand.depot):
            choice = replace(earlier, subcycles=earlier.subcycles + choice.subcycles)
        choices[demand.depot] = choice
    return choices, failures


def _choice(demand: CrewDemand, found: FoundRotation) -> CrewChoice:
    rotation = found.rotation
    require(0 <= found.problem < len(demand.problems), "problem", "was not posed")
    is_own = all(subcycle.depot == demand.depot for subcycle in rotation.subcycles)
    require(is_own, "rotation.subcycles", "are another depot's")
    posed = demand.problems[found.problem]
    reason = posed.reason
    is_size_settled = found.fewest_drivers_proved or posed.problem.rotation.drivers is not None
    if not reason and not is_size_settled:
        reason = f"{rotation.drivers} drivers are the fewest found, but not proved fewest."
    return CrewChoice(demand, rotation.subcycles, reason)
