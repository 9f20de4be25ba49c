"""The days-off problems that a duty table poses, crew by crew."""

from dataclasses import dataclass

from tasklist_service.planning.days_off.problem import DaysOffProblem, Demand


@dataclass(frozen=True)
class PosedProblem:
    """A problem for the pattern service. `reason` tells a planner why it has its crew, if need be."""

    problem: DaysOffProblem
    reason: str = ""


@dataclass(frozen=True)
class CrewDemand:
    """What one crew needs. The first of its `problems` that has a rotation is to be taken.

    `depot` is empty where one crew works all duties. It is proved that no crew under `least_drivers` or over
    `most_drivers` keeps the work rules. `shortages` say in words what a given crew lacks.
    """

    depot: str
    problems: tuple[PosedProblem, ...]
    duties: Demand
    least_drivers: int = 0
    most_drivers: int | None = None
    eased_by_drivers: tuple[str, ...] = ()
    shortages: tuple[str, ...] = ()
    drivers_for_absence: int = 0
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class DerivedDemand:
    """Each crew's demand; a named crew has one for each number of days in its contracts.

    `common_rules` are those that the days off of every crew keep. They are None where the search is to leave
    the days off as they are.
    """

    crews: tuple[CrewDemand, ...]
    common_rules: DaysOffProblem | None = None
