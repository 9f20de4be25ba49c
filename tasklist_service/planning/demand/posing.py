"""The problems that one crew poses, from the most wanted to the last resort.

Only the pattern service can tell how many drivers the days off take, or whether a crew of some size has a
rotation. So where the size is ours to choose, the last problem always leaves it open.
"""

from collections.abc import Iterator

from tasklist_service.planning.days_off.problem import DaysOffProblem, Demand
from tasklist_service.planning.days_off.weekends import keeping_weekends
from tasklist_service.planning.demand.needs import CrewNeeds
from tasklist_service.planning.demand.result import PosedProblem
from tasklist_service.planning.demand.spares import WorkingWeek, spread_spare_days

FOR_WEEKENDS = (
    "The crew is that of days off whose weekends come in a regular order, so as to keep max_weekends_worked. "
    "It is not proved that no smaller one keeps the rule."
)


def posed_problems(
    rules: DaysOffProblem, demand: Demand, needs: CrewNeeds, least_drivers: int
) -> tuple[PosedProblem, ...]:
    """The problems for a crew of the size that `rules` give, or else of at least `least_drivers`."""
    if rules.gives_the_crew:
        return tuple(_for_given_size(rules, demand, needs))
    return tuple(_for_open_size(rules, demand, needs, least_drivers))


def _for_given_size(rules: DaysOffProblem, demand: Demand, needs: CrewNeeds) -> Iterator[PosedProblem]:
    drivers = rules.rotation.drivers or 0
    reason = _why_no_fewer(needs) if 0 < drivers < needs.least.drivers else ""
    if rules.rotation.exact_cover:
        demands = [demand]
    else:
        demands = _with_and_without_spares(demand, drivers, WorkingWeek.under(rules, needs.book), needs)
    for each in (*keeping_weekends(rules, demand, needs.book), rules):
        for wanted in demands:
            yield PosedProblem(each.with_demand(wanted), reason)


def _for_open_size(
    rules: DaysOffProblem, demand: Demand, needs: CrewNeeds, least_drivers: int
) -> Iterator[PosedProblem]:
    week = WorkingWeek.under(rules, needs.book)
    for_cover = week.least_drivers(demand)
    drivers = max(for_cover, needs.least.drivers, least_drivers)
    rules_decide = drivers == needs.least.drivers and drivers > for_cover
    reason = _why_no_fewer(needs) if rules_decide else ""

    def with_that_crew(its_rules: DaysOffProblem) -> Iterator[PosedProblem]:
        for wanted in _with_and_without_spares(demand, drivers, week, needs):
            yield PosedProblem(its_rules.with_demand(wanted).with_drivers(drivers), reason)

    if stricter := list(keeping_weekends(rules, demand, needs.book)):
        yield from with_that_crew(stricter[0])
        for problem in stricter:
            yield PosedProblem(problem, FOR_WEEKENDS)
    if drivers > for_cover:
        yield from with_that_crew(rules)
    yield PosedProblem(rules.with_demand(demand))


def _with_and_without_spares(
    demand: Demand, drivers: int, week: WorkingWeek, needs: CrewNeeds
) -> list[Demand]:
    """The demand with the crew's spare days spread over it, and then bare, in case that has no rotation."""
    spread = spread_spare_days(demand, drivers, week, needs.least_by_shift)
    return [demand] if spread == demand else [spread, demand]


def _why_no_fewer(needs: CrewNeeds) -> str:
    return f"No fewer than {needs.least.drivers} drivers can keep the rules: {needs.least.reason}."
