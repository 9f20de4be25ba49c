"""A tighter bound for small fixed-list problems, from the linear relaxation of choosing the lists.

y[x, u] is how many drivers of subcycle u hold main duty x. Each takes shares z of the duties of every other
period type, or floats, within the duties' capacity and the roster's own counts of floating and borrowed
entries. The hours over the target, P, and under it, N, are summed over these lists alone.
"""

import numpy as np
from ortools.linear_solver import pywraplp

from tasklist_service.engine.compiled import Ints
from tasklist_service.search.fixed.table import ListTable, count_entries

MOST_SHARES = 8_000
MILLISECONDS = 500


def relaxation_bound(table: ListTable, holders: np.ndarray, entries: Ints) -> float:
    """In minutes a week, for rosters as good as `entries` in lists, floating and borrowed entries.

    `holders` is e_i. The bound is 0 where the program would be too large to solve at once.
    """
    sizes = table.periods["stop"] - table.periods["first"]
    mains = dict(zip(table.drivers["subcycle"].tolist(), table.drivers["main"].tolist(), strict=True))
    if sum(sizes[main] * (sizes.sum() - sizes[main] + 1) for main in mains.values()) > MOST_SHARES:
        return 0.0
    program = _Program(table, holders)
    for subcycle, main in mains.items():
        program.add_subcycle(subcycle, main)
    lists, floating, borrowed = count_entries(table, entries)
    return program.solve(int(lists.sum()), floating, borrowed)


class _Program:
    """Each variable is made with its coefficients in the rows that it belongs to."""

    def __init__(self, table: ListTable, holders: np.ndarray) -> None:
        self._table, self._holders, self._target = table, holders, table.target
        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        self._lists, self._floating, self._borrowed = (solver.Constraint() for _ in range(3))
        self._capacity = [solver.Constraint(0, 1) for _ in table.slots]
        # The deviation P + N is 2P, and 2N.
        self._over, self._under, self._both = (solver.Constraint(0, np.inf) for _ in range(3))
        deviation = self._variable((self._over, 1), (self._under, 1), (self._both, 1))
        solver.Minimize(deviation)

    def add_subcycle(self, subcycle: int, main: int) -> None:
        table, solver = self._table, self._solver
        own = table.drivers["subcycle"] == subcycle
        seats, days = solver.Constraint(0, int(own.sum())), table.days[subcycle]
        # A driver who clashes with everyone has a duty alone; any other with at most e_i - 1 more.
        alone = table.clashes[:, table.drivers["start"][own]].all(axis=(1, 2))
        room = np.where(alone, 1.0, 1 / self._holders)
        for slot in range(table.periods[main]["first"], table.periods[main]["stop"]):
            # P >= the least hours less the target, and N >= the target less the most.
            least, most = solver.Constraint(0, np.inf), solver.Constraint(0, np.inf)
            self._variable((least, 1), (self._over, -2), (self._both, -1))
            self._variable((most, 1), (self._under, -2), (self._both, -1))
            entries = {period: solver.Constraint(0, 0) for period in np.flatnonzero(days) if period != main}
            off = days[main] * table.slots["paid"][slot] - self._target
            held = (
                (self._lists, 1),
                (seats, 1),
                (self._capacity[slot], room[main]),
                (least, -off),
                (most, off),
            )
            self._variable(*held, *((entry, -1) for entry in entries.values()))
            home = table.slots["subset"][slot]
            for period, entry in entries.items():
                first, stop, end, *_ = table.periods[period].tolist()
                hours = days[period] * table.slots["paid"][first:end]
                floats = (self._floating, 1), (self._borrowed, not table.offered[home, period])
                self._variable((entry, 1), (least, -hours.min()), (most, hours.max()), *floats)
                for other, paid in zip(range(first, stop), hours, strict=False):
                    whole = (
                        (self._capacity[other], room[period]),
                        (self._borrowed, table.slots["subset"][other] != home),
                    )
                    self._variable((entry, 1), (least, -paid), (most, paid), *whole)

    def solve(self, lists: int, floating: int, borrowed: int) -> float:
        self._lists.SetBounds(lists, lists)
        self._floating.SetBounds(0, floating)
        self._borrowed.SetBounds(0, borrowed)
        self._solver.SetTimeLimit(MILLISECONDS)
        if self._solver.Solve() != pywraplp.Solver.OPTIMAL:
            return 0.0
        return float(self._solver.Objective().Value() * (1 - 1e-9))

    def _variable(self, *coefficients: tuple[pywraplp.Constraint, float]) -> pywraplp.Variable:
        variable = self._solver.NumVar(0, np.inf, "")
        for row, coefficient in coefficients:
            row.SetCoefficient(variable, float(coefficient))
        return variable
