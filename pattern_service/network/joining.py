"""Joins the parts of a circulation into one closed walk without solving again.

Parts that share no node can often be joined all the same, as two different histories may both
allow the days that follow the other.
"""

from collections.abc import Iterable
from itertools import islice

from pattern_service.network.graph import Arc, Network

MOST_SPLICES = 1_200
"""Trying more would take longer than solving again."""
STEPS_TO_REJOIN = 14


def joined(network: Network, parts: list[list[int]]) -> list[int] | None:
    """One walk with the same cover, value and marks, if splicing the smaller parts in finds one."""
    whole, *waiting = sorted(parts, key=len, reverse=True)
    while waiting:
        # A part that fits nowhere yet may fit into one that does.
        splices = ((part, _spliced(network, whole, part)) for part in waiting)
        part, spliced = next((pair for pair in splices if pair[1]), ([], None))
        if spliced is None:
            return None
        whole = spliced
        waiting.remove(part)
    return whole


def _spliced(network: Network, whole: list[int], part: list[int]) -> list[int] | None:
    outer, inner = (
        [network.arcs[arc] for arc in walk if network.arcs[arc].step.cells] for walk in (whole, part)
    )
    outer_cells, inner_cells = ([arc.step.cells for arc in arcs] * 2 for arcs in (outer, inner))
    span = min(len(outer), STEPS_TO_REJOIN)
    places = (
        (i, j)
        for i, here in enumerate(outer)
        for j, there in enumerate(inner)
        if here.step.weekday == there.step.weekday
    )
    for i, j in islice(places, MOST_SPLICES):
        start, inserted = outer[i - 1].head, inner_cells[j : j + len(inner)]
        if detour := network.trace(start, inserted + outer_cells[i : i + span]):
            after = [network.arcs[arc] for arc in detour]
            before = inner + [outer[(i + step) % len(outer)] for step in range(span)]
            if after[-1].head == before[-1].head and _totals(after) == _totals(before):
                return network.trace(start, inserted + outer_cells[i : i + len(outer)])
    return None


def _totals(arcs: Iterable[Arc]) -> list[int]:
    return [sum(column) for column in zip(*((arc.step.value, *arc.step.marks) for arc in arcs), strict=True)]
