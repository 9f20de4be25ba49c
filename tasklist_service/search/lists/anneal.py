"""One round of simulated annealing on fixed lists."""

import numpy as np

from tasklist_service.search.compiled import Floats, Ints, Random, accepts, below, kernel, near, step
from tasklist_service.search.lists.costs import ListWeights, list_cost
from tasklist_service.search.lists.moves import (
    NOBODY,
    Board,
    exchange,
    link_all,
    slot_near,
    swap_slots,
    take,
    undo,
)
from tasklist_service.search.lists.table import FLOATS, ListTable

ALL_KINDS = (1 << 30) - 1


@kernel
def anneal_lists(
    table: ListTable, board: Board, weights: ListWeights, temperature: float, moves: int, random: Random
) -> float:
    """Try `moves` moves, and return the sum of the predicted changes in cost."""
    link_all(board)
    entries, log, drivers = board.entries, board.log, len(table.drivers)
    # Rows of (cost, signed deviation): each driver's, and those that the move in hand would give.
    known, priced = np.zeros((drivers, 2)), np.zeros((len(log), 2))
    last_priced = np.zeros(drivers, np.int32)
    surplus = change = 0.0
    for driver in range(drivers):
        known[driver, 0], known[driver, 1] = list_cost(table, entries, weights, driver)
        surplus += known[driver, 1]
    for move in range(1, moves + 1):
        board.logged[0] = 0
        _make_move(table, board, random)
        delta, shift = _price(table, board, weights, known, priced, last_priced, move)
        delta += abs(surplus + shift) - abs(surplus)
        if accepts(random, delta, temperature):
            surplus, change = surplus + shift, change + delta
            for row in range(board.logged[0] - 1, -1, -1):
                known[log[row, 0], 0], known[log[row, 0], 1] = priced[row, 0], priced[row, 1]
        else:
            undo(board)
    return change


@step
def _price(
    table: ListTable,
    board: Board,
    weights: ListWeights,
    known: Floats,
    priced: Floats,
    last_priced: Ints,
    move: int,
) -> tuple[float, float]:
    """The change in cost and in surplus. A driver is priced once, in the row of its first change."""
    delta = shift = 0.0
    for row in range(board.logged[0]):
        driver = board.log[row, 0]
        if table.drivers[driver]["pinned"]:
            return np.inf, 0.0
        if last_priced[driver] != move:
            last_priced[driver] = move
            priced[row, 0], priced[row, 1] = list_cost(table, board.entries, weights, driver)
            delta += priced[row, 0] - known[driver, 0]
            shift += priced[row, 1] - known[driver, 1]
    return delta, shift


@step
def _make_move(table: ListTable, board: Board, random: Random) -> None:
    driver, kind = below(random, len(table.drivers)), below(random, len(table.kinds))
    if table.days[table.drivers[driver]["subcycle"], kind] == 0:
        return
    own = board.entries[driver, kind]
    slot = slot_near(table, board, random, driver, kind)
    choice = below(random, 32)
    if slot == own:
        return
    if choice < 6 and own != FLOATS:
        swap_slots(board, kind, own, slot)
    elif choice < 18:
        other = board.first_holder[slot] if choice < 13 else NOBODY
        other = other if other != NOBODY else below(random, len(table.drivers))
        if other != driver:
            exchange(table, board, driver, other, ALL_KINDS if choice & 1 else below(random, ALL_KINDS))
    else:
        spare = near(random, slot, table.kinds[kind]["first"], table.kinds[kind]["stop"])
        take(table, board, driver, kind, slot if choice < 31 else FLOATS, spare)
