"""The problems that one crew poses, from the most wanted to the last resort."""

from collections.abc import Iterator

from fairrota.v1.demand_pb2 import PosedProblem
from fairrota.v1.problem_pb2 import PatternProblem
from tasklist_service.demand.counting import Demand
from tasklist_service.demand.crew import CrewNeeds
from tasklist_service.demand.days_off import keeping_weekends, problem_of, working_week
from tasklist_service.demand.spares import spread_spare_days


def posed_problems(
    rules: PatternProblem, demand: Demand, needs: CrewNeeds, asked: int
) -> Iterator[PosedProblem]:
    """Only the pattern service can tell how many drivers the days off take, or whether a crew of some size
    has a rotation. So a problem with a given crew is always followed by one that leaves the crew open.
    """
    least = needs.least
    why = f"No fewer than {least.drivers} drivers can keep the rules: {least.reason}."
    stricter = keeping_weekends(rules, needs.book) if any(any(row[5:]) for row in demand.values()) else None
    if is_crew_given(rules):
        too_few = 0 < rules.rotation.drivers < least.drivers
        for each in filter(None, (stricter, rules)):
            yield PosedProblem(problem=problem_of(each, demand), reason=why if too_few else "")
        return
    drivers, week = max(least.drivers, asked), working_week(rules, needs.book)
    if drivers > week.least_drivers(demand):
        spread = spread_spare_days(demand, drivers, week, needs.least_by_shift)
        for wanted in [spread, demand] if spread != demand else [demand]:
            problem = problem_of(stricter or rules, wanted, drivers=drivers)
            yield PosedProblem(problem=problem, reason=why if drivers == least.drivers else "")
    if stricter:
        yield PosedProblem(
            problem=problem_of(stricter, demand),
            reason=(
                f"To keep max_weekends_worked, the crew is that for a weekend off in every "
                f"{stricter.rotation.max_weeks} weeks. It is not proved that no smaller one keeps the rule."
            ),
        )
    yield PosedProblem(problem=problem_of(rules, demand))


def is_crew_given(rules: PatternProblem) -> bool:
    """An exact cover has no room for a spare driver."""
    return rules.rotation.HasField("drivers") or rules.rotation.exact_cover
