"""A roster as flat arrays, one cell for each day of each driver's own cycle."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tasklist_service.model.duties import OFF, RESERVE, DutyTable
from tasklist_service.model.roster import Roster

Ints = NDArray[np.int64]
DAY_OFF, ON_RESERVE, UNKNOWN = -1, -2, -3


@dataclass(frozen=True)
class Cells:
    table: DutyTable
    roster: Roster
    reserve_paid: int = 0

    @cached_property
    def lengths(self) -> Ints:
        return np.array([len(driver.days) for driver in self.roster.drivers])

    @cached_property
    def firsts(self) -> Ints:
        """Each driver's first cell, which is a Monday, so that `cell % 7` is the day of the week."""
        return np.cumsum(self.lengths) - self.lengths

    @cached_property
    def repeats(self) -> Ints:
        """How often each driver's cycle fits into the horizon."""
        return 7 * self.roster.horizon // self.lengths

    @cached_property
    def driver(self) -> Ints:
        return np.repeat(np.arange(len(self.lengths)), self.lengths)

    @cached_property
    def duty(self) -> Ints:
        """Each cell's place in the table, or DAY_OFF, ON_RESERVE or UNKNOWN."""
        places = [{OFF: DAY_OFF, RESERVE: ON_RESERVE} for _ in range(7)]
        for place, duty in enumerate(self.table.duties):
            for day in duty.days:
                places[day][duty.id] = place
        days = [
            [places[day].get(cell, UNKNOWN) for driver in self.roster.drivers for cell in driver.days[day::7]]
            for day in range(7)
        ]
        return np.array(days).T.ravel()

    @cached_property
    def paid(self) -> Ints:
        of_duties = self.spread((duty.paid for duty in self.table.duties), 0)
        return np.where(self.duty == ON_RESERVE, self.reserve_paid, of_duties)

    def spread(self, values: Iterable[int], otherwise: int) -> Ints:
        """A value for each duty, laid on the cells; `otherwise` where a cell has no duty."""
        return np.array([*values, otherwise, otherwise, otherwise])[self.duty]

    def labelled(self, labels: Iterable[str]) -> tuple[list[str], Ints]:
        """The distinct labels of the duties, and each cell's place among them, or -1."""
        places: dict[str, int] = {}
        cells = self.spread([places.setdefault(label, len(places)) for label in labels], -1)
        return list(places), cells

    def per_driver(self, values: Ints | NDArray[np.bool_]) -> Ints:
        """Each driver's sum over the horizon."""
        sums: Ints = np.add.reduceat(values.astype(np.int64), self.firsts)
        return sums * self.repeats
