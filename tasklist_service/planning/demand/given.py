"""The problems that a given crew poses: one for each number of days in its contracts."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fairrota.v1.demand_pb2 import CrewDemand, PosedProblem
from fairrota.v1.problem_pb2 import PatternProblem
from service_kit.fields import require
from tasklist_service.model.duties import clock
from tasklist_service.model.members import Member
from tasklist_service.planning.demand.contracts import share_out, short_of_days, short_of_qualifications
from tasklist_service.planning.demand.counting import Demand
from tasklist_service.planning.demand.crew import CrewNeeds
from tasklist_service.planning.demand.days_off import problem_of, working_week, write_demand

# Work that differs from the contracts by more than this share is worth a notice.
NOTABLE = 0.005


def for_contracts(
    rules: PatternProblem, demand: Demand, needs: CrewNeeds, members: Sequence[Member], depot: str
) -> list[CrewDemand]:
    require(
        not rules.patterns.listed, "days_off_rules.patterns.listed", "cannot be fitted to a crew's contracts"
    )
    require(
        not rules.rotation.HasField("drivers"),
        "days_off_rules.rotation.drivers",
        "the crew gives the drivers",
    )
    crews = for_days(rules, demand, needs, Counter(member.days for member in members), "rules.crew")
    for crew in crews:
        crew.depot = depot
    crews[0].shortages.extend(short_of_qualifications(needs.table, members))
    crews[0].notices.extend(_against_contracts(needs, members))
    return crews


def for_days(
    rules: PatternProblem, demand: Demand, needs: CrewNeeds, drivers: Counter[int], field: str
) -> list[CrewDemand]:
    """`drivers` counts them by their days a week. The first entry has what is said of them all."""
    attendance = share_out(demand, drivers, working_week(rules, needs.book), field)
    worked = {
        shift: [need - left for need, left in zip(row, attendance.open[shift], strict=True)]
        for shift, row in demand.items()
    }
    crews = []
    for days, at_work in sorted(attendance.at_work.items(), reverse=True):
        problem = problem_of(rules, at_work, drivers=drivers[days])
        if rules.patterns.rule:
            problem.patterns.days_off[:] = [7 - days]
        crews.append(
            CrewDemand(
                problems=[PosedProblem(problem=problem)],
                duties=write_demand(worked),
                least_drivers=needs.least.drivers,
            )
        )
    crews[0].shortages.extend(short_of_days(attendance, demand, drivers))
    if not crews[0].shortages and drivers.total() < needs.least.drivers:
        crews[0].shortages.append(
            f"no fewer than {needs.least.drivers} drivers can keep the rules: {needs.least.reason}"
        )
    return crews


def _against_contracts(needs: CrewNeeds, members: Sequence[Member]) -> Iterator[str]:
    spare_days = sum(member.days for member in members) - sum(len(duty.days) for duty in needs.table.duties)
    work = needs.table.weekly_minutes + needs.book.reserve_paid * max(0, spare_days)
    contracted = sum(member.minutes for member in members)
    if abs(work / contracted - 1) > NOTABLE:
        yield (
            f"A week has {clock(work)} of work, and the contracts have {clock(contracted)}. "
            f"So each driver's target is {work / contracted:.1%} of their contract."
        )
