"""A crew that the operator already has: a problem for each number of days a week, and what it is short of."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from service_kit.fields import require
from tasklist_service.model.duties import DutyTable, clock, name_days
from tasklist_service.model.members import Member, sets_needed
from tasklist_service.model.problem import Problem
from tasklist_service.planning.days_off.problem import DaysOffProblem, Demand, Family
from tasklist_service.planning.demand.attendance import share_out
from tasklist_service.planning.demand.counting import weekly_total
from tasklist_service.planning.demand.needs import CrewNeeds
from tasklist_service.planning.demand.result import CrewDemand, PosedProblem
from tasklist_service.planning.demand.spares import WorkingWeek

# Work that differs from the contracts by more than this share is worth a notice.
NOTABLE_SHARE = 0.005


def for_named_drivers(
    depot: str, rules: DaysOffProblem, demand: Demand, needs: CrewNeeds, people: Sequence[Member]
) -> list[CrewDemand]:
    """The demands of these people's contracts. The first has what is to be said of them all."""
    unfit = "cannot be fitted to a crew's contracts"
    require(not rules.patterns.listed, "days_off_rules.patterns.listed", unfit)
    require(rules.rotation.drivers is None, "days_off_rules.rotation.drivers", "the crew gives the drivers")
    drivers = Counter(person.days for person in people)
    first, *others = for_counted_drivers(depot, rules, demand, needs, drivers, "rules.crew")
    shortages = (*first.shortages, *_short_of_qualifications(needs.table, people))
    notices = tuple(_work_against_contracts(needs, people))
    return [replace(first, shortages=shortages, notices=notices), *others]


def for_counted_drivers(
    depot: str, rules: DaysOffProblem, demand: Demand, needs: CrewNeeds, drivers: Counter[int], field: str
) -> list[CrewDemand]:
    """The demands of drivers who are counted by their days a week. The first has the shortages of them all.

    `field` is the part of the request that gave the drivers.
    """
    attendance = share_out(demand, drivers, WorkingWeek.under(rules, needs.book), field)
    worked = {
        shift: [need - left for need, left in zip(row, attendance.open[shift], strict=True)]
        for shift, row in demand.items()
    }
    crews = []
    for days in sorted(drivers, reverse=True):
        problem = rules.with_demand(attendance.at_work[days]).with_drivers(drivers[days])
        if rules.patterns.family != Family.NONE:
            problem = problem.with_days_off([7 - days])
        crews.append(CrewDemand(depot, (PosedProblem(problem),), worked, needs.least.drivers))
    shortages = tuple(_short_of_drivers(demand, attendance.open, drivers, needs))
    return [replace(crews[0], shortages=shortages), *crews[1:]]


def _short_of_drivers(
    demand: Demand, left_open: Demand, drivers: Counter[int], needs: CrewNeeds
) -> Iterator[str]:
    if weekly_total(left_open):
        working_days = sum(days * count for days, count in drivers.items())
        yield (
            f"{drivers.total()} drivers work {working_days} days a week, "
            f"and leave {weekly_total(left_open)} of the {weekly_total(demand)} duties open: "
            + ", ".join(_counts_in_words(left_open))
        )
    elif drivers.total() < needs.least.drivers:
        yield f"no fewer than {needs.least.drivers} drivers can keep the rules: {needs.least.reason}"


def _counts_in_words(demand: Demand) -> Iterator[str]:
    for shift, row in demand.items():
        which_shift = f" ({shift})" if len(demand) > 1 else ""
        for day, count in enumerate(row):
            if count:
                yield f"{count} on {name_days((day,))}{which_shift}"


def _short_of_qualifications(table: DutyTable, people: Sequence[Member]) -> Iterator[str]:
    """Yields where too few are qualified for the busiest day or for the week. Other lacks may go unseen."""
    heads: Counter[frozenset[str]] = Counter()
    working_days: Counter[frozenset[str]] = Counter()
    for person in people:
        heads[person.qualifications] += 1
        working_days[person.qualifications] += person.days
    duties = Counter((duty.needs, day) for duty in table.duties if duty.needs for day in duty.days)

    for needed in sets_needed(needs for needs, _ in duties):
        by_day = [0] * 7
        for (needs, day), count in duties.items():
            if needed <= needs:
                by_day[day] += count
        enough = [held for held in heads if needed <= held]
        drivers = sum(heads[held] for held in enough)
        days = sum(working_days[held] for held in enough)
        what = " and ".join(sorted(needed))
        if drivers < max(by_day):
            busiest = name_days((by_day.index(max(by_day)),))
            yield f"{max(by_day)} duties on {busiest} need {what}, and {drivers} drivers hold it"
        elif days < sum(by_day):
            yield f"{sum(by_day)} duties a week need {what}, and the drivers who hold it work {days} days"


def _work_against_contracts(needs: CrewNeeds, people: Sequence[Member]) -> Iterator[str]:
    duties = sum(len(duty.days) for duty in needs.table.duties)
    spare_days = max(0, sum(person.days for person in people) - duties)
    work = needs.table.weekly_minutes + needs.book.reserve_paid * spare_days
    return _work_in_words(work, people)


def targets_of_named_crews(problem: Problem) -> Iterator[str]:
    """Yields, for each crew of a re-plan whose work differs from its contracts, by how much it does."""
    for crew in problem.crews if problem.people else ():
        people = [person for person in problem.people.values() if crew.depot in ("", person.depot)]
        for words in _work_in_words(crew.weekly_minutes, people):
            yield f"Depot {crew.depot}: {words}" if crew.depot else words


def _work_in_words(work: float, people: Sequence[Member]) -> Iterator[str]:
    contracted = sum(person.minutes for person in people)
    if abs(work / contracted - 1) > NOTABLE_SHARE:
        yield (
            f"A week has {clock(work)} of work, and the contracts have {clock(contracted)}. "
            f"So each driver's target is {work / contracted:.1%} of their contract."
        )
