"""The targets of a total that is shared out: each line is due its part of what its peers now have."""

from functools import cached_property

import numpy as np

from tasklist_service.engine.compiled import Floats
from tasklist_service.engine.filling import Filling
from tasklist_service.engine.grid import NONE, Grid, cells_of, lay_lines
from tasklist_service.rules.frame import Numbers
from tasklist_service.rules.shapes import Scope, Total


class Shares:
    """The shares of one filling. `contracts` is by line, and numbers the different weekly targets."""

    def __init__(self, grid: Grid, filling: Filling, contracts: Numbers) -> None:
        self._grid, self._filling, self._contracts = grid, filling, contracts
        self._is_duty = grid.activities["duty"] != NONE

    def of(self, total: Total) -> Floats:
        """The target of each line in the total's scope, in proportion to its duties there."""
        peers = self._peers[total.scope.lines_among(len(self._peers))]
        duties = self._duties if total.scope.is_everywhere else self._by_line(self._is_duty, total.scope)
        parts = duties / np.bincount(peers, duties).clip(1)[peers]
        return np.asarray(parts * np.bincount(peers, self._by_line(total.values, total.scope))[peers])

    @cached_property
    def _peers(self) -> Numbers:
        """By line, a number that it shares with the lines of its depot, role and weekly target."""
        labels = np.c_[self._grid.sites["depot"][self._filling.home], self._filling.role, self._contracts]
        return np.unique(np.ravel_multi_index(labels.T, labels.max(axis=0) + 1), return_inverse=True)[1]

    @cached_property
    def _duties(self) -> Numbers:
        return self._by_line(self._is_duty, Scope())

    def _by_line(self, values: Numbers, scope: Scope) -> Numbers:
        """For each line in scope, the sum of `values` over its days in scope."""
        grid, held = self._grid, self._filling.activity
        if scope.is_everywhere:
            return np.add.reduceat(values[held], grid.lines["first"], dtype=np.int64)
        lines = scope.lines_among(len(grid.lines))
        own, line_of = lay_lines(grid.lines["days"][lines])
        days = np.arange(len(line_of)) - own["first"][line_of]
        counted = values[held[cells_of(grid, lines)]] * scope.day_flags(own["days"].max())[days]
        return np.add.reduceat(counted, own["first"], dtype=np.int64)
