"""Moves on fixed lists. Each is made at once and logged, so that it can be priced and then taken back.

No move lets two drivers who clash hold one slot.
"""

from typing import NamedTuple

import numpy as np

from tasklist_service.search.compiled import Ints, Random, below, near, step
from tasklist_service.search.lists.table import FLOATS, ListTable

NOBODY = -1


class Board(NamedTuple):
    entries: Ints
    first_holder: Ints  # by slot; with `next_holder`, a linked list of the drivers who share it
    next_holder: Ints  # [driver, type]
    log: Ints  # rows of (driver, type, former slot)
    logged: Ints  # one number: the rows in use


def board_for(table: ListTable, entries: Ints) -> Board:
    """A kernel calls `link_all` on it before the first move."""
    rows = 3 * (table.clashes.shape[1] + len(table.kinds)) + len(table.drivers)
    holders, log = np.empty(len(table.jobs), np.int32), np.empty((rows, 3), np.int32)
    return Board(entries, holders, np.empty_like(entries), log, np.zeros(1, np.int32))


@step
def link_all(board: Board) -> None:
    for slot in range(len(board.first_holder)):
        board.first_holder[slot] = NOBODY
    for driver in range(board.entries.shape[0]):
        for kind in range(board.entries.shape[1]):
            slot, board.entries[driver, kind] = board.entries[driver, kind], FLOATS
            link(board, driver, kind, slot)


@step
def link(board: Board, driver: int, kind: int, slot: int) -> None:
    former = board.entries[driver, kind]
    if former != FLOATS:
        holder = board.first_holder[former]
        if holder == driver:
            board.first_holder[former] = board.next_holder[driver, kind]
        else:
            while board.next_holder[holder, kind] != driver:
                holder = board.next_holder[holder, kind]
            board.next_holder[holder, kind] = board.next_holder[driver, kind]
    board.entries[driver, kind] = slot
    if slot != FLOATS:
        board.next_holder[driver, kind] = board.first_holder[slot]
        board.first_holder[slot] = driver


@step
def put(board: Board, driver: int, kind: int, slot: int) -> None:
    row = board.logged[0]
    board.log[row, 0], board.log[row, 1], board.log[row, 2] = driver, kind, board.entries[driver, kind]
    board.logged[0] += 1
    link(board, driver, kind, slot)


@step
def undo(board: Board) -> None:
    for row in range(board.logged[0] - 1, -1, -1):
        link(board, board.log[row, 0], board.log[row, 1], board.log[row, 2])


@step
def _rival(table: ListTable, board: Board, driver: int, kind: int, slot: int) -> int:
    """Another holder of the slot who works it on a date on which this driver would."""
    holder, start = board.first_holder[slot], table.drivers[driver]["start"]
    while holder != NOBODY:
        if holder != driver and table.clashes[kind, start, table.drivers[holder]["start"]]:
            break
        holder = board.next_holder[holder, kind]
    return holder  # type: ignore[no-any-return]


@step
def if_free(table: ListTable, board: Board, driver: int, kind: int, slot: int) -> int:
    return FLOATS if slot == FLOATS or _rival(table, board, driver, kind, slot) != NOBODY else slot


@step
def take(table: ListTable, board: Board, driver: int, kind: int, slot: int, spare: int) -> None:
    """Whoever must leave the slot gets the driver's former one, or else `spare`, or else floats."""
    former = board.entries[driver, kind]
    put(board, driver, kind, slot)
    while slot != FLOATS:
        rival = _rival(table, board, driver, kind, slot)
        if rival == NOBODY:
            break
        refuge = if_free(table, board, rival, kind, former)
        put(board, rival, kind, refuge if refuge != FLOATS else if_free(table, board, rival, kind, spare))


@step
def swap_slots(board: Board, kind: int, one: int, other: int) -> None:
    """Two slots change places, each with all who share it."""
    while board.first_holder[one] != NOBODY:
        put(board, board.first_holder[one], kind, FLOATS)
    displaced = board.logged[0]
    while board.first_holder[other] != NOBODY:
        put(board, board.first_holder[other], kind, one)
    for row in range(displaced):
        put(board, board.log[row, 0], kind, other)


@step
def exchange(table: ListTable, board: Board, one: int, other: int, kinds: int) -> None:
    """Two drivers exchange their entries of the types in the bit set: with all, their starting weeks."""
    for kind in range(len(table.kinds)):
        slot_one, slot_other = board.entries[one, kind], board.entries[other, kind]
        if kinds >> (kind % 30) & 1 and slot_one != slot_other:
            put(board, one, kind, FLOATS)
            for driver, slot in ((other, slot_one), (one, slot_other)):
                works = table.days[table.drivers[driver]["subcycle"], kind] > 0
                put(board, driver, kind, if_free(table, board, driver, kind, slot) if works else FLOATS)


@step
def slot_near(table: ListTable, board: Board, random: Random, driver: int, kind: int) -> int:
    """A slot like the driver's own or, where that floats, placed in its type as the main duty is in its."""
    first, stop = table.kinds[kind]["first"], table.kinds[kind]["stop"]
    slot, main = board.entries[driver, kind], table.drivers[driver]["main"]
    if slot == FLOATS:
        if board.entries[driver, main] == FLOATS:
            return int(first + below(random, stop - first))
        lowest, size = table.kinds[main]["first"], table.kinds[main]["stop"] - table.kinds[main]["first"]
        slot = first + (board.entries[driver, main] - lowest) * (stop - first) // size
    return near(random, slot, first, stop)
