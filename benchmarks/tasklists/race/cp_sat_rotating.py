"""Rotating lists for CP-SAT: the shared roster, and the choice of the cells to free.

`days` frees every working day of one week in each of a few lines. `stretches` frees the same few days in many
lines, which trade them whole, and `two stretches` cuts those days in two. Lines are drawn from those that are
alike in depot and start, with some from anywhere. The weights rise with time as the search's own do.
"""

import threading
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.tasklists.race.arena import Arena
from benchmarks.tasklists.race.cp_sat_part import Part, Pool
from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.filling import Filling, settle_homes
from tasklist_service.engine.grid import NONE

STAGES = 30
FIRST_PROGRESS = 0.4
LAST_STAGE_FROM = 0.9


class RotatingIncumbent:
    kinds = ("days", "stretches", "two stretches")

    def __init__(self, arena: Arena, seed: int) -> None:
        self._objective, self._grid = arena.instance.objective, arena.instance.grid
        self._shift, self._lock = arena.instance.layout.shift, threading.Lock()
        self._stages = [arena.costs(progress) for progress in np.linspace(FIRST_PROGRESS, 1, STAGES + 1)]
        self._stage = 0
        self._adopt(arena.first_filling(seed))

    def held(self) -> Ints:
        return self._filling.activity

    def improve(
        self, kind: str, size: int, progress: float, solver: cp_model.CpSolver, generator: np.random.Generator
    ) -> tuple[float, bool]:
        with self._lock:
            if (stage := min(STAGES, int(STAGES * progress / LAST_STAGE_FROM))) > self._stage:
                self._stage = stage
                self._adopt(self._filling)
            filling, sums, costs = self._filling, self._sums, self._stages[self._stage]
            anchor = self._dear_cell(generator)
        part = Part(self._grid, filling, sums, costs, self._pools(kind, size, anchor, filling, generator))
        status = solver.solve(part.model)
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        return self._take(filling, part.solution(solver)) if found else 0.0, status == cp_model.OPTIMAL

    def _take(self, before: Filling, activity: Ints) -> float:
        """Unless the other core has changed those cells, or has made the change a loss."""
        cells = np.flatnonzero(activity != before.activity)
        with self._lock:
            if not len(cells) or (self._filling.activity[cells] != before.activity[cells]).any():
                return 0.0
            kept, changed = (self._filling, self._sums, self._line_costs), self._filling.copy()
            changed.activity[cells] = activity[cells]
            self._adopt(changed)
            if (gain := kept[2].sum() - self._line_costs.sum()) < 0:
                self._filling, self._sums, self._line_costs = kept
            return max(0.0, gain)

    def _adopt(self, filling: Filling) -> None:
        costs = self._stages[self._stage]
        settle_homes(self._grid, filling)
        self._filling, self._sums = filling, self._objective.sums(filling, costs)
        self._line_costs = self._objective.line_costs(filling, self._sums, costs)

    def _dear_cell(self, generator: np.random.Generator) -> int:
        """A line, and then a working day of it, each drawn in proportion to its cost."""

        def drawn(costs: Floats) -> int:
            return int(generator.choice(len(costs), p=(costs + 1e-3) / (costs + 1e-3).sum()))

        first, days = self._grid.lines[drawn(self._line_costs)].item()
        cells = first + np.flatnonzero(self._shift[first : first + days] != NONE)
        costs, held = self._stages[self._stage], self._filling.activity[cells]
        prices = self._objective.prices(self._filling, self._sums, costs, cells, held)
        return int(cells[drawn(prices - prices.min())])

    def _pools(
        self, kind: str, size: int, anchor: int, filling: Filling, generator: np.random.Generator
    ) -> list[Pool]:
        weeks = self._days(np.arange(anchor % 7, len(self._shift), 7), np.arange(-3, 4))
        first, last = (0, 7) if kind == "days" else self._stretch(weeks[anchor // 7], generator)
        shifts = self._shift[weeks]
        fits = shifts[:, first:last] == shifts[anchor // 7, first:last]
        weeks = weeks[fits[:, 3] if kind == "days" else fits.all(axis=1)]
        distance = np.abs(filling.activity[weeks[:, 3]] - filling.activity[anchor]) + 0.5
        weeks = weeks[np.argsort(distance * generator.exponential(size=len(weeks)) ** 2)]
        if kind == "days":
            columns = [days[self._shift[days] != NONE] for days in weeks[:size].T]
            return [
                cells[self._shift[cells] == shift, None]
                for cells in columns
                for shift in np.unique(self._shift[cells])
            ]
        if kind == "stretches":
            # One to a line while there are lines enough, which leaves a pure assignment.
            firsts = np.unique(self._grid.line_of[weeks[:, 3]], return_index=True)[1]
            weeks = weeks[np.argsort(~np.isin(np.arange(len(weeks)), firsts), kind="stable")]
        cuts = (
            [first, last] if kind == "stretches" else sorted({first, generator.integers(first, last), last})
        )
        return [weeks[:size, start:stop] for start, stop in pairwise(cuts)]

    def _stretch(self, week: Ints, generator: np.random.Generator) -> tuple[int, int]:
        """Working days about the week's middle one."""
        first, last, (back, on) = 3, 4, generator.choice([0, 1, 2, 3, 3, 3], 2)
        while first > 3 - back and self._shift[week[first - 1]] != NONE:
            first -= 1
        while last < 4 + on and self._shift[week[last]] != NONE:
            last += 1
        return first, last

    def _days(self, cells: Ints, offsets: Ints) -> Ints:
        lines = self._grid.lines[self._grid.line_of[cells]]
        first, days = lines["first"][:, None], lines["days"][:, None]
        return first + (cells[:, None] - first + offsets) % days
