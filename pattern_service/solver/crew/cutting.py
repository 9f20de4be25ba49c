"""Gives a small crew its subcycles, by cutting one long cycle where it passes a node twice."""

import math
from collections import Counter, defaultdict
from itertools import accumulate, combinations

import numpy as np

from pattern_service.model.rotation import Term
from pattern_service.network.forms import Forms
from pattern_service.network.walks import euler_tours
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.programs.portfolio import Portfolio, suits_portfolio


def cut_cycle(instance: Instance, forms: Forms, drivers: int) -> list[Circuit]:
    """Give the fewest subcycles that several tours of one cycle are cut into, or none if all fail."""
    limits = instance.parameters.cutting
    fewest = math.ceil(drivers / forms[0].weeks)
    if fewest > limits.most_subcycles or drivers > limits.most_drivers or not suits_portfolio(instance):
        return []
    cycles, _ = Portfolio(instance, (Term(1, drivers),)).best(limits.work)
    if not cycles:
        return []
    flow = list(Counter(cycles[0].walk).items())
    random = np.random.RandomState(0)
    best: list[Circuit] = []
    for _ in range(limits.tours):
        shuffled = dict(flow[at] for at in random.permutation(len(flow)))
        (tour,) = euler_tours(instance.network.ends, shuffled)
        circuits = _cut(instance, forms, tour)
        if circuits and (not best or len(circuits) < len(best)):
            best = circuits
        if len(best) == fewest:
            break
    return best


def _cut(instance: Instance, forms: Forms, tour: list[int]) -> list[Circuit]:
    """Take out the longest loop that is a valid subcycle, until what is left is one."""
    circuits: list[Circuit] = []
    while not instance.fits(Circuit(1, tour), forms):
        instance.watch.check()
        instance.watch.work += 200 + 2 * len(tour)
        loops = _loops(instance, tour, forms[0].weeks)
        for start, end in loops[: instance.parameters.cutting.loops_tried]:
            loop = Circuit(1, tour[start:end])
            if instance.fits(loop, forms):
                circuits.append(loop)
                tour = tour[:start] + tour[end:]
                break
        else:
            return []
    return [*circuits, Circuit(1, tour)]


def _loops(instance: Instance, tour: list[int], most_weeks: int) -> list[tuple[int, int]]:
    """Give the stretches of the tour that end at the node where they start, the longest first."""
    weeks_before = [0, *accumulate(instance.network.weeks[tour].tolist())]
    visits = defaultdict(list)
    for at, arc in enumerate(tour):
        visits[instance.network.arcs[arc].tail].append(at)

    def weeks(loop: tuple[int, int]) -> int:
        start, end = loop
        return int(weeks_before[end] - weeks_before[start])

    loops = (loop for places in visits.values() for loop in combinations(places, 2))
    return sorted((loop for loop in loops if weeks(loop) <= most_weeks), key=weeks, reverse=True)
