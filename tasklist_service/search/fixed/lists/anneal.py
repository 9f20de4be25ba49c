"""One round of simulated annealing on fixed lists."""

import numpy as np

from tasklist_service.engine.compiled import Ints, Random, Records, accepts, below, kernel, near, step
from tasklist_service.search.fixed.lists.costs import ListWeights, list_cost
from tasklist_service.search.fixed.lists.moves import (
    NOBODY,
    Holdings,
    exchange,
    link_all,
    put,
    slot_near,
    swap_slots,
    take,
    undo,
)
from tasklist_service.search.fixed.lists.table import FLOATS, ListTable

ALL_PERIODS = (1 << 30) - 1

# A driver's cost and signed deviation; whether the list has a floating entry; the move that priced it.
PRICE = np.dtype([("cost", "f8"), ("deviation", "f8"), ("floats", "i4"), ("move", "i4")])


def anneal_lists(
    table: ListTable, holdings: Holdings, weights: ListWeights, temperature: float, moves: int, random: Random
) -> float:
    """Try `moves` moves, and return the sum of the predicted changes in cost."""
    known, tried = np.zeros((2, len(table.drivers)), PRICE)
    return _anneal(
        table, holdings, weights, temperature, moves, random, known, tried, np.zeros(len(known), np.int32)
    )


def total_list_cost(table: ListTable, holdings: Holdings, weights: ListWeights) -> float:
    known = np.zeros(len(table.drivers), PRICE)
    _anneal(
        table, holdings, weights, 0.0, 0, np.zeros(1, np.uint64), known, known, np.zeros(len(known), np.int32)
    )
    return float(known["cost"].sum() + abs(known["deviation"].sum()))


@kernel
def _anneal(
    table: ListTable,
    holdings: Holdings,
    weights: ListWeights,
    temperature: float,
    moves: int,
    random: Random,
    known: Records,
    tried: Records,
    floaters: Ints,
) -> float:
    link_all(holdings)
    drivers = len(table.drivers)
    surplus = change = 0.0
    for driver in range(drivers):
        _price(table, holdings, weights, known, driver)
        surplus += known[driver]["deviation"]
    watched = _list_floaters(known, floaters) if weights.exact_floats else 0
    for move in range(1, moves + 1):
        holdings.logged[0] = 0
        _make_move(table, holdings, random)
        _log_floaters(table, holdings, known, floaters, watched)
        delta, shift = _price_move(table, holdings, weights, known, tried, move)
        delta += abs(surplus + shift) - abs(surplus)
        if not accepts(random, delta, temperature):
            undo(holdings)
            continue
        surplus, change, floats_moved = surplus + shift, change + delta, False
        for row in range(holdings.logged[0]):
            driver = holdings.log[row, 0]
            floats_moved |= known[driver]["floats"] != tried[driver]["floats"]
            known[driver] = tried[driver]
        if floats_moved and weights.exact_floats:
            watched = _list_floaters(known, floaters)
    return change


@step
def _price(table: ListTable, holdings: Holdings, weights: ListWeights, prices: Records, driver: int) -> None:
    price = prices[driver]
    price["cost"], price["deviation"], price["floats"] = list_cost(table, holdings, weights, driver)


@step
def _list_floaters(known: Records, floaters: Ints) -> int:
    count = 0
    for driver in range(len(known)):
        floaters[count] = driver
        count += known[driver]["floats"] != 0
    return count


@step
def _log_floaters(table: ListTable, holdings: Holdings, known: Records, floaters: Ints, watched: int) -> None:
    """A move changes what is free for the entries that float in its types, so they are repriced too."""
    periods = 0
    for row in range(holdings.logged[0] if watched else 0):
        periods |= 1 << (holdings.log[row, 1] % 30)
    for place in range(watched):
        driver = floaters[place]
        if known[driver]["floats"] & periods:
            put(holdings, driver, 0, holdings.entries[driver, 0])


@step
def _price_move(
    table: ListTable, holdings: Holdings, weights: ListWeights, known: Records, tried: Records, move: int
) -> tuple[float, float]:
    """The change in cost, and in the lists' signed deviation."""
    delta = shift = 0.0
    for row in range(holdings.logged[0]):
        driver = holdings.log[row, 0]
        if (
            table.drivers[driver]["pinned"]
            and holdings.entries[driver, holdings.log[row, 1]] != holdings.log[row, 2]
        ):
            return np.inf, 0.0
        if tried[driver]["move"] != move:
            tried[driver]["move"] = move
            _price(table, holdings, weights, tried, driver)
            delta += tried[driver]["cost"] - known[driver]["cost"]
            shift += tried[driver]["deviation"] - known[driver]["deviation"]
    return delta, shift


@step
def _make_move(table: ListTable, holdings: Holdings, random: Random) -> None:
    driver, period = below(random, len(table.drivers)), below(random, len(table.periods))
    if table.days[table.drivers[driver]["subcycle"], period] == 0:
        return
    own = holdings.entries[driver, period]
    slot = slot_near(table, holdings, random, driver, period)
    # Of 32 moves, 6 swap two slots, 12 exchange two drivers' entries, 13 take a slot, and 1 gives one up.
    choice = below(random, 32)
    if slot == own:
        return
    if choice < 6 and own != FLOATS:
        swap_slots(holdings, period, own, slot)
    elif choice < 18:
        other = holdings.first_holder[slot] if choice < 13 else NOBODY
        other = other if other != NOBODY else below(random, len(table.drivers))
        if other != driver:
            exchange(
                table, holdings, driver, other, ALL_PERIODS if choice & 1 else below(random, ALL_PERIODS)
            )
    else:
        spare = near(random, slot, table.periods[period]["first"], table.periods[period]["stop"])
        take(table, holdings, driver, period, slot if choice < 31 else FLOATS, spare)
