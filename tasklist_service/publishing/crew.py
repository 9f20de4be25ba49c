"""Duties and drivers as arrays. A cell is a duty's position in the table, IDLE or OFF."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from tasklist_service.cancellation import Signal, stop_if
from tasklist_service.model import duties as model
from tasklist_service.model.duties import DutyTable, WorkRules
from tasklist_service.model.roster import Driver, Kind, Roster

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Both are negative, so that they index the two neutral entries at the end of every array of duties.
IDLE, OFF = -2, -1
NO_GROUP = -1


class Duties:
    def __init__(self, table: DutyTable, rules: WorkRules) -> None:
        duties = table.duties
        self.ids = np.array([*(duty.id for duty in duties), model.RESERVE, model.OFF], dtype=object)
        self.paid = _padded((duty.paid for duty in duties), 0)
        self.timed = _padded((duty.start is not None for duty in duties), 0) > 0
        self.start = _padded((duty.start or 0 for duty in duties), 0)
        self.end = _padded((duty.end or 0 for duty in duties), 0)
        self.depot = _groups(duty.depot for duty in duties)
        self.shift = _groups(duty.shift for duty in duties)
        self.subset = _groups(duty.subset for duty in duties)
        self.cells = [
            {duty.id: cell for cell, duty in enumerate(duties) if day in duty.days} for day in range(7)
        ]
        self.on_day = [np.array([*cells.values()], dtype=np.int64) for cells in self.cells]
        # Days of the week with the same duties share a number.
        self.day_class = [self.cells.index(cells) for cells in self.cells]

    def encode(self, driver: Driver) -> list[int]:
        return [
            OFF if name == model.OFF else self.cells[day % 7].get(name, IDLE)
            for day, name in enumerate(driver.days)
        ]


class Crew:
    """What the repeating roster says about each driver."""

    def __init__(self, roster: Roster, duties: Duties, cancelled: Signal) -> None:
        self.cycles: list[Ints] = []
        self.floats: list[Flags] = []
        self.home = np.full(len(roster.drivers), NO_GROUP)
        self.is_relief = np.array([driver.kind is Kind.RELIEF for driver in roster.drivers])
        self._depots = int(duties.depot.max()) + 1
        visits = []
        for position, driver in enumerate(roster.drivers):
            stop_if(cancelled)
            cycle = np.array(duties.encode(driver))
            worked = cycle[cycle >= 0]
            self.cycles.append(cycle)
            self.floats.append(_floating_days(driver.kind, cycle, duties))
            visits += [position * self._depots + depot for depot in set(duties.depot[worked].tolist())]
            if len(worked):
                self.home[position] = Counter(duties.subset[worked].tolist()).most_common(1)[0][0]
        self._visits = np.sort([*visits, len(roster.drivers) * self._depots])

    def knows(self, drivers: Ints, depots: Ints) -> Flags:
        """For each driver and each depot, whether the roster ever sends the driver there."""
        distinct, columns = np.unique(depots, return_inverse=True)
        visits = drivers[:, None] * self._depots + distinct
        known: Flags = self._visits[np.searchsorted(self._visits, visits)] == visits
        return known[:, columns]


def _floating_days(kind: Kind, cycle: Ints, duties: Duties) -> Flags:
    """The days on which a driver has no duty of their own."""
    if kind is not Kind.FIXED:
        return np.where(cycle == OFF, False, kind is Kind.RELIEF)
    period_types = list(zip(duties.day_class * (len(cycle) // 7), duties.shift[cycle].tolist(), strict=True))
    held = defaultdict(set)
    for period_type, cell in zip(period_types, cycle.tolist(), strict=True):
        held[period_type].add(cell)
    varies = np.array([len(held[period_type]) > 1 for period_type in period_types])
    return np.where(cycle >= 0, varies, cycle == IDLE)


def _padded(values: Iterable[int], neutral: int) -> Ints:
    return np.array([*values, neutral, neutral], dtype=np.int64)


def _groups(names: Iterable[str]) -> Ints:
    numbers: dict[str, int] = {}
    return _padded((numbers.setdefault(name, len(numbers)) for name in names), NO_GROUP)
