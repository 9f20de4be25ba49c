"""The constructive phase: one more list for a subset, from the duties that are left."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Ints
from tasklist_service.search.fixed.lists.table import FLOATS, ListTable
from tasklist_service.search.fixed.plain.subsets import PlainSubset
from tasklist_service.search.fixed.plain.table import Column, draw, restricted_candidates

# How short of duties a starting week is in a period type. Only the least short ones stay in the table.
AMPLE, RUN_OUT, NONE_LEFT = 0, 1, 1000


class Construction:
    def __init__(self, table: ListTable, entries: Ints, horizon: int, subsets: Sequence[PlainSubset]) -> None:
        self._table, self._entries, self._horizon, self._subsets = table, entries, horizon, subsets
        self._periods = np.rint(table.days * horizon).astype(np.int64)
        # d: whether a slot is open to a start, that is, held by nobody with whom it clashes.
        self._open = np.ones((table.clashes.shape[1], len(table.slots)), np.bool_)
        for driver, period in np.argwhere(entries != FLOATS):
            self._close(driver, period)

    def add_list(self, place: int, size: int, generator: np.random.Generator) -> bool:
        """Add a list to the subset at that place in the order; False if no more is possible."""
        subset, drivers = self._subsets[place], self._table.drivers
        rows = generator.permutation(subset.slots[subset.main])
        columns = self._columns(place, rows, generator)
        if not columns:
            return False
        paid = self._table.slots["paid"]
        starts = [drivers["start"][column.driver] for column in columns]
        periods = [int(self._periods[drivers["subcycle"][column.driver], subset.main]) for column in columns]

        def closest(row: int, column: int) -> tuple[float, int]:
            if not self._open[starts[column], row]:
                return math.inf, 0
            return columns[column].closest(periods[column] * int(paid[row]) // columns[column].grain)

        rows = rows[self._open[np.ix_(starts, rows)].any(axis=0)]
        candidates = restricted_candidates(rows.tolist(), len(columns), lambda *at: closest(*at)[0], size)
        chosen = draw(candidates, generator)
        column = columns[chosen.column]
        slots = {subset.main: chosen.row, **column.slots(closest(chosen.row, chosen.column)[1])}
        for period, slot in slots.items():
            self._entries[column.driver, period] = slot
            self._close(column.driver, period)
        return True

    def _close(self, driver: int, period: int) -> None:
        if (slot := self._entries[driver, period]) != FLOATS:
            self._open[self._table.clashes[period, self._table.drivers["start"][driver]], slot] = False

    def _columns(self, place: int, rows: NDArray[np.int32], generator: np.random.Generator) -> list[Column]:
        drivers, main = self._table.drivers, self._subsets[place].main
        idle = np.flatnonzero((drivers["main"] == main) & (self._entries[:, main] == FLOATS))
        starts, firsts = np.unique(drivers["start"][idle], return_index=True)
        usable = generator.permutation(idle[firsts][self._open[np.ix_(starts, rows)].any(axis=1)])
        columns = [self._column(place, driver) for driver in usable]
        least = min((shortage for shortage, _ in columns), default=AMPLE)
        return [column for shortage, column in columns if shortage == least]

    def _column(self, place: int, driver: int) -> tuple[int, Column]:
        table = self._table
        periods = self._periods[table.drivers["subcycle"][driver]]
        grain = int(np.gcd.reduce(periods))
        shortage, choices = AMPLE, {}
        for period in np.flatnonzero(periods).tolist():
            if period != self._subsets[place].main:
                short, slots = self._supply(place, table.drivers["start"][driver], period)
                every = table.slots["paid"][table.periods["first"][period] : table.periods["stop"][period]]
                paid = table.slots["paid"][slots] if len(slots) else [round(every.mean())]
                minutes = (periods[period] // grain * np.asarray(paid)).tolist()
                choices[period] = dict(zip(minutes, slots.tolist() or [FLOATS], strict=True))
                shortage += short
        return shortage, Column(driver, choices, table.target * self._horizon / grain, grain)

    def _supply(self, place: int, start: int, period: int) -> tuple[int, Ints]:
        """The subset's own open slots; or else those that earlier subsets left over; or else anyone's."""
        own = self._subsets[place].slots[period]
        if len(slots := own[self._open[start, own]]):
            return AMPLE, slots
        for lenders in filter(None, (self._subsets[:place], self._subsets)):
            lent = np.concatenate([lender.slots[period] for lender in lenders])
            if len(slots := lent[self._open[start, lent]]):
                return (RUN_OUT if len(own) else AMPLE), slots
        return NONE_LEFT, slots
