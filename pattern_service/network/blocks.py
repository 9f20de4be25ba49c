"""A graph with its forced steps run together, so that in a network of days an arc is a block of days.

A node with one way in, or one way out, offers no choice of its own. Without such nodes a network has
about a third as many, and the same closed walks.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, count, product
from typing import NamedTuple

import numpy as np

from pattern_service.network.graph import Integers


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

    def copies(self, count: int, arcs: int) -> "Blocks":
        """Side by side, each with the next run of nodes, and of the network's so many `arcs`."""
        return Blocks(
            tuple(
                Block(tail + n * self.nodes, head + n * self.nodes, tuple(arc + n * arcs for arc in own))
                for n in range(count)
                for tail, head, own in self.blocks
            )
        )

    def sums(self, figures: Integers) -> Integers:
        """From a row for each arc of the network, a row for each block."""
        firsts = [0, *accumulate(len(block.arcs) for block in self.blocks[:-1])]
        return np.add.reduceat(figures[self.walk(range(len(self.blocks)))], firsts)

    def walk(self, tour: Iterable[int]) -> list[int]:
        """The network's arcs along these blocks."""
        return list(chain.from_iterable(self.blocks[number].arcs for number in tour))


def contract(arcs: Iterable[Block]) -> Blocks:
    """Each of `arcs` must lie on a cycle. The lowest node always stays, and is node 0."""
    blocks: dict[int, Block] = {}
    entering: Mapping[int, set[int]] = defaultdict(set)
    leaving: Mapping[int, set[int]] = defaultdict(set)
    numbers = count()

    def add(block: Block) -> None:
        blocks[number := next(numbers)] = block
        leaving[block.tail].add(number)
        entering[block.head].add(number)

    def remove(number: int) -> Block:
        block = blocks.pop(number)
        leaving[block.tail].remove(number)
        entering[block.head].remove(number)
        return block

    for arc in arcs:
        add(arc)
    kept: dict[int, int] = {}
    for node in sorted(leaving):
        ins, outs = entering[node], leaving[node]
        if not kept or min(len(ins), len(outs)) > 1 or ins & outs:
            kept[node] = len(kept)
            continue
        for before, after in product(map(remove, sorted(ins)), map(remove, sorted(outs))):
            add(Block(before.tail, after.head, before.arcs + after.arcs))
    return Blocks(tuple(Block(kept[tail], kept[head], arcs) for tail, head, arcs in blocks.values()))
