"""Contracts a network, by running its forced steps together into chains of arcs.

A node with one way in, or one way out, offers no choice of its own. Without such nodes a network has
about a third as many, and the same closed walks.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, count, product
from typing import NamedTuple

import numpy as np

from pattern_service.network.graph import Integers


class Chain(NamedTuple):
    tail: int
    head: int
    arcs: tuple[int, ...]


@dataclass(frozen=True)
class Chains:
    chains: tuple[Chain, ...]

    @cached_property
    def ends(self) -> list[tuple[int, int]]:
        return [(chain.tail, chain.head) for chain in self.chains]

    @cached_property
    def nodes(self) -> int:
        return max((chain.tail for chain in self.chains), default=-1) + 1

    def copies(self, count: int, arcs: int) -> "Chains":
        """Lay `count` copies of a network of so many `arcs` side by side, numbering nodes and arcs on."""
        chains = []
        for copy in range(count):
            first_node = copy * self.nodes
            first_arc = copy * arcs
            for tail, head, own in self.chains:
                chains.append(
                    Chain(first_node + tail, first_node + head, tuple(first_arc + arc for arc in own))
                )
        return Chains(tuple(chains))

    def sums(self, figures: Integers) -> Integers:
        """Turn a row of figures for each arc of the network into their sums for each chain."""
        firsts = [0, *accumulate(len(chain.arcs) for chain in self.chains[:-1])]
        return np.add.reduceat(figures[self.walk(range(len(self.chains)))], firsts)

    def walk(self, tour: Iterable[int]) -> list[int]:
        """Give the network's arcs along these chains."""
        return [arc for number in tour for arc in self.chains[number].arcs]


def contract(arcs: Iterable[Chain]) -> Chains:
    """Remove the nodes that offer no choice. Each arc must lie on a cycle. The lowest stays, as node 0."""
    chains: dict[int, Chain] = {}
    entering: Mapping[int, set[int]] = defaultdict(set)
    leaving: Mapping[int, set[int]] = defaultdict(set)
    numbers = count()

    def add(chain: Chain) -> None:
        number = next(numbers)
        chains[number] = chain
        leaving[chain.tail].add(number)
        entering[chain.head].add(number)

    def remove(number: int) -> Chain:
        chain = chains.pop(number)
        leaving[chain.tail].remove(number)
        entering[chain.head].remove(number)
        return chain

    for arc in arcs:
        add(arc)
    kept: dict[int, int] = {}
    for node in sorted(leaving):
        ins, outs = entering[node], leaving[node]
        if not kept or min(len(ins), len(outs)) > 1 or ins & outs:
            kept[node] = len(kept)
            continue
        for before, after in product(map(remove, sorted(ins)), map(remove, sorted(outs))):
            add(Chain(before.tail, after.head, before.arcs + after.arcs))
    return Chains(tuple(Chain(kept[tail], kept[head], arcs) for tail, head, arcs in chains.values()))
