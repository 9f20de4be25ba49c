"""Lower bounds on the total deviation of fixed lists, in minutes a week, from the lists' main duties.

With P the hours over the target and N those under it, P = N, so the deviation P + N is twice a bound on
either. All drivers must have one target. `holders` has, for each period type, the most lists that can share
a duty.
"""

import numpy as np
from ortools.linear_solver import pywraplp

from tasklist_service.engine.compiled import Ints
from tasklist_service.search.fixed.lists.table import ListTable, count_entries

MOST_SHARES = 8_000
MILLISECONDS = 500


def main_duty_bound(table: ListTable, repeatable: Ints, holders: np.ndarray, lists: int) -> float:
    """A bound for rosters with at least so many lists, each of which is tied to its main duty."""
    least, most = table.periods["shortest"], table.periods["longest"]
    mains = np.zeros(len(table.days), np.int64)
    mains[table.drivers["subcycle"]] = table.drivers["main"]
    gaps = []
    for period in np.unique(mains):
        slots = table.slots[table.periods["first"][period] : table.periods["stop"][period]]
        days, joints = table.days[mains == period], table.joints[mains == period]
        overnight = (joints["earlier"] == period) & (joints["later"] == period) & (joints["days_apart"] == 1)
        barred = np.outer(overnight.any(axis=1), repeatable[slots["activity"]] < 0)
        # By subcycle and main duty, with the shortest and with the longest duties of every other type.
        shortest = (days @ least)[:, None] + np.outer(days[:, period], slots["paid"] - least[period])
        longest = (days @ most)[:, None] + np.outer(days[:, period], slots["paid"] - most[period])
        over, under = (shortest - table.target).clip(0), (table.target - longest).clip(0)
        best = np.where(barred, np.inf, [over, under, over + under]).min(axis=1)
        gaps.append(np.repeat(best, min(holders[period], table.clashes.shape[1]), axis=1))
    smallest = np.sort(np.concatenate(gaps, axis=1), axis=1)[:, :lists]
    over, under, either = np.where(np.isfinite(smallest), smallest, 0).sum(axis=1)
    return float(max(2 * over, 2 * under, either))


def relaxation_bound(table: ListTable, holders: np.ndarray, entries: Ints) -> float:
    """A tighter bound, for rosters as good as `entries` in lists, floating and borrowed entries.

    It is the linear relaxation of choosing the lists. y[x, u] counts the drivers of subcycle u with main duty
    x. Each takes shares z of the duties of every other period type, or floats, within the duties' capacity.
    P and N are summed over these lists alone. The bound is 0 where the program would be too large.
    """
    sizes = table.periods["stop"] - table.periods["first"]
    mains = dict(zip(table.drivers["subcycle"].tolist(), table.drivers["main"].tolist(), strict=True))
    if sum(sizes[main] * (sizes.sum() - sizes[main] + 1) for main in mains.values()) > MOST_SHARES:
        return 0.0
    program = _Program(table, holders)
    for subcycle, main in mains.items():
        program.add_subcycle(subcycle, main)
    return program.solve(*count_entries(table, entries))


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
