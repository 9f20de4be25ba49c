"""Moves on fixed lists. Each is made at once and logged, so that it can be priced and then taken back.

No move lets two drivers who clash hold one slot.
"""

from typing import NamedTuple

import numpy as np

from tasklist_service.engine.compiled import Ints, Random, below, near, step
from tasklist_service.search.fixed.lists.table import FLOATS, ListTable

NOBODY = -1


class Holdings(NamedTuple):
    """Who holds which slot, with a log from which a move is undone."""

    entries: Ints
    first_holder: Ints  # by slot; with `next_holder`, a linked list of the drivers who share it
    next_holder: Ints  # [driver, type]
    log: Ints  # rows of (driver, type, former slot)
    logged: Ints  # one number: the rows in use


def holdings_for(table: ListTable, entries: Ints) -> Holdings:
    """A kernel calls `link_all` on it before the first move."""
    rows = 3 * (table.clashes.shape[1] + len(table.periods)) + len(table.drivers)
    holders, log = np.empty(len(table.slots), np.int32), np.empty((rows, 3), np.int32)
    return Holdings(entries, holders, np.empty_like(entries), log, np.zeros(1, np.int32))


@step
def link_all(holdings: Holdings) -> None:
    for slot in range(len(holdings.first_holder)):
        holdings.first_holder[slot] = NOBODY
    for driver in range(holdings.entries.shape[0]):
        for period in range(holdings.entries.shape[1]):
            slot, holdings.entries[driver, period] = holdings.entries[driver, period], FLOATS
            link(holdings, driver, period, slot)


@step
def link(holdings: Holdings, driver: int, period: int, slot: int) -> None:
    former = holdings.entries[driver, period]
    if former != FLOATS:
        holder = holdings.first_holder[former]
        if holder == driver:
            holdings.first_holder[former] = holdings.next_holder[driver, period]
        else:
            while holdings.next_holder[holder, period] != driver:
                holder = holdings.next_holder[holder, period]
            holdings.next_holder[holder, period] = holdings.next_holder[driver, period]
    holdings.entries[driver, period] = slot
    if slot != FLOATS:
        holdings.next_holder[driver, period] = holdings.first_holder[slot]
        holdings.first_holder[slot] = driver


@step
def put(holdings: Holdings, driver: int, period: int, slot: int) -> None:
    row = holdings.logged[0]
    holdings.log[row, 0], holdings.log[row, 1], holdings.log[row, 2] = (
        driver,
        period,
        holdings.entries[driver, period],
    )
    holdings.logged[0] += 1
    link(holdings, driver, period, slot)


@step
def undo(holdings: Holdings) -> None:
    for row in range(holdings.logged[0] - 1, -1, -1):
        link(holdings, holdings.log[row, 0], holdings.log[row, 1], holdings.log[row, 2])


@step
def _clashing_holder(table: ListTable, holdings: Holdings, driver: int, period: int, slot: int) -> int:
    """Another holder of the slot who works it on a date on which this driver would."""
    holder, start = holdings.first_holder[slot], table.drivers[driver]["start"]
    while holder != NOBODY:
        if holder != driver and table.clashes[period, start, table.drivers[holder]["start"]]:
            break
        holder = holdings.next_holder[holder, period]
    return holder  # type: ignore[no-any-return]


@step
def if_free(table: ListTable, holdings: Holdings, driver: int, period: int, slot: int) -> int:
    return (
        FLOATS
        if slot == FLOATS or _clashing_holder(table, holdings, driver, period, slot) != NOBODY
        else slot
    )


@step
def take(table: ListTable, holdings: Holdings, driver: int, period: int, slot: int, spare: int) -> None:
    """Whoever must leave the slot gets the driver's former one, or else `spare`, or else floats."""
    former = holdings.entries[driver, period]
    put(holdings, driver, period, slot)
    while slot != FLOATS:
        rival = _clashing_holder(table, holdings, driver, period, slot)
        if rival == NOBODY:
            break
        refuge = if_free(table, holdings, rival, period, former)
        put(
            holdings,
            rival,
            period,
            refuge if refuge != FLOATS else if_free(table, holdings, rival, period, spare),
        )


@step
def swap_slots(holdings: Holdings, period: int, one: int, other: int) -> None:
    """Two slots change places, each with all who share it."""
    while holdings.first_holder[one] != NOBODY:
        put(holdings, holdings.first_holder[one], period, FLOATS)
    displaced = holdings.logged[0]
    while holdings.first_holder[other] != NOBODY:
        put(holdings, holdings.first_holder[other], period, one)
    for row in range(displaced):
        put(holdings, holdings.log[row, 0], period, other)


@step
def exchange(table: ListTable, holdings: Holdings, one: int, other: int, periods: int) -> None:
    """Two drivers exchange their entries of the types in the bit set: with all, their starting weeks."""
    for period in range(len(table.periods)):
        slot_one, slot_other = holdings.entries[one, period], holdings.entries[other, period]
        if periods >> (period % 30) & 1 and slot_one != slot_other:
            put(holdings, one, period, FLOATS)
            for driver, slot in ((other, slot_one), (one, slot_other)):
                works = table.days[table.drivers[driver]["subcycle"], period] > 0
                put(
                    holdings,
                    driver,
                    period,
                    if_free(table, holdings, driver, period, slot) if works else FLOATS,
                )


@step
def slot_near(table: ListTable, holdings: Holdings, random: Random, driver: int, period: int) -> int:
    """A slot like the driver's own or, where that floats, placed in its type as the main duty is in its."""
    first, stop = table.periods[period]["first"], table.periods[period]["stop"]
    slot, main = holdings.entries[driver, period], table.drivers[driver]["main"]
    if slot == FLOATS:
        if holdings.entries[driver, main] == FLOATS:
            return int(first + below(random, stop - first))
        lowest = table.periods[main]["first"]
        size = table.periods[main]["stop"] - lowest
        slot = first + (holdings.entries[driver, main] - lowest) * (stop - first) // size
    return near(random, slot, first, stop)
