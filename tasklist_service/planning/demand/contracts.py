"""A crew that the operator already has: who is at work when, by contract, and what it is short of."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from ortools.linear_solver import pywraplp

from service_kit.errors import InvalidInput
from tasklist_service.model.duties import DutyTable, name_days
from tasklist_service.model.members import Member, sets_needed
from tasklist_service.planning.demand.counting import Demand
from tasklist_service.planning.demand.spares import WEEKEND, WorkingWeek

# An open duty, and a day's drivers off their share, against one contract's drivers off theirs.
OPEN_COST, SPREAD_COST = 1000, 10
MOST_NODES = 2_000


@dataclass(frozen=True)
class Attendance:
    """By a contract's days, the drivers at work in each period; and the duties for which there are none."""

    at_work: dict[int, Demand]
    open: Demand


def share_out(demand: Demand, drivers: Mapping[int, int], week: WorkingWeek, field: str) -> Attendance:
    """An integer program: the fewest open duties, and then every contract's days in proportion to the demand.

    `drivers` counts them by their days a week. Nobody is at work in a period without duties.
    """
    solver = pywraplp.Solver.CreateSolver("SCIP")
    periods = [(shift, day) for shift, day in product(demand, range(7)) if demand[shift][day]]
    share = {(shift, day): demand[shift][day] / sum(map(sum, demand.values())) for shift, day in periods}
    at_work = {key: solver.IntVar(0, drivers[key[0]], "") for key in product(drivers, periods)}

    def distance(expression: pywraplp.LinearExpr) -> pywraplp.Variable:
        size = solver.NumVar(0, math.inf, "")
        solver.Add(size >= expression)
        solver.Add(size >= -expression)
        return size

    costs = []
    for days, count in drivers.items():
        sizes = [solver.IntVar(0, count, "") for _ in week.teams(demand)]
        solver.Add(solver.Sum(sizes) == count)
        for team, size in zip(week.teams(demand), sizes, strict=True):
            by_day = [solver.Sum(at_work.get((days, (shift, day)), 0) for shift in team) for day in range(7)]
            solver.Add(solver.Sum(by_day) == days * size)
            for working in by_day:
                solver.Add(working <= size)
        for day in WEEKEND if week.least_weekends_off else ():
            working = solver.Sum(at_work.get((days, (shift, day)), 0) for shift in demand)
            solver.Add(working <= count * (1 - week.least_weekends_off) + 1e-9)
        costs += [distance(at_work[days, period] - days * count * share[period]) for period in periods]
    all_days = sum(days * count for days, count in drivers.items())
    for shift, day in periods:
        present, unworked = (
            solver.Sum(at_work[days, (shift, day)] for days in drivers),
            solver.NumVar(0, math.inf, ""),
        )
        solver.Add(present + unworked >= demand[shift][day])
        costs += [OPEN_COST * unworked, SPREAD_COST * distance(present - all_days * share[shift, day])]
    solver.Minimize(solver.Sum(costs))
    solver.SetSolverSpecificParametersAsString(f"limits/nodes = {MOST_NODES}")
    if solver.Solve() not in (solver.OPTIMAL, solver.FEASIBLE):
        raise InvalidInput(field, "a contract has more days than duties run on, or than leave a weekend off")

    def row(days: int, shift: str) -> list[int]:
        return [
            round(at_work[days, (shift, day)].solution_value()) if demand[shift][day] else 0
            for day in range(7)
        ]

    found = {days: {shift: row(days, shift) for shift in demand} for days in drivers}
    unworked = {
        shift: [
            max(0, need - sum(each[shift][day] for each in found.values())) for day, need in enumerate(needs)
        ]
        for shift, needs in demand.items()
    }
    return Attendance(found, unworked)


def short_of_days(attendance: Attendance, demand: Demand, drivers: Mapping[int, int]) -> Iterator[str]:
    if lacking := sum(map(sum, attendance.open.values())):
        days = (
            f"{count} on {name_days((day,))}" + (f" ({shift})" if len(demand) > 1 else "")
            for shift, row in attendance.open.items()
            for day, count in enumerate(row)
            if count
        )
        worked, duties = sum(days * count for days, count in drivers.items()), sum(map(sum, demand.values()))
        yield (
            f"{sum(drivers.values())} drivers work {worked} days a week, "
            f"and leave {lacking} of the {duties} duties open: {', '.join(days)}"
        )


def short_of_qualifications(table: DutyTable, members: Sequence[Member]) -> Iterator[str]:
    """Necessary conditions only: enough qualified drivers for the busiest day, and enough of their days."""
    held = Counter(member.qualifications for member in members for _ in range(member.days))
    heads = Counter(member.qualifications for member in members)
    needed = Counter((duty.needs, day) for duty in table.duties if duty.needs for day in duty.days)
    for needs in sets_needed(needs for needs, _ in needed):
        by_day = [
            sum(count for (own, on), count in needed.items() if on == day and needs <= own)
            for day in range(7)
        ]
        drivers, days = (sum(count for has, count in each.items() if needs <= has) for each in (heads, held))
        what = " and ".join(sorted(needs))
        if drivers < max(by_day):
            busiest = name_days((by_day.index(max(by_day)),))
            yield f"{max(by_day)} duties on {busiest} need {what}, and {drivers} drivers hold it"
        elif days < sum(by_day):
            yield f"{sum(by_day)} duties a week need {what}, and the drivers who hold it work {days} days"
