"""The problems that one crew poses, from the most wanted to the last resort."""

from collections.abc import Iterator

from fairrota.v1.demand_pb2 import PosedProblem
from fairrota.v1.problem_pb2 import PatternProblem
from tasklist_service.planning.demand.counting import Demand
from tasklist_service.planning.demand.crew import CrewNeeds
from tasklist_service.planning.demand.days_off import problem_of, working_week
from tasklist_service.planning.demand.spares import spread_spare_days
from tasklist_service.planning.demand.weekends import keeping_weekends

FOR_WEEKENDS = (
    "The crew is that of days off whose weekends come in a regular order, so as to keep max_weekends_worked. "
    "It is not proved that no smaller one keeps the rule."
)


def posed_problems(
    rules: PatternProblem, demand: Demand, needs: CrewNeeds, asked: int
) -> Iterator[PosedProblem]:
    """Only the pattern service can tell how many drivers the days off take, or whether a crew of some size
    has a rotation. So a problem with a given crew is always followed by one that leaves the crew open.
    """
    least = needs.least
    why = f"No fewer than {least.drivers} drivers can keep the rules: {least.reason}."
    stricter = list(keeping_weekends(rules, demand, needs.book))
    week = working_week(rules, needs.book)
    if is_crew_given(rules):
        given = rules.rotation.drivers
        spread = (
            demand
            if rules.rotation.exact_cover
            else spread_spare_days(demand, given, week, needs.least_by_shift)
        )
        for each in (*stricter, rules):
            for wanted in [spread, demand] if spread != demand else [demand]:
                yield PosedProblem(
                    problem=problem_of(each, wanted), reason=why if 0 < given < least.drivers else ""
                )
        return
    to_cover = week.least_drivers(demand)
    drivers = max(to_cover, least.drivers, asked)

    def with_that_crew(its_rules: PatternProblem) -> Iterator[PosedProblem]:
        spread = spread_spare_days(demand, drivers, week, needs.least_by_shift)
        for wanted in [spread, demand] if spread != demand else [demand]:
            problem = problem_of(its_rules, wanted, drivers=drivers)
            yield PosedProblem(problem=problem, reason=why if drivers == least.drivers > to_cover else "")

    if stricter:
        yield from with_that_crew(stricter[0])
        yield from (PosedProblem(problem=each, reason=FOR_WEEKENDS) for each in stricter)
    if drivers > to_cover:
        yield from with_that_crew(rules)
    yield PosedProblem(problem=problem_of(rules, demand))


def is_crew_given(rules: PatternProblem) -> bool:
    """An exact cover has no room for a spare driver."""
    return rules.rotation.HasField("drivers") or rules.rotation.exact_cover
