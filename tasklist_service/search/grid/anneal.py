"""One round of simulated annealing on the grid."""

import numpy as np

from tasklist_service.search.compiled import Ints, Random, accepts, below, kernel, near, step
from tasklist_service.search.grid.costs import Weights
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.grid.moves import draw_run, swap, swap_delta
from tasklist_service.search.grid.state import ENTRY, Filling, Sums

# Moves start in a window of so many posts, which slides on by one post in at most DWELL moves. Drawn from
# the whole of a large grid, they would spend most of their time waiting for memory.
WINDOW, DWELL = 512, 8


@kernel
def anneal_grid(
    layout: Layout,
    filling: Filling,
    sums: Sums,
    weights: Weights,
    temperature: float,
    moves: int,
    mending: bool,
    random: Random,
) -> float:
    """Try `moves` swaps between loose posts, and return the sum of the predicted changes in cost.

    Most partners are alike in site and start. While a rule is broken, one move in four starts where it
    is. In mending all do, and the round ends with the last breach.
    """
    posts = len(sums.holder)
    loose, sore, rank = np.zeros(posts, np.int32), np.zeros(posts, np.int32), np.zeros(posts + 1, np.int32)
    sores = _survey(layout, filling, sums, loose, rank, sore)
    change, origin, slide = 0.0, below(random, rank[posts]), max(1 / DWELL, rank[posts] / max(1, moves))
    for move in range(moves if rank[posts] else 0):
        if mending and not sores:
            break
        if sores and (mending or move & 3 == 0):
            chosen = below(random, sores)
            a = sore[chosen]
            if not breaks_rule(layout, filling, sums, a):
                sores -= 1
                sore[chosen] = sore[sores]
                continue
        else:
            drawn = origin + int(move * slide) + below(random, min(WINDOW, rank[posts]))
            a = sums.holder[loose[drawn % rank[posts]]]
        job, base = layout.jobs[filling.job[a]], layout.cells[a]["base"]
        partner = near(
            random, rank[base + filling.job[a]], rank[base + job["first"]], rank[base + job["stop"]]
        )
        b = sums.holder[loose[partner]]
        if a != b:
            a, b, length = draw_run(layout, filling, random, a, b)
            delta = swap_delta(layout, filling, sums, weights, a, b, length)
            if accepts(random, delta, temperature):
                swap(layout, filling, sums, a, b, length)
                change += delta
                if sores:
                    sores = _add_sores(layout, filling, sums, sore, sores, b, length)
    return change


@step
def _survey(layout: Layout, filling: Filling, sums: Sums, loose: Ints, rank: Ints, sore: Ints) -> int:
    """List the posts that no entry or pin holds, and their cells that break a rule; count the latter.

    `rank[post]` is the number of loose posts before it.
    """
    sores = 0
    for post in range(len(sums.holder)):
        place = sums.holder[post]
        is_loose = filling.hold[place] < ENTRY
        loose[rank[post]] = post
        rank[post + 1] = rank[post] + is_loose
        if is_loose and breaks_rule(layout, filling, sums, place):
            sore[sores] = place
            sores += 1
    return sores


@step
def _add_sores(
    layout: Layout, filling: Filling, sums: Sums, sore: Ints, sores: int, place: int, length: int
) -> int:
    """A swap may hand a breach on to the partner's run. Listing a cell twice does no harm."""
    for _ in range(length):
        if sores < len(sore) and breaks_rule(layout, filling, sums, place):
            sore[sores] = place
            sores += 1
        place = layout.cells[place]["after"]
    return sores


@step
def breaks_rule(layout: Layout, filling: Filling, sums: Sums, place: int) -> bool:
    cell, job = layout.cells[place], layout.jobs[filling.job[place]]
    before, after = layout.jobs[filling.job[cell["before"]]], layout.jobs[filling.job[cell["after"]]]
    long_week = 0 < layout.max_week < sums.week_paid[cell["day"] // 7]
    return bool(before["ready"] > job["start"] or job["ready"] > after["start"] or long_week)


@kernel
def count_breaches(layout: Layout, filling: Filling, sums: Sums) -> int:
    """The cells that take part in a broken rule."""
    count = 0
    for place in range(len(sums.holder)):
        count += breaks_rule(layout, filling, sums, place)
    return count
