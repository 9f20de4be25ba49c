"""Giving up fixed entries where the floating days cannot otherwise keep the rules.

The first stage cannot see this coming: whether the relief drivers get their rest depends on which duties
happen to be left on neighbouring dates.
"""

import numpy as np

from tasklist_service.search.compiled import Floats, Random, kernel, near, step
from tasklist_service.search.grid.anneal import breaks_rule
from tasklist_service.search.grid.costs import Weights, breach
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.grid.state import ENTRY, FREE, MAIN, PINNED, RELIEF, USUAL, Filling, Sums

PARTNERS = 48
# A main entry is a whole list, so it goes only where it helps so many times more than another entry.
MAIN_PRICE = 8


def loosen(
    layout: Layout, filling: Filling, sums: Sums, weights: Weights, count: int, random: Random
) -> bool:
    """Let the `count` entries float whose duties would help most; False if none would."""
    votes = _votes(layout, filling, sums, weights, random)
    chosen = np.argsort(-votes, axis=None, kind="stable")[: min(count, np.count_nonzero(votes))]
    for line, kind in zip(*np.unravel_index(chosen, votes.shape), strict=True):
        cells = slice(layout.lines["first"][line], layout.lines["stop"][line])
        hold, entry = filling.hold[cells], layout.jobs["kind"][layout.cells["period"][cells]] == kind
        if (hold[entry] == MAIN).any():
            hold[:], filling.wanted[cells], filling.role[line] = FREE, -1, RELIEF
        elif filling.role[line] != RELIEF:
            hold[entry] = USUAL
    return len(chosen) > 0


@kernel
def _votes(layout: Layout, filling: Filling, sums: Sums, weights: Weights, random: Random) -> Floats:
    """By line and period type: what cells that break a rule would gain from a swap with that entry."""
    votes = np.zeros((len(layout.lines), layout.kinds))
    for a in range(len(sums.holder)):
        if filling.hold[a] == PINNED or not breaks_rule(layout, filling, sums, a):
            continue
        job = layout.jobs[filling.job[a]]
        size = job["stop"] - job["first"]
        for turn in range(min(size, PARTNERS)):
            other = (
                job["first"] + turn
                if size <= PARTNERS
                else near(random, filling.job[a], job["first"], job["stop"])
            )
            b = sums.holder[layout.cells[a]["base"] + other]
            # Once its entry floats, b's neighbours can move as well, so its loss counts for less.
            gain = _relief(layout, filling, sums, weights, a, other)
            gain += 0.1 * min(0.0, _relief(layout, filling, sums, weights, b, filling.job[a]))
            firm = a if filling.hold[a] >= ENTRY else b
            if gain > 0 and filling.hold[firm] >= ENTRY and filling.hold[b] != PINNED:
                price = MAIN_PRICE if filling.hold[firm] == MAIN else 1
                share = 1 / PARTNERS if firm == a else 1
                votes[layout.cells[firm]["line"], job["kind"]] += gain * share / price
    return votes


@step
def _relief(layout: Layout, filling: Filling, sums: Sums, weights: Weights, place: int, job: int) -> float:
    """How much less the cell would break the rules with another job."""
    cell, jobs, relief = layout.cells[place], layout.jobs, 0.0
    before, after = jobs[filling.job[cell["before"]]], jobs[filling.job[cell["after"]]]
    others = sums.week_paid[cell["day"] // 7] - jobs[filling.job[place]]["paid"]
    for sign, taken in ((1, jobs[filling.job[place]]), (-1, jobs[job])):
        cost = breach(before["ready"] - taken["start"], weights) + breach(
            taken["ready"] - after["start"], weights
        )
        relief += sign * (
            cost + (breach(others + taken["paid"] - layout.max_week, weights) if layout.max_week else 0)
        )
    return relief
