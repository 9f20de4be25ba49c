"""The best subcycle for each length and each way of working the periods, built once for a problem.

Subcycles interact only through how many of their weeks work each period, and through their weekends
off. So a decomposition is solved by picking one row for each term, with no integer program.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from pattern_service.model.rotation import Decomposition
from pattern_service.network.graph import WEEKENDS, Integers
from pattern_service.network.unrolled import SOURCE, Link
from pattern_service.solver.days_off import least_spare
from pattern_service.solver.instance import Instance, Piece
from pattern_service.solver.kernels import NONE, combine

MOST_WEEKS, MOST_LINKS, MOST_ROWS, MOST_STEPS = 10, 4_000, 5_000_000, 10_000_000


class Unfit(Exception):
    """The table would be too large for this decomposition, or its search too long."""


class _Rows(NamedTuple):
    """The paths to one node: each key once and in order, its best value, and that path's last link."""

    keys: Integers
    values: Integers
    links: Integers


class Table:
    """A key's digits: the weekends off (0 unless `weekends` matter), then the weeks that work each period.

    Sunday and Saturday come first, as they decide most of the value and so make the bound bite early.
    """

    def __init__(self, instance: Instance, weekends: bool) -> None:
        self._instance = instance
        network, shapes = instance.network, instance.shapes[-MOST_WEEKS:]
        self._periods = sorted(np.flatnonzero(network.cover.any(axis=0)).tolist(), key=lambda t: -(t % 7))
        self._radix, self._levels = shapes[0].weeks + 1, len(self._periods) + 1
        unrolled = instance.unrolled(shapes, MOST_LINKS) if self._radix**self._levels < 2**63 else None
        self._longest = shapes[0].weeks if unrolled else 0
        self._links: tuple[Link, ...] = unrolled.links if unrolled else ()
        digits = np.column_stack([network.marks[:, WEEKENDS] * weekends, network.cover[:, self._periods]])
        self._keys = digits @ self._radix ** np.arange(self._levels)[::-1] if unrolled else digits[:, 0]
        self._entering = defaultdict(list)
        for number, link in enumerate(self._links):
            self._entering[link.head or -link.closes].append(number)
        self._rows = {SOURCE: _Rows(*np.zeros((3, 1), np.int64))}
        self._rows_merged = 0
        self._roots: list[int] = [NONE]
        self._first_leaves: list[int] = [NONE]
        self._children = np.empty((0, self._radix), np.int32)
        self._best = np.empty(0, np.int64)

    def best(self, terms: Decomposition, gap: Fraction | None, value_bound: int) -> list[Piece] | None:
        """The most valuable rotation of a decomposition, or None if it has none."""
        instance, terms = self._instance, tuple(sorted(terms, reverse=True))
        self._extend(max(term.weeks for term in terms))
        roots = np.array([self._roots[term.weeks] for term in terms])
        needs = instance.needs[self._periods].tolist()
        if NONE in roots or sum(needs) < sum(instance.problem.needs):
            return None
        spare = [instance.spare_days(sum(term.drivers for term in terms), needs)]
        for least in reversed(least_spare(terms, needs)):
            spare.insert(0, spare[0] - least)
        share = 1 if gap is None else gap
        gaps = np.array([[int(share * s * t) for _, t in terms] for _, s in terms])
        leaves = np.full(len(terms), NONE)
        limits = np.array([0, *needs]), np.array(spare), value_bound, MOST_STEPS
        steps = combine(self._children, self._best, roots, np.array(terms), gaps, *limits, leaves)
        instance.watch.work += 100 + steps // 100
        if steps == MOST_STEPS:
            raise Unfit
        if leaves[0] == NONE:
            return None
        return [Piece(c, self._walk(s, leaf)) for (c, s), leaf in zip(terms, leaves.tolist(), strict=True)]

    def _extend(self, weeks: int) -> None:
        """Lengths are always added shortest first, so what fits does not depend on what was asked before."""
        while len(self._roots) <= weeks <= self._longest:
            try:
                self._add_trie(self._rows_at(-len(self._roots)))
            except Unfit:
                self._longest = len(self._roots) - 1
        if weeks > self._longest:
            raise Unfit

    def _rows_at(self, node: int) -> _Rows:
        """Dynamic programming over the unrolled network. Node −s is the end of a subcycle of s weeks."""
        if node not in self._rows:
            numbers = self._entering[node]
            links = [self._links[number] for number in numbers]
            tails = [self._rows_at(link.tail) for link in links]
            sizes = [len(tail.keys) for tail in tails]
            self._instance.watch.check()
            self._rows_merged += sum(sizes)
            if self._rows_merged > MOST_ROWS:
                raise Unfit
            arcs, empty = [link.arc for link in links], self._keys[:0]
            keys = np.concatenate([empty, *(tail.keys for tail in tails)]) + np.repeat(
                self._keys[arcs], sizes
            )
            values = np.concatenate([empty, *(tail.values for tail in tails)])
            values += np.repeat(self._instance.network.values[arcs], sizes)
            # The keys are a few sorted runs, which a stable sort merges quickly.
            order = np.argsort(keys, kind="stable")
            starts = _run_starts(keys[order])
            ranked = values * len(self._links) + np.repeat(np.array(numbers, np.int64), sizes)
            best = np.maximum.reduceat(ranked[order], starts)
            self._rows[node] = _Rows(keys[order[starts]], *np.divmod(best, max(len(self._links), 1)))
        return self._rows[node]

    def _add_trie(self, rows: _Rows) -> None:
        """Append the trie of the rows' keys, from its leaves up to its root."""
        keys, best = rows.keys, [rows.values]
        children = [np.full((len(keys), self._radix), NONE, np.int32)]
        self._first_leaves.append(first := len(self._best))
        for _ in range(self._levels):
            prefixes, digits = np.divmod(keys, self._radix)
            starts = _run_starts(prefixes)
            parents = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(keys)))
            children.append(np.full((len(starts), self._radix), NONE, np.int32))
            children[-1][parents, digits] = first + np.arange(len(keys))
            best.append(np.maximum.reduceat(best[-1], starts))
            first, keys = first + len(keys), prefixes[starts]
        self._children = np.concatenate([self._children, *children])
        self._best = np.concatenate([self._best, *best])
        self._roots.append(first if len(keys) else NONE)

    def _walk(self, weeks: int, leaf: int) -> list[int]:
        node, walk = -weeks, []
        key = self._rows[node].keys[leaf - self._first_leaves[weeks]]
        while node != SOURCE:
            rows = self._rows[node]
            link = self._links[rows.links[rows.keys.searchsorted(key)]]
            node, key = link.tail, key - self._keys[link.arc]
            walk.append(link.arc)
        return walk[::-1]


def lazy_table(instance: Instance, fairest: bool = False) -> Callable[[], Table]:
    """One table for all sizes of crew, made only if a decomposition needs it."""
    return cache(lambda: Table(instance, weekends=fairest or instance.rules.max_weekend_gap is not None))


def _run_starts(keys: Integers) -> Integers:
    return np.flatnonzero(np.diff(keys, prepend=-1))
