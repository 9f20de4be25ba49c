"""All the shapes of one problem, tabulated once, and weighed anew for each round."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.costs import LINE_CLASS, TOTAL, Costs, JointCosts, Sums
from tasklist_service.engine.filling import Filling
from tasklist_service.engine.grid import Grid, lay_lines, numbered
from tasklist_service.engine.pricing.lines import add_up, price_changes
from tasklist_service.engine.stages import Stage, priced
from tasklist_service.engine.tables.common import (
    permit_tables,
    rest_tables,
    start_tables,
    week_tables,
    weighed,
)
from tasklist_service.engine.tables.scans import ScanTables, is_scanned
from tasklist_service.engine.tables.shares import Shares
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import (
    DutyJoint,
    Home,
    Permit,
    Priority,
    RestJoint,
    Shape,
    StartJoint,
    Total,
    Week,
)

S = TypeVar("S")


@dataclass(frozen=True)
class Weights:
    """A priority that is left out costs nothing. With `counting`, each breach of a rule costs its weight."""

    of: Mapping[Priority, float]
    away: tuple[float, float, float] = (1.0, 1.0, 1.0)  # by role: a factor on Home shapes
    keep: tuple[float, float, float] = (0.0, 0.0, 0.0)  # this and the next two are as in Costs
    disturb: float = 0.0
    prices: Floats | float = 0.0
    counting: bool = False

    def __call__(self, priority: Priority) -> float:
        return float(self.of.get(priority, 0))


class Objective:
    """The cost of any filling of one grid.

    Without `shifts_move`, no move changes a shift or a day off, and the shapes that see nothing else are left
    out, as `stages` says.
    """

    def __init__(
        self, grid: Grid, frame: Frame, shapes: Iterable[Shape], week_start: int, shifts_move: bool
    ) -> None:
        every = priced(Stage.GRID if shifts_move else Stage.GRID_ON_GIVEN_SHIFTS, shapes, frame)

        def common(kind: type[S]) -> list[S]:
            return [shape for shape in every if isinstance(shape, kind) and not is_scanned(shape)]

        profiles = numbered(frame.profiles)
        self.grid, self.week_start = grid, week_start
        self.rest, self._least_rest, self.reach = rest_tables(grid, common(RestJoint))
        self.start = start_tables(grid, common(StartJoint))
        self.week = week_tables(grid, common(Week), list(profiles))
        self.permits, line_classes, activity_classes = permit_tables(grid, common(Permit))
        self.changes, self.homes = common(DutyJoint), common(Home)
        self.totals = [total for total in common(Total) if total.values.any()]
        self.scans = ScanTables(grid, frame, filter(is_scanned, every), week_start)
        self._classes = np.zeros(len(grid.lines), LINE_CLASS)
        self._classes["profile"] = [profiles[profile] for profile in frame.profiles]
        self._classes["permit"] = line_classes
        self._classes["first_scan"], self._classes["stop_scan"] = self.scans.ranges.T
        values = [total.values for total in self.totals]
        self._values = np.column_stack([*values, activity_classes]).astype(np.int32)
        weekly_targets = [profile.weekly_target for profile in frame.profiles]
        self._contracts = np.unique(weekly_targets, return_inverse=True)[1]
        self._settled_targets: Floats | None = None

    def joint_costs(self, weights: Weights) -> JointCosts:
        rest, start = (weighed(tables, weights, weights.counting) for tables in (self.rest, self.start))
        change = sum(weights(shape.priority) * shape.cost for shape in self.changes)
        return JointCosts(rest, self._least_rest, start, float(change), self.reach)

    def permit_costs(self, weights: Weights) -> Floats:
        return weighed(self.permits, weights, weights.counting)

    def costs(self, weights: Weights) -> Costs:
        away = sum(weights(shape.priority) * shape.cost for shape in self.homes)
        totals = [
            (weights(each.priority) * each.cost, weights(each.priority) * each.square_cost, each.curved_up_to)
            for each in self.totals
        ]
        return Costs(
            joints=self.joint_costs(weights),
            scans=self.scans.costs(weights, weights.counting),
            classes=self._classes,
            permits=self.permit_costs(weights),
            week=weighed(self.week, weights, weights.counting),
            week_start=self.week_start,
            totals=np.array(totals, TOTAL),
            values=self._values,
            prices=np.zeros(len(self.grid.sites)) + weights.prices,
            away=_three_floats(weights.away, away),
            away_factors=_three_floats(weights.away),
            keep=_three_floats(weights.keep),
            disturb=float(weights.disturb),
        )

    @cached_property
    def rules(self) -> Costs:
        """Costs under which a filling costs the number of its breaches."""
        return self.costs(Weights({Priority.PATTERN: 1, Priority.RULE: 1}, counting=True))

    def targets(self, filling: Filling) -> Floats:
        """Each line's targets, as [line, column]: first of `totals`, and then of the totals with a scope.

        Shares are settled here: a line's target is its part of what its peers now have.
        """
        if self._settled_targets is not None:
            return self._settled_targets
        lines, common = len(self.grid.lines), len(self.totals)
        columns = [*enumerate(self.totals), *((common + at, total) for at, total in self.scans.totals)]
        targets = np.zeros((lines, 1 + max((column for column, _ in columns), default=-1)))
        shares = Shares(self.grid, filling, self._contracts)
        for column, total in columns:
            own = total.scope.lines_among(lines)
            if total.targets is None:
                targets[own, column] = shares.of(total)
            else:
                targets[own, column] = np.broadcast_to(total.targets, lines)[own]
        return targets

    def sums(self, filling: Filling, costs: Costs) -> Sums:
        lines, weeks = len(self.grid.lines), len(self.grid.line_of) // 7
        common, scoped = np.hsplit(self.targets(filling), [len(self.totals)])
        sums = Sums(
            excess=np.ascontiguousarray(-common),
            week_paid=np.zeros(weeks, np.int32),
            lost=np.zeros(lines, np.int32),
            scan_cost=np.zeros((lines, 2)),
            scoped_targets=scoped.copy(),
        )
        add_up(self.grid, filling, sums, costs)
        return sums

    def of_lines(self, lines: Ints, targets: Floats) -> Self:
        """The same costs on a grid of some lines alone, which keep these targets."""
        part = copy(self)
        part.grid = Grid(self.grid.activities, self.grid.sites, *lay_lines(self.grid.lines["days"][lines]))
        part._settled_targets = targets
        part._classes, part._contracts = self._classes[lines], self._contracts[lines]
        part.rules = self.rules._replace(classes=part._classes)
        return part

    def line_costs(self, filling: Filling, sums: Sums, costs: Costs) -> Floats:
        firsts, days = self.grid.lines["first"], self.grid.lines["days"]
        return self.prices(filling, sums, costs, firsts, filling.activity[firsts], days)

    def cost(self, filling: Filling, weights: Weights) -> float:
        costs = self.costs(weights)
        return float(self.line_costs(filling, self.sums(filling, costs), costs).sum())

    def prices(
        self,
        filling: Filling,
        sums: Sums,
        costs: Costs,
        cells: NDArray[np.integer],
        activities: NDArray[np.integer],
        days: NDArray[np.integer] | int = 1,
    ) -> Floats:
        """For each cell, all the cost that depends on it and the `days` from it, if it held the activity."""
        cells, activities, lengths = np.broadcast_arrays(cells, activities, days)
        prices = np.zeros(cells.size)
        flat_cells, flat_lengths = (each.astype(np.int64).ravel() for each in (cells, lengths))
        price_changes(
            self.grid,
            filling,
            sums,
            costs,
            flat_cells,
            flat_lengths,
            activities.astype(np.int32).ravel(),
            prices,
        )
        return prices.reshape(cells.shape)

    def breaches(self, filling: Filling, sums: Sums, among: NDArray[np.integer]) -> Ints:
        """Those of some cells that take part in a breach of a hard rule."""
        cells = among[self.line_costs(filling, sums, self.rules)[self.grid.line_of[among]] > 0]
        broken = self.prices(filling, sums, self.rules, cells, filling.activity[cells]) > 0
        return np.array(cells[broken], np.int32)


def _three_floats(figures: tuple[float, float, float], factor: float = 1.0) -> tuple[float, float, float]:
    """With a whole number among them, numba would compile every kernel again."""
    return float(factor * figures[0]), float(factor * figures[1]), float(factor * figures[2])
