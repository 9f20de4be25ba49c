"""The network with its forced days run together, so that an arc is a block of days.

A node with one way in, or one way out, offers no choice of its own. Without such nodes a network of
single days has about a third of the nodes, and the same closed walks.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, count
from typing import NamedTuple

import numpy as np

from pattern_service.network.graph import Integers, Network


class Block(NamedTuple):
    tail: int
    head: int
    arcs: tuple[int, ...]


@dataclass(frozen=True)
class Blocks:
    blocks: tuple[Block, ...]

    @cached_property
    def ends(self) -> list[tuple[int, int]]:
        return [(block.tail, block.head) for block in self.blocks]

    @cached_property
    def nodes(self) -> int:
        return max((block.tail for block in self.blocks), default=-1) + 1

    def sums(self, figures: Integers) -> Integers:
        """From a row for each arc of the network, a row for each block."""
        firsts = [0, *accumulate(len(block.arcs) for block in self.blocks[:-1])]
        return np.add.reduceat(figures[self.walk(range(len(self.blocks)))], firsts)

    def walk(self, tour: Iterable[int]) -> list[int]:
        """The network's arcs along these blocks."""
        return list(chain.from_iterable(self.blocks[number].arcs for number in tour))


def contract(network: Network) -> Blocks:
    blocks = {number: Block(tail, head, (number,)) for number, (tail, head) in enumerate(network.ends)}
    entering: list[set[int]] = [set() for _ in range(network.nodes)]
    leaving = [set(arcs) for arcs in network.leaving]
    for number, block in blocks.items():
        entering[block.head].add(number)
    numbers, kept = count(len(blocks)), {}
    for node, (ins, outs) in enumerate(zip(entering, leaving, strict=True)):
        if min(len(ins), len(outs)) > 1 or ins & outs:
            kept[node] = len(kept)
            continue
        befores, afters = ([(old, blocks.pop(old)) for old in sorted(side)] for side in (ins, outs))
        for old, before in befores:
            leaving[before.tail].remove(old)
        for old, after in afters:
            entering[after.head].remove(old)
        for _, before in befores:
            for _, after in afters:
                blocks[new := next(numbers)] = Block(before.tail, after.head, before.arcs + after.arcs)
                leaving[before.tail].add(new)
                entering[after.head].add(new)
    return Blocks(tuple(Block(kept[tail], kept[head], arcs) for tail, head, arcs in blocks.values()))
