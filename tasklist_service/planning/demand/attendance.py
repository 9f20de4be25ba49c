"""How many drivers of each contract are at work in each period, for a crew whose size is given."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product

from ortools.linear_solver import pywraplp

from service_kit.errors import InvalidInput
from tasklist_service.planning.days_off.problem import WEEKEND, Demand
from tasklist_service.planning.demand.counting import weekly_total
from tasklist_service.planning.demand.spares import WorkingWeek

# Both costs are relative to that of one contract's having a driver more or fewer than its share of a period.
OPEN_DUTY_COST = 1000
UNEVEN_CREW_COST = 10
MOST_NODES = 2_000

Period = tuple[str, int]


@dataclass(frozen=True)
class Attendance:
    """`at_work` has the drivers in each period, by their days a week. `open` has the duties left over."""

    at_work: dict[int, Demand]
    open: Demand


def share_out(demand: Demand, drivers: Mapping[int, int], week: WorkingWeek, field: str) -> Attendance:
    """Leaves the fewest duties open, and then spreads every contract's days in proportion to the demand.

    `drivers` counts them by their days a week. If their days cannot be placed, the error names `field`.
    """
    program = _Program(demand, drivers, week)
    if not program.solve():
        raise InvalidInput(field, "a contract has more days than duties run on, or than leave a weekend off")
    at_work = {days: program.solution(days) for days in drivers}
    left_open: Demand = {}
    for shift, row in demand.items():
        present = [sum(each[shift][day] for each in at_work.values()) for day in range(7)]
        left_open[shift] = [max(0, need - have) for need, have in zip(row, present, strict=True)]
    return Attendance(at_work, left_open)


class _Program:
    """The integer program. Nobody is at work in a period without duties, so those have no variable."""

    def __init__(self, demand: Demand, drivers: Mapping[int, int], week: WorkingWeek) -> None:
        self._demand = demand
        self._drivers = drivers
        self._week = week
        self._solver = pywraplp.Solver.CreateSolver("SCIP")
        duties = weekly_total(demand)
        self._shares: dict[Period, float] = {
            (shift, day): demand[shift][day] / duties
            for shift, day in product(demand, range(7))
            if demand[shift][day]
        }
        self._at_work = {
            (days, period): self._solver.IntVar(0, drivers[days], "")
            for days, period in product(drivers, self._shares)
        }
        self._costs: list[pywraplp.LinearExpr] = []

    def solve(self) -> bool:
        """Builds and solves the program, and says whether it found a solution."""
        for days in self._drivers:
            self._work_the_contracted_days(days)
            self._keep_weekends_off(days)
            self._price_uneven_contract(days)
        self._price_open_duties_and_uneven_crew()
        solver = self._solver
        solver.Minimize(solver.Sum(self._costs))
        solver.SetSolverSpecificParametersAsString(f"limits/nodes = {MOST_NODES}")
        return solver.Solve() in (solver.OPTIMAL, solver.FEASIBLE)

    def solution(self, days: int) -> Demand:
        """The drivers at work in each period, of those who work this many days a week."""
        at_work = {shift: [0] * 7 for shift in self._demand}
        for shift, day in self._shares:
            at_work[shift][day] = round(self._at_work[days, (shift, day)].solution_value())
        return at_work

    def _work_the_contracted_days(self, days: int) -> None:
        """Puts each driver in one team, for `days` days a week and at most one period a day."""
        solver, count = self._solver, self._drivers[days]
        teams = self._week.teams(self._demand)
        sizes = [solver.IntVar(0, count, "") for _ in teams]
        solver.Add(solver.Sum(sizes) == count)
        for team, size in zip(teams, sizes, strict=True):
            by_day = [self._working(days, team, day) for day in range(7)]
            solver.Add(solver.Sum(by_day) == days * size)
            for working in by_day:
                solver.Add(working <= size)

    def _keep_weekends_off(self, days: int) -> None:
        if self._week.least_weekends_off:
            most = self._drivers[days] * (1 - self._week.least_weekends_off) + 1e-9
            for day in WEEKEND:
                self._solver.Add(self._working(days, self._demand, day) <= most)

    def _price_uneven_contract(self, days: int) -> None:
        working_days = days * self._drivers[days]
        for period, share in self._shares.items():
            self._costs.append(self._absolute(self._at_work[days, period] - working_days * share))

    def _price_open_duties_and_uneven_crew(self) -> None:
        solver = self._solver
        working_days = sum(days * count for days, count in self._drivers.items())
        for (shift, day), share in self._shares.items():
            present = solver.Sum(self._at_work[days, (shift, day)] for days in self._drivers)
            left_open = solver.NumVar(0, math.inf, "")
            solver.Add(present + left_open >= self._demand[shift][day])
            self._costs.append(OPEN_DUTY_COST * left_open)
            self._costs.append(UNEVEN_CREW_COST * self._absolute(present - working_days * share))

    def _working(self, days: int, shifts: Iterable[str], day: int) -> pywraplp.LinearExpr:
        return self._solver.Sum(self._at_work.get((days, (shift, day)), 0) for shift in shifts)

    def _absolute(self, expression: pywraplp.LinearExpr) -> pywraplp.Variable:
        """A variable that, once minimised, is the expression's absolute value."""
        size = self._solver.NumVar(0, math.inf, "")
        self._solver.Add(size >= expression)
        self._solver.Add(size >= -expression)
        return size
