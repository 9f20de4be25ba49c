"""All the shapes of one problem, tabulated once, and weighed anew for each round."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.costs import GAP, LINE_CLASS, TOTAL, WINDOW, Costs, JointCosts, Sums, WindowCosts
from tasklist_service.engine.filling import Filling
from tasklist_service.engine.grid import NONE, Grid, lay_lines, numbered
from tasklist_service.engine.lines import add_up, price_changes
from tasklist_service.engine.tables import (
    permit_tables,
    rest_tables,
    start_tables,
    week_tables,
    weighed,
    window_table,
)
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import (
    DutyJoint,
    Gap,
    Home,
    Permit,
    Priority,
    RestJoint,
    Shape,
    StartJoint,
    Total,
    Week,
    Window,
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
    """Without `shifts_move`, the shapes that only a change of shifts or days off can alter are left out."""

    def __init__(
        self, grid: Grid, frame: Frame, shapes: Iterable[Shape], week_start: int, shifts_move: bool
    ) -> None:
        every = list(shapes)

        def those(kind: type[S]) -> list[S]:
            return [shape for shape in every if isinstance(shape, kind)]

        profiles = numbered(frame.profiles)
        self.grid, self.week_start = grid, week_start
        self.rest, self._least_rest, self.reach = rest_tables(grid, those(RestJoint))
        self.start = start_tables(grid, those(StartJoint))
        self.week = week_tables(grid, those(Week), list(profiles))
        self.permits, line_classes, activity_classes = permit_tables(grid, those(Permit))
        windows = (window_table(grid, shape, list(profiles)) for shape in those(Window))
        self.windows = [
            each for each in windows if each.curves.any() and (shifts_move or not each.record["of_shifts"])
        ]
        self.gaps, self.changes, self.homes = those(Gap), those(DutyJoint), those(Home)
        self.totals = [total for total in those(Total) if total.values.any()]
        self._classes = np.zeros(len(grid.lines), LINE_CLASS)
        self._classes["profile"] = [profiles[profile] for profile in frame.profiles]
        self._classes["permit"] = line_classes
        self._values = np.column_stack([*(total.values for total in self.totals), activity_classes]).astype(
            np.int32
        )
        self._contracts = np.unique(
            [profile.weekly_target for profile in frame.profiles], return_inverse=True
        )[1]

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
            windows=self._window_costs(weights),
            classes=self._classes,
            permits=self.permit_costs(weights),
            week=weighed(self.week, weights, weights.counting),
            week_start=self.week_start,
            totals=np.array(totals, TOTAL),
            values=self._values,
            prices=np.zeros(len(self.grid.sites)) + weights.prices,
            away=(
                float(away * weights.away[0]),
                float(away * weights.away[1]),
                float(away * weights.away[2]),
            ),
            keep=(float(weights.keep[0]), float(weights.keep[1]), float(weights.keep[2])),
            disturb=float(weights.disturb),
        )

    def _window_costs(self, weights: Weights) -> WindowCosts:
        records, values, curves, _, _ = self._unweighted_windows
        records = records.copy()
        records["weight"] = [weights(each.priority) for each in self.windows]
        gaps = np.array([(weights(gap.priority), gap.least, gap.within, gap.days) for gap in self.gaps], GAP)
        curves = (curves > 0).astype(float) if weights.counting else curves
        return WindowCosts(records, values, curves, gaps, float(not weights.counting))

    @cached_property
    def _unweighted_windows(self) -> WindowCosts:
        records = np.concatenate([np.zeros(0, WINDOW), *(each.record for each in self.windows)])
        sizes = np.array([each.curves.size for each in self.windows], np.int64)
        records["curve"] = np.cumsum(sizes) - sizes
        values = np.array([each.values for each in self.windows], np.int32).reshape(
            -1, len(self.grid.activities)
        )
        curves = np.concatenate([np.zeros(0), *(each.curves.ravel() for each in self.windows)])
        return WindowCosts(records, values, curves, np.zeros(0, GAP), 1.0)

    @cached_property
    def rules(self) -> Costs:
        """Costs under which a filling costs the number of its breaches."""
        return self.costs(Weights({Priority.PATTERN: 1, Priority.RULE: 1}, counting=True))

    def targets(self, filling: Filling) -> Floats:
        """[line, total]. Shares are settled here: a line's target is its part of what its peers now have."""
        grid, targets = self.grid, np.zeros((len(self.grid.lines), len(self.totals)))
        if any(total.targets is None for total in self.totals):
            duties = self._by_line(grid.activities["duty"] != NONE, filling)
            labels = np.c_[grid.sites["depot"][filling.home], filling.role, self._contracts]
            peers = np.unique(np.ravel_multi_index(labels.T, labels.max(axis=0) + 1), return_inverse=True)[1]
            parts = duties / np.bincount(peers, duties).clip(1)[peers]
        for number, total in enumerate(self.totals):
            if total.targets is None:
                targets[:, number] = parts * np.bincount(peers, self._by_line(total.values, filling))[peers]
            else:
                targets[:, number] = total.targets
        return targets

    def _by_line(self, values: NDArray[np.generic], filling: Filling) -> Ints:
        return np.array(np.add.reduceat(values[filling.activity], self.grid.lines["first"], dtype=np.int64))

    def sums(self, filling: Filling, costs: Costs) -> Sums:
        lines, weeks = len(self.grid.lines), len(self.grid.line_of) // 7
        sums = Sums(
            -self.targets(filling), np.zeros(weeks, np.int32), np.zeros(lines, np.int32), np.zeros((lines, 2))
        )
        add_up(self.grid, filling, sums, costs)
        return sums

    def of_lines(self, lines: Ints, targets: Floats) -> Self:
        """The same costs on a grid of some lines alone, which keep these targets."""
        part = copy(self)
        part.grid = Grid(self.grid.activities, self.grid.sites, *lay_lines(self.grid.lines["days"][lines]))
        part.totals = [replace(total, targets=own) for total, own in zip(self.totals, targets.T, strict=True)]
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
