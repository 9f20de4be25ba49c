"""Joins the parts of a circulation into one closed walk without solving again.

Parts that share no node can often be joined all the same, as two different histories may both
allow the days that follow the other.
"""

from collections.abc import Iterable
from itertools import islice

from pattern_service.network.graph import Arc, Network


def joined(
    network: Network, parts: list[list[int]], most_splices: int, steps_to_rejoin: int
) -> list[int] | None:
    """Give one walk with the same cover, value and marks, if splicing the smaller parts in finds one.

    Each part is tried in `most_splices` places. After it, the walk must be back on its old path within
    `steps_to_rejoin` steps.
    """
    whole, *waiting = sorted(parts, key=len, reverse=True)
    while waiting:
        # A part that fits nowhere yet may fit into one that does.
        for part in waiting:
            if spliced := _spliced(network, whole, part, most_splices, steps_to_rejoin):
                whole = spliced
                waiting.remove(part)
                break
        else:
            return None
    return whole


def _spliced(
    network: Network, whole: list[int], part: list[int], most_splices: int, steps_to_rejoin: int
) -> list[int] | None:
    outer = _arcs_with_days(network, whole)
    inner = _arcs_with_days(network, part)
    # Twice round, so that a slice may start anywhere.
    outer_cells = [arc.step.cells for arc in outer] * 2
    inner_cells = [arc.step.cells for arc in inner] * 2
    span = min(len(outer), steps_to_rejoin)
    places = (
        (i, j)
        for i, here in enumerate(outer)
        for j, there in enumerate(inner)
        if here.step.weekday == there.step.weekday
    )
    for i, j in islice(places, most_splices):
        start = outer[i - 1].head
        inserted = inner_cells[j : j + len(inner)]
        if detour := network.trace(start, inserted + outer_cells[i : i + span]):
            after = [network.arcs[arc] for arc in detour]
            before = inner + [outer[(i + step) % len(outer)] for step in range(span)]
            if after[-1].head == before[-1].head and _totals(after) == _totals(before):
                return network.trace(start, inserted + outer_cells[i : i + len(outer)])
    return None


def _arcs_with_days(network: Network, walk: list[int]) -> list[Arc]:
    return [network.arcs[arc] for arc in walk if network.arcs[arc].step.cells]


def _totals(arcs: Iterable[Arc]) -> list[int]:
    """Sum the value, and each of the marks, over these arcs."""
    figures = [(arc.step.value, *arc.step.marks) for arc in arcs]
    return [sum(column) for column in zip(*figures, strict=True)]
