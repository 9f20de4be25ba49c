"""The randomised greedy start of fixed lists, and the tidying at their end."""

from tasklist_service.engine.compiled import Ints, Random, kernel
from tasklist_service.search.fixed.lists.costs import ListWeights, list_cost, rules_and_aims
from tasklist_service.search.fixed.lists.moves import Holdings, if_free, link, link_all, slot_near
from tasklist_service.search.fixed.lists.table import FLOATS, ListTable

SAMPLE = 16


@kernel
def construct_lists(
    table: ListTable, holdings: Holdings, weights: ListWeights, order: Ints, random: Random
) -> None:
    """Fill each floating entry, the main one first, with the best of a random sample of free slots."""
    link_all(holdings)
    periods = len(table.periods)
    for number in order:
        driver = table.drivers[number]
        if driver["pinned"]:
            continue
        for turn in range(periods):
            period = (driver["main"] + turn) % periods
            if holdings.entries[number, period] != FLOATS or table.days[driver["subcycle"], period] == 0:
                continue
            best, least = FLOATS, list_cost(table, holdings, weights, number)[0]
            for _ in range(SAMPLE):
                slot = if_free(
                    table, holdings, number, period, slot_near(table, holdings, random, number, period)
                )
                link(holdings, number, period, slot)
                cost = list_cost(table, holdings, weights, number)[0]
                link(holdings, number, period, FLOATS)
                if cost < least:
                    best, least = slot, cost
            link(holdings, number, period, best)


@kernel
def release(table: ListTable, weights: ListWeights, entries: Ints) -> None:
    """Let entries float, the least worked first, until no list breaks a rule. A relief driver's all do."""
    for number in range(len(entries)):
        main, days = table.drivers[number]["main"], table.days[table.drivers[number]["subcycle"]]
        while entries[number, main] != FLOATS and not table.drivers[number]["pinned"]:
            if not rules_and_aims(table, weights, entries, number)[0]:
                break
            least = main
            for period in range(len(days)):
                if entries[number, period] != FLOATS and period != main and days[period] <= days[least]:
                    least = period
            entries[number, least] = FLOATS
        if entries[number, main] == FLOATS:
            for period in range(len(days)):
                entries[number, period] = FLOATS
