"""A small crew's subcycles, cut from one long cycle where it passes a node twice."""

from collections import Counter, defaultdict
from itertools import accumulate, combinations

import numpy as np

from pattern_service.model.rotation import Term
from pattern_service.network.shapes import Shapes
from pattern_service.network.walks import euler_tours
from pattern_service.solver import cycles
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.watch import SECOND

MOST_CUTS, MOST_DRIVERS, TOURS, LOOPS_TRIED = 6, 600, 40, 20
WORK = SECOND // 4


def cut_cycle(instance: Instance, shapes: Shapes, drivers: int) -> list[Piece]:
    """The fewest subcycles that several tours of the same cycle gave. Empty if none did."""
    fewest = -(-drivers // shapes[0].weeks)
    if fewest > MOST_CUTS or drivers > MOST_DRIVERS or not cycles.suits(instance):
        return []
    if not (whole := cycles.Cycles(instance, (Term(1, drivers),)).best(WORK)[0]):
        return []
    flow, random = list(Counter(whole[0].walk).items()), np.random.RandomState(0)
    best: list[Piece] = []
    for _ in range(TOURS):
        (tour,) = euler_tours(instance.network.ends, dict(flow[at] for at in random.permutation(len(flow))))
        pieces = _cut(instance, shapes, tour)
        best = pieces if pieces and (not best or len(pieces) < len(best)) else best
        if len(best) == fewest:
            break
    return best


def _cut(instance: Instance, shapes: Shapes, tour: list[int]) -> list[Piece]:
    """Take out the longest loop that is a valid subcycle, until what is left is one."""
    pieces: list[Piece] = []
    while not instance.fits(Piece(1, tour), shapes):
        instance.watch.check()
        instance.watch.work += 200 + 2 * len(tour)
        loops = _loops(instance, tour, shapes[0].weeks)[:LOOPS_TRIED]
        valid = ((start, end) for start, end in loops if instance.fits(Piece(1, tour[start:end]), shapes))
        if (loop := next(valid, None)) is None:
            return []
        start, end = loop
        pieces.append(Piece(1, tour[start:end]))
        tour = tour[:start] + tour[end:]
    return [*pieces, Piece(1, tour)]


def _loops(instance: Instance, tour: list[int], most_weeks: int) -> list[tuple[int, int]]:
    """The stretches of the tour that end at the node where they start, the longest first."""
    weeks, visits = [0, *accumulate(instance.network.weeks[tour].tolist())], defaultdict(list)
    for at, arc in enumerate(tour):
        visits[instance.network.arcs[arc].tail].append(at)
    pairs = (pair for places in visits.values() for pair in combinations(places, 2))
    short = [(start, end) for start, end in pairs if weeks[end] - weeks[start] <= most_weeks]
    return sorted(short, key=lambda loop: weeks[loop[0]] - weeks[loop[1]])
