"""The hours that a floating entry can reach, from the duties that are free on its dates.

Each set of dates is a word of bits, for the first 63 dates of the period type: the whole horizon in most
cases, and a fair sample in the rest. Floating entries are taken not to compete, so this is for a few of them.
"""

from tasklist_service.engine.compiled import Record, step
from tasklist_service.search.fixed.lists.moves import NOBODY, Holdings
from tasklist_service.search.fixed.lists.table import ListTable


@step
def floating_paid(
    table: ListTable, holdings: Holdings, driver: int, period: int, main: Record, longest: bool
) -> float:
    """The mean paid time on each day's shortest (or longest) free duty, within its subset if it can."""
    dates = table.dates[period, table.drivers[driver]["start"]]
    first = table.periods[period]["first"]
    stop, unfilled, paid = table.periods[period]["end"], dates, 0
    for anywhere in (not table.offered[main["subset"], period], True):
        for place in range(first, stop):
            slot = table.by_paid[first + stop - 1 - place if longest else place]
            duty = table.slots[slot]
            if anywhere or duty["duty"] < 0 or duty["subset"] == main["subset"]:
                free, holder = unfilled, holdings.first_holder[slot]
                while holder != NOBODY:
                    free &= ~table.dates[period, table.drivers[holder]["start"]]
                    holder = holdings.next_holder[holder, period]
                paid += _count(free) * duty["paid"]
                unfilled &= ~free
                if not unfilled:
                    return float(paid / max(1, _count(dates)))
    return float(paid / max(1, _count(dates)))


@step
def _count(bits: int) -> int:
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count
