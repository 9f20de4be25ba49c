"""The local search: two lists of a subset swap their duties of one period type, if that lowers their cost."""

import numpy as np

from tasklist_service.engine.compiled import Ints
from tasklist_service.search.fixed.lists.table import FLOATS, ListTable


def deviations(table: ListTable, entries: Ints, drivers: Ints) -> np.ndarray:
    """Minutes a week over the target, with a floating entry at the mean of its period type."""
    means = [table.slots["paid"][period["first"] : period["stop"]].mean() for period in table.periods]
    paid = np.where(entries[drivers] == FLOATS, means, table.slots["paid"][entries[drivers]])
    return np.asarray((paid * table.days[table.drivers["subcycle"][drivers]]).sum(axis=1) - table.target)


def improve(table: ListTable, entries: Ints, drivers: Ints, place: int) -> bool:
    """Make the first swap that helps between the list at `place` among `drivers` and any other of them."""
    off, driver = deviations(table, entries, drivers), drivers[place]
    for period in range(len(table.periods)):
        slots, days = entries[drivers, period], table.days[table.drivers["subcycle"][drivers], period]
        gain = table.slots["paid"][slots] - table.slots["paid"][slots[place]]
        after = np.abs(off[place] + days[place] * gain) + np.abs(off - days * gain)
        helps = (after < abs(off[place]) + np.abs(off) - 1e-9) & (slots != FLOATS) & (slots[place] != FLOATS)
        for other in drivers[helps]:
            pairs = (driver, other), (other, driver)
            if all(_may_take(table, entries, period, taker, giver) for taker, giver in pairs):
                entries[[driver, other], period] = entries[[other, driver], period]
                return True
    return False


def _may_take(table: ListTable, entries: Ints, period: int, taker: int, giver: int) -> bool:
    sharers = entries[:, period] == entries[giver, period]
    sharers[giver] = False
    starts = table.drivers["start"]
    return not table.clashes[period, starts[taker], starts[sharers]].any()
