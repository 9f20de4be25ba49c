"""The hours that a floating entry can reach, from the duties that are free on its dates.

Each set of dates is a word of bits, for the first 63 dates of the period type: the whole horizon in most
cases, and a fair sample in the rest. Floating entries are taken not to compete, so this is for a few of them.
"""

from tasklist_service.search.compiled import Record, step
from tasklist_service.search.lists.moves import NOBODY, Board
from tasklist_service.search.lists.table import ListTable


@step
def floating_paid(
    table: ListTable, board: Board, driver: int, kind: int, main: Record, longest: bool
) -> float:
    """The mean paid time on each day's shortest (or longest) free job, within its subset if it can."""
    dates = table.dates[kind, table.drivers[driver]["start"]]
    first = table.kinds[kind]["first"]
    stop, unfilled, paid = table.jobs[first]["stop"], dates, 0
    for anywhere in (not table.offered[main["subset"], kind], True):
        for place in range(first, stop):
            slot = table.by_paid[first + stop - 1 - place if longest else place]
            job = table.jobs[slot]
            if anywhere or job["duty"] < 0 or job["subset"] == main["subset"]:
                free, holder = unfilled, board.first_holder[slot]
                while holder != NOBODY:
                    free &= ~table.dates[kind, table.drivers[holder]["start"]]
                    holder = board.next_holder[holder, kind]
                paid += _count(free) * job["paid"]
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
