"""One round of simulated annealing on the grid."""

import numpy as np

from tasklist_service.search.compiled import Ints, Random, accepts, below, kernel, near, step
from tasklist_service.search.grid.costs import Weights
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.grid.moves import draw_run, swap, swap_delta
from tasklist_service.search.grid.state import ENTRY, PINNED, Filling, Sums


@step
def breaks_rule(layout: Layout, filling: Filling, sums: Sums, place: int) -> bool:
    jobs, cell = layout.jobs, layout.cells[place]
    before, job, after = (
        jobs[filling.job[cell["before"]]],
        jobs[filling.job[place]],
        jobs[filling.job[cell["after"]]],
    )
    long_week = 0 < layout.max_week < sums.week_paid[cell["day"] // 7]
    return bool(before["ready"] > job["start"] or job["ready"] > after["start"] or long_week)


@step
def _survey(layout: Layout, filling: Filling, sums: Sums, loose: Ints, rank: Ints, sore: Ints) -> int:
    """List the posts that no fixed entry holds, and the cells that break a rule; count the latter.

    `rank[post]` is the number of loose posts before it.
    """
    sores = 0
    for post in range(len(sums.holder)):
        place = sums.holder[post]
        hold = filling.hold[place]
        firm = hold == PINNED or (hold == ENTRY and filling.job[place] == filling.wanted[place])
        loose[rank[post]] = post
        rank[post + 1] = rank[post] + (not firm)
    for place in range(len(sums.holder)):
        if filling.hold[place] != PINNED and breaks_rule(layout, filling, sums, place):
            sore[sores] = place
            sores += 1
    return sores


@kernel
def anneal_grid(
    layout: Layout,
    filling: Filling,
    sums: Sums,
    weights: Weights,
    temperature: float,
    moves: int,
    random: Random,
) -> float:
    """Try `moves` swaps, and return the sum of the predicted changes in cost.

    Most are between loose posts that are alike in site and start. While a rule is broken, one in four
    starts at such a cell and may involve anyone at work that day, the holders of fixed entries too.
    """
    posts = len(sums.holder)
    loose, sore, rank = np.zeros(posts, np.int32), np.zeros(posts, np.int32), np.zeros(posts + 1, np.int32)
    sores = _survey(layout, filling, sums, loose, rank, sore)
    change = 0.0
    for move in range(moves):
        if sores and (move & 3 == 0 or rank[posts] == 0):
            chosen = below(random, sores)
            a = sore[chosen]
            if not breaks_rule(layout, filling, sums, a):
                sores -= 1
                sore[chosen] = sore[sores]
            job, base = layout.jobs[filling.job[a]], layout.cells[a]["base"]
            b = sums.holder[base + near(random, filling.job[a], job["first"], job["stop"])]
        elif rank[posts]:
            chosen = below(random, rank[posts])
            a = sums.holder[loose[chosen]]
            job, base = layout.jobs[filling.job[a]], layout.cells[a]["base"]
            b = sums.holder[loose[near(random, chosen, rank[base + job["first"]], rank[base + job["stop"]])]]
        else:
            break
        if a == b or filling.hold[b] == PINNED:
            continue
        a, b, length = draw_run(layout, filling, random, a, b)
        delta = swap_delta(layout, filling, sums, weights, a, b, length)
        if accepts(random, delta, temperature):
            swap(layout, filling, sums, a, b, length)
            change += delta
    return change


@kernel
def count_breaches(layout: Layout, filling: Filling, sums: Sums) -> int:
    """The cells that take part in a broken rule."""
    count = 0
    for place in range(len(sums.holder)):
        count += breaks_rule(layout, filling, sums, place)
    return count
