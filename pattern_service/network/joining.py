"""Joins the parts of a circulation into one closed walk without solving again.

Parts that share no node can often be joined all the same, as two different histories may both
allow the days that follow the other.
"""

from itertools import chain, islice

from pattern_service.network.graph import Network

MOST_SPLICES = 20_000


def joined(network: Network, parts: list[list[int]]) -> list[int] | None:
    """One walk with the same cover, value and marks, if splicing the smaller parts in finds one."""
    whole, *others = sorted(parts, key=len, reverse=True)
    for part in others:
        if (spliced := _spliced(network, whole, part)) is None:
            return None
        whole = spliced
    return whole


def _spliced(network: Network, whole: list[int], part: list[int]) -> list[int] | None:
    totals = _totals(network, whole + part)
    outer, inner = (
        [arc for arc in map(network.arcs.__getitem__, walk) if arc.step.cells] for walk in (whole, part)
    )
    outer_cells, inner_cells = ([arc.step.cells for arc in arcs] for arcs in (outer, inner))
    places = (
        (i, j)
        for i, here in enumerate(outer)
        for j, there in enumerate(inner)
        if here.step.weekday == there.step.weekday
    )
    for i, j in islice(places, MOST_SPLICES):
        start = outer[i - 1].head
        walk = network.trace(start, chain(inner_cells[j:], inner_cells[:j], outer_cells[i:], outer_cells[:i]))
        if walk and network.arcs[walk[-1]].head == start and _totals(network, walk) == totals:
            return walk
    return None


def _totals(network: Network, walk: list[int]) -> list[int]:
    return [int(network.values[walk].sum()), *network.marks[walk].sum(axis=0).tolist()]
