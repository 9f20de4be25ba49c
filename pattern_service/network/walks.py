"""Connectivity and Euler tours of a graph given as the (tail, head) of each arc."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

Ends = Sequence[tuple[int, int]]


def strong_components(ends: Ends) -> dict[int, int]:
    """Give, for each node, the node that stands for its component, by Kosaraju's method.

    SciPy has this, but importing it would be a quarter of the service's start.
    """
    onward, back = defaultdict(list), defaultdict(list)
    for tail, head in ends:
        onward[tail].append(head)
        back[head].append(tail)
    components: dict[int, int] = {}
    for root in reversed(_finishing_order(onward)):
        waiting = [root]
        while waiting:
            if (node := waiting.pop()) not in components:
                components[node] = root
                waiting += back[node]
    return components


def _finishing_order(onward: defaultdict[int, list[int]]) -> list[int]:
    """Give the nodes in the order in which a depth-first search is done with them. It uses the arcs up."""
    finished, seen = [], set()
    for start in list(onward):
        path = [] if start in seen else [start]
        seen.add(start)
        while path:
            if not (heads := onward[path[-1]]):
                finished.append(path.pop())
            elif (head := heads.pop()) not in seen:
                seen.add(head)
                path.append(head)
    return finished


def euler_tours(ends: Ends, flow: Mapping[int, int]) -> list[list[int]]:
    """Give, for each connected part of a circulation, a closed walk that uses it up (Hierholzer's method)."""
    unused: dict[int, list[int]] = defaultdict(list)
    for arc, times in flow.items():
        unused[ends[arc][0]] += [arc] * times
    tours = []
    for leaving in list(unused.values()):
        if leaving:
            path, tour = [leaving.pop()], []
            while path:
                if onward := unused[ends[path[-1]][1]]:
                    path.append(onward.pop())
                else:
                    tour.append(path.pop())
            tours.append(tour[::-1])
    return tours


def parts_of(ends: Ends) -> list[list[int]]:
    """Give the nodes of each connected part of a circulation's arcs."""
    onward = defaultdict(list)
    for tail, head in ends:
        onward[tail].append(head)
    parts, seen = [], set()
    for start in list(onward):
        if start not in seen:
            seen.add(start)
            part = [start]
            for node in part:
                new = sorted(set(onward[node]) - seen)
                part += new
                seen.update(new)
            parts.append(part)
    return parts


def territory(parts: Sequence[Sequence[int]], ends: Ends) -> list[int]:
    """Grow the first part by each arc in turn, unless that would join it to another, as Kruskal does."""
    own = list(parts[0])
    others = [node for part in parts[1:] for node in part]
    groups = {node: group for group in (own, others) for node in group}
    for tail, head in ends:
        staying = groups.setdefault(tail, [tail])
        moving = groups.setdefault(head, [head])
        if moving is own or moving is others:
            staying, moving = moving, staying
        if not (moving is staying or moving is own or moving is others):
            staying += moving
            groups.update(dict.fromkeys(moving, staying))
    return own
