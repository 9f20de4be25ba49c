"""The network unrolled over the weeks, so that each path is a whole subcycle of a given shape.

A circulation in the network need not split into short subcycles that each have their mandatory
weeks. A flow in the unrolled network always does.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pattern_service.network.graph import FIRST_MANDATORY, Integers, Network
from pattern_service.network.shapes import Shapes

SOURCE = 0
HOPELESS = 4
"""Leaving out what cannot be reached seldom saves more than this factor."""


class _State(NamedTuple):
    start: int
    node: int
    weeks: int
    counts: tuple[int, ...]


class Link(NamedTuple):
    """A copy of the network's `arc`. One that ends a subcycle of `closes` weeks leads back to SOURCE."""

    tail: int
    head: int
    arc: int
    closes: int


@dataclass(frozen=True)
class Unrolled:
    links: tuple[Link, ...]

    @cached_property
    def ends(self) -> list[tuple[int, int]]:
        return [(link.tail, link.head) for link in self.links]

    @cached_property
    def arcs(self) -> Integers:
        return np.array([link.arc for link in self.links], np.int64)

    @cached_property
    def closes(self) -> Integers:
        return np.array([link.closes for link in self.links], np.int64)

    def paths(self, flow: Sequence[int]) -> list[tuple[int, list[int]]]:
        """Split a flow into (c, walk of arcs), following the fullest link each time."""
        left = {number: amount for number, amount in enumerate(flow) if amount}
        leaving = defaultdict(list)
        for number in left:
            leaving[self.links[number].tail].append(number)
        paths = []
        while any(left.values()):
            path = [max(leaving[SOURCE], key=left.__getitem__)]
            while (node := self.links[path[-1]].head) != SOURCE:
                path.append(max(leaving[node], key=left.__getitem__))
            amount = min(left[number] for number in path)
            left.update({number: left[number] - amount for number in path})
            paths.append((amount, [self.links[number].arc for number in path]))
        return paths


def unroll(network: Network, shapes: Shapes, most_links: int, check: Callable[[], None]) -> Unrolled | None:
    """None if it would take more than `most_links`. Bounded marks must never be negative."""
    rules = _Rules(network, shapes)
    if len(rules.starts) * len(network.arcs) * shapes[0].weeks > HOPELESS * most_links:
        return None
    states = [_State(start, start, 0, (0,) * len(rules.marks)) for start in rules.starts]
    numbers = dict.fromkeys(states, SOURCE)
    links = []
    for state in states:
        check()
        for arc in network.leaving[state.node]:
            if (after := rules.follow(state, arc)) is None:
                continue
            if rules.may_close(after, arc):
                links.append(Link(numbers[state], SOURCE, arc, after.weeks))
            if after.weeks < shapes[0].weeks:
                if after not in numbers:
                    numbers[after] = len(numbers)
                    states.append(after)
                links.append(Link(numbers[state], numbers[after], arc, 0))
        if len(links) > most_links:
            return None
    return Unrolled(_that_return(links))


class _Rules:
    """Each subcycle is cut open at one place only, to save copies of it.

    That is after a week of the first mandatory set, or with no such set at its lowest node.
    """

    def __init__(self, network: Network, shapes: Shapes) -> None:
        self._network = network
        self._shapes = {shape.weeks: shape for shape in shapes}
        self._weeks = network.weeks.tolist()
        bounds = [(shape.weeks, bound) for shape in shapes for bound in shape.bounds]
        self._anchored = any(bound.mark == FIRST_MANDATORY for _, bound in bounds)
        self._last = (network.marks[:, FIRST_MANDATORY] if self._anchored else network.weeks).tolist()
        self.starts = sorted({arc.head for arc, last in zip(network.arcs, self._last, strict=True) if last})
        self.marks = sorted({bound.mark for _, bound in bounds} - {FIRST_MANDATORY})
        # A count with no upper bound need not be followed past its lower one.
        capped = {bound.mark for weeks, bound in bounds if bound.high < weeks}
        self._highs = [max(b.high for _, b in bounds if b.mark == mark) for mark in self.marks]
        self._enough = [
            high if mark in capped else max(b.low for _, b in bounds if b.mark == mark)
            for mark, high in zip(self.marks, self._highs, strict=True)
        ]

    def follow(self, state: _State, arc: int) -> _State | None:
        _, head, step = self._network.arcs[arc]
        counts = [count + step.marks[mark] for mark, count in zip(self.marks, state.counts, strict=True)]
        too_low = self._weeks[arc] and head < state.start and not self._anchored
        if too_low or any(map(int.__gt__, counts, self._highs)):
            return None
        return _State(
            state.start, head, state.weeks + self._weeks[arc], tuple(map(min, counts, self._enough))
        )

    def may_close(self, state: _State, arc: int) -> bool:
        if not self._last[arc] or state.node != state.start or state.weeks not in self._shapes:
            return False
        counts = dict(zip(self.marks, state.counts, strict=True))
        bounds = self._shapes[state.weeks].bounds
        return all(low <= counts.get(mark, low) <= high for mark, low, high in bounds)


def _that_return(links: list[Link]) -> tuple[Link, ...]:
    entering = defaultdict(list)
    for link in links:
        entering[link.head].append(link.tail)
    alive, stack = {SOURCE}, [SOURCE]
    while stack:
        tails = set(entering[stack.pop()]) - alive
        alive |= tails
        stack += tails
    return tuple(link for link in links if link.head in alive)
