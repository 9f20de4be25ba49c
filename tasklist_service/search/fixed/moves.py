"""Moves on fixed lists. Each is made at once and logged, so that it can be priced and then taken back.

No move lets two drivers who clash hold one slot.
"""

from typing import NamedTuple

import numpy as np

from tasklist_service.engine.compiled import Ints, Random, below, near, step
from tasklist_service.search.fixed.table import FLOATS, ListTable

NOBODY = -1


class Board(NamedTuple):
    entries: Ints
    first_holder: Ints  # by slot; with `next_holder`, a linked list of the drivers who share it
    next_holder: Ints  # [driver, type]
    log: Ints  # rows of (driver, type, former slot)
    logged: Ints  # one number: the rows in use


def board_for(table: ListTable, entries: Ints) -> Board:
    """A kernel calls `link_all` on it before the first move."""
    rows = 3 * (table.clashes.shape[1] + len(table.periods)) + len(table.drivers)
    holders, log = np.empty(len(table.slots), np.int32), np.empty((rows, 3), np.int32)
    return Board(entries, holders, np.empty_like(entries), log, np.zeros(1, np.int32))


@step
def link_all(board: Board) -> None:
    for slot in range(len(board.first_holder)):
        board.first_holder[slot] = NOBODY
    for driver in range(board.entries.shape[0]):
        for period in range(board.entries.shape[1]):
            slot, board.entries[driver, period] = board.entries[driver, period], FLOATS
            link(board, driver, period, slot)


@step
def link(board: Board, driver: int, period: int, slot: int) -> None:
    former = board.entries[driver, period]
    if former != FLOATS:
        holder = board.first_holder[former]
        if holder == driver:
            board.first_holder[former] = board.next_holder[driver, period]
        else:
            while board.next_holder[holder, period] != driver:
                holder = board.next_holder[holder, period]
            board.next_holder[holder, period] = board.next_holder[driver, period]
    board.entries[driver, period] = slot
    if slot != FLOATS:
        board.next_holder[driver, period] = board.first_holder[slot]
        board.first_holder[slot] = driver


@step
def put(board: Board, driver: int, period: int, slot: int) -> None:
    row = board.logged[0]
    board.log[row, 0], board.log[row, 1], board.log[row, 2] = driver, period, board.entries[driver, period]
    board.logged[0] += 1
    link(board, driver, period, slot)


@step
def undo(board: Board) -> None:
    for row in range(board.logged[0] - 1, -1, -1):
        link(board, board.log[row, 0], board.log[row, 1], board.log[row, 2])


@step
def _rival(table: ListTable, board: Board, driver: int, period: int, slot: int) -> int:
    """Another holder of the slot who works it on a date on which this driver would."""
    holder, start = board.first_holder[slot], table.drivers[driver]["start"]
    while holder != NOBODY:
        if holder != driver and table.clashes[period, start, table.drivers[holder]["start"]]:
            break
        holder = board.next_holder[holder, period]
    return holder  # type: ignore[no-any-return]


@step
def if_free(table: ListTable, board: Board, driver: int, period: int, slot: int) -> int:
    return FLOATS if slot == FLOATS or _rival(table, board, driver, period, slot) != NOBODY else slot


@step
def take(table: ListTable, board: Board, driver: int, period: int, slot: int, spare: int) -> None:
    """Whoever must leave the slot gets the driver's former one, or else `spare`, or else floats."""
    former = board.entries[driver, period]
    put(board, driver, period, slot)
    while slot != FLOATS:
        rival = _rival(table, board, driver, period, slot)
        if rival == NOBODY:
            break
        refuge = if_free(table, board, rival, period, former)
        put(board, rival, period, refuge if refuge != FLOATS else if_free(table, board, rival, period, spare))


@step
def swap_slots(board: Board, period: int, one: int, other: int) -> None:
    """Two slots change places, each with all who share it."""
    while board.first_holder[one] != NOBODY:
        put(board, board.first_holder[one], period, FLOATS)
    displaced = board.logged[0]
    while board.first_holder[other] != NOBODY:
        put(board, board.first_holder[other], period, one)
    for row in range(displaced):
        put(board, board.log[row, 0], period, other)


@step
def exchange(table: ListTable, board: Board, one: int, other: int, periods: int) -> None:
    """Two drivers exchange their entries of the types in the bit set: with all, their starting weeks."""
    for period in range(len(table.periods)):
        slot_one, slot_other = board.entries[one, period], board.entries[other, period]
        if periods >> (period % 30) & 1 and slot_one != slot_other:
            put(board, one, period, FLOATS)
            for driver, slot in ((other, slot_one), (one, slot_other)):
                works = table.days[table.drivers[driver]["subcycle"], period] > 0
                put(board, driver, period, if_free(table, board, driver, period, slot) if works else FLOATS)


@step
def slot_near(table: ListTable, board: Board, random: Random, driver: int, period: int) -> int:
    """A slot like the driver's own or, where that floats, placed in its type as the main duty is in its."""
    first, stop = table.periods[period]["first"], table.periods[period]["stop"]
    slot, main = board.entries[driver, period], table.drivers[driver]["main"]
    if slot == FLOATS:
        if board.entries[driver, main] == FLOATS:
            return int(first + below(random, stop - first))
        lowest, size = (
            table.periods[main]["first"],
            table.periods[main]["stop"] - table.periods[main]["first"],
        )
        slot = first + (board.entries[driver, main] - lowest) * (stop - first) // size
    return near(random, slot, first, stop)
