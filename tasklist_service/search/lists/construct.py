"""The randomised greedy start of fixed lists, and the tidying at their end."""

from tasklist_service.search.compiled import Ints, Random, kernel
from tasklist_service.search.lists.costs import ListWeights, breaches, list_cost
from tasklist_service.search.lists.moves import Board, if_free, link, link_all, slot_near
from tasklist_service.search.lists.table import FLOATS, ListTable

SAMPLE = 16


@kernel
def construct_lists(
    table: ListTable, board: Board, weights: ListWeights, order: Ints, random: Random
) -> None:
    """Fill each floating entry, the main one first, with the best of a random sample of free slots."""
    link_all(board)
    kinds = len(table.kinds)
    for number in order:
        driver = table.drivers[number]
        for turn in range(0 if driver["pinned"] else kinds):
            kind = (driver["main"] + turn) % kinds
            if board.entries[number, kind] != FLOATS or table.days[driver["subcycle"], kind] == 0:
                continue
            best, least = FLOATS, list_cost(table, board, weights, number)[0]
            for _ in range(SAMPLE):
                slot = if_free(table, board, number, kind, slot_near(table, board, random, number, kind))
                link(board, number, kind, slot)
                cost = list_cost(table, board, weights, number)[0]
                link(board, number, kind, FLOATS)
                if cost < least:
                    best, least = slot, cost
            link(board, number, kind, best)


@kernel
def release(table: ListTable, entries: Ints) -> None:
    """Let entries float, the least worked first, until no list breaks a rule. A relief driver's all do."""
    for number in range(len(entries)):
        main, days = table.drivers[number]["main"], table.days[table.drivers[number]["subcycle"]]
        while entries[number, main] != FLOATS and not table.drivers[number]["pinned"]:
            if not breaches(table, entries, number):
                break
            least = main
            for kind in range(len(days)):
                if entries[number, kind] != FLOATS and kind != main and days[kind] <= days[least]:
                    least = kind
            entries[number, least] = FLOATS
        if entries[number, main] == FLOATS:
            for kind in range(len(days)):
                entries[number, kind] = FLOATS
