"""The network unrolled over the weeks, so that each path is a whole subcycle of a given form.

A circulation in the network need not split into short subcycles that each have their mandatory
weeks. A flow in the unrolled network always does.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pattern_service.network.forms import Forms
from pattern_service.network.graph import FIRST_MANDATORY, Integers, Network

SOURCE = 0
_MOST_SAVED = 4
"""Leaving out what cannot be reached seldom saves more than this factor."""


class _State(NamedTuple):
    """A place in the unrolled network: a node, the weeks and marks on the way to it, and the way's start."""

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


def unroll(network: Network, forms: Forms, most_links: int, check: Callable[[], None]) -> Unrolled | None:
    """Unroll the network, unless that takes more than `most_links`. Bounded marks must never be negative."""
    transitions = _Transitions(network, forms)
    if len(transitions.starts) * len(network.arcs) * forms[0].weeks > _MOST_SAVED * most_links:
        return None
    states = [_State(start, start, 0, (0,) * len(transitions.marks)) for start in transitions.starts]
    numbers = dict.fromkeys(states, SOURCE)
    links = []
    for state in states:
        check()
        for arc in network.leaving[state.node]:
            if (after := transitions.follow(state, arc)) is None:
                continue
            if transitions.may_close(after, arc):
                links.append(Link(numbers[state], SOURCE, arc, after.weeks))
            if after.weeks < forms[0].weeks:
                if after not in numbers:
                    numbers[after] = len(numbers)
                    states.append(after)
                links.append(Link(numbers[state], numbers[after], arc, 0))
        if len(links) > most_links:
            return None
    return Unrolled(_that_return(links))


class _Transitions:
    """The moves between states. Each subcycle is cut open at one place only, to save copies of it.

    That is after a week of the first mandatory set, or with no such set at its lowest node.
    """

    def __init__(self, network: Network, forms: Forms) -> None:
        self._network = network
        self._forms = {form.weeks: form for form in forms}
        self._weeks = network.weeks.tolist()
        bounded = {bound.mark for form in forms for bound in form.bounds}
        self._anchored = FIRST_MANDATORY in bounded
        self._may_be_last = (network.marks[:, FIRST_MANDATORY] if self._anchored else network.weeks).tolist()
        self.starts = sorted(
            {arc.head for number, arc in enumerate(network.arcs) if self._may_be_last[number]}
        )
        self.marks = sorted(bounded - {FIRST_MANDATORY})
        self._highs = []
        self._enough = []
        for mark in self.marks:
            bounds = [(form.weeks, bound) for form in forms for bound in form.bounds if bound.mark == mark]
            highest = max(bound.high for _, bound in bounds)
            self._highs.append(highest)
            # A count with no upper bound need not be followed past its lower one.
            is_capped = any(bound.high < weeks for weeks, bound in bounds)
            self._enough.append(highest if is_capped else max(bound.low for _, bound in bounds))

    def follow(self, state: _State, arc: int) -> _State | None:
        _, head, step = self._network.arcs[arc]
        counts = [count + step.marks[mark] for mark, count in zip(self.marks, state.counts, strict=True)]
        too_low = self._weeks[arc] and head < state.start and not self._anchored
        if too_low or any(map(int.__gt__, counts, self._highs)):
            return None
        weeks = state.weeks + self._weeks[arc]
        return _State(state.start, head, weeks, tuple(map(min, counts, self._enough)))

    def may_close(self, state: _State, arc: int) -> bool:
        if not self._may_be_last[arc] or state.node != state.start or state.weeks not in self._forms:
            return False
        counts = dict(zip(self.marks, state.counts, strict=True))
        bounds = self._forms[state.weeks].bounds
        return all(low <= counts.get(mark, low) <= high for mark, low, high in bounds)


def _that_return(links: list[Link]) -> tuple[Link, ...]:
    """Keep the links from which some path leads back to SOURCE."""
    entering = defaultdict(list)
    for link in links:
        entering[link.head].append(link.tail)
    alive, stack = {SOURCE}, [SOURCE]
    while stack:
        tails = set(entering[stack.pop()]) - alive
        alive |= tails
        stack += tails
    return tuple(link for link in links if link.head in alive)
