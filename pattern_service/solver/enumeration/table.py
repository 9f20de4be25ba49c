"""The table holds the best subcycle for each length and each way of working the periods.

Subcycles interact only through how many of their weeks work each period, and through their weekends
off. So a decomposition is solved by picking one row for each term, with no integer program.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pattern_service.model.rotation import Decomposition
from pattern_service.network.graph import WEEKENDS, Integers
from pattern_service.network.unrolled import SOURCE, Link
from pattern_service.solver.enumeration.days_off_test import least_spare
from pattern_service.solver.instance import Circuit, Instance
from service_kit.kernels import cached

NONE = -1


class TableTooLarge(Exception):
    """The table would be too large for this decomposition, or its search too long."""


class _Rows(NamedTuple):
    """The paths to one node: each key once and in order, its best value, and that path's last link."""

    keys: Integers
    values: Integers
    links: Integers


class Table:
    """A row's key is a number with a digit for its weekends off, then one for its weeks in each period.

    The first digit is 0 unless `weekends` matter. Among the periods Sunday and Saturday come first, as they
    decide most of the value and so make the bound bite early. The keys of each length form a trie.
    """

    def __init__(self, instance: Instance, weekends: bool) -> None:
        self._instance = instance
        self._limits = instance.parameters.table
        network = instance.network
        forms = instance.forms[-self._limits.most_weeks :]
        worked = np.flatnonzero(network.cover.any(axis=0)).tolist()
        self._periods = sorted(worked, key=lambda period: period % 7, reverse=True)
        self._radix = forms[0].weeks + 1
        self._levels = len(self._periods) + 1

        keys_fit_a_word = self._radix**self._levels < 2**63
        unrolled = instance.unrolled(forms, self._limits.most_links) if keys_fit_a_word else None
        self._longest = 0
        self._links: tuple[Link, ...] = ()
        self._arc_keys = np.zeros(len(network.arcs), np.int64)
        if unrolled:
            self._longest = forms[0].weeks
            self._links = unrolled.links
            digits = np.column_stack([network.marks[:, WEEKENDS] * weekends, network.cover[:, self._periods]])
            self._arc_keys = digits @ self._radix ** np.arange(self._levels)[::-1]
        self._entering = defaultdict(list)
        for number, link in enumerate(self._links):
            self._entering[-link.closes if link.head == SOURCE else link.head].append(number)
        self._rows = {SOURCE: _Rows(*np.zeros((3, 1), np.int64))}
        self._rows_merged = 0

        # The tries lie one after another. The lists go by length, and the arrays by node.
        self._roots: list[int] = [NONE]
        self._first_leaves: list[int] = [NONE]
        self._children = np.empty((0, self._radix), np.int32)
        self._best = np.empty(0, np.int64)

    def best(self, terms: Decomposition, gap: Fraction | None, value_bound: int) -> list[Circuit] | None:
        """Give the most valuable rotation of a decomposition, or None if it has none."""
        instance = self._instance
        terms = tuple(sorted(terms, reverse=True))
        self._extend(max(term.weeks for term in terms))
        roots = np.array([self._roots[term.weeks] for term in terms])
        needs = instance.needs[self._periods].tolist()
        some_need_is_out_of_reach = sum(needs) < sum(instance.problem.needs)
        if NONE in roots or some_need_is_out_of_reach:
            return None

        # The levels up to each one may use the spare days that the later ones are not bound to need.
        spare = [instance.spare_days(sum(term.drivers for term in terms), needs)]
        for least in reversed(least_spare(terms, needs)):
            spare.insert(0, spare[0] - least)
        share = 1 if gap is None else gap
        gaps = [[int(share * one.weeks * other.weeks) for other in terms] for one in terms]

        leaves = np.full(len(terms), NONE)
        steps = _combine(
            self._children,
            self._best,
            roots,
            np.array(terms),
            np.array(gaps),
            np.array([0, *needs]),
            np.array(spare),
            value_bound,
            self._limits.most_steps,
            leaves,
        )
        instance.watch.work += 100 + steps // 100
        if steps == self._limits.most_steps:
            raise TableTooLarge
        if leaves[0] == NONE:
            return None
        return [Circuit(c, self._walk(s, leaf)) for (c, s), leaf in zip(terms, leaves.tolist(), strict=True)]

    def _extend(self, weeks: int) -> None:
        """Add the lengths up to `weeks`, shortest first, so that what fits does not depend on past calls."""
        while len(self._roots) <= weeks <= self._longest:
            try:
                self._add_trie(self._rows_at(-len(self._roots)))
            except TableTooLarge:
                self._longest = len(self._roots) - 1
        if weeks > self._longest:
            raise TableTooLarge

    def _rows_at(self, node: int) -> _Rows:
        """Give a node's rows, by dynamic programming. Node −s is the end of a subcycle of s weeks."""
        if node in self._rows:
            return self._rows[node]
        numbers = self._entering[node]
        links = [self._links[number] for number in numbers]
        tails = [self._rows_at(link.tail) for link in links]
        sizes = [len(tail.keys) for tail in tails]
        self._instance.watch.check()
        self._rows_merged += sum(sizes)
        if self._rows_merged > self._limits.most_rows:
            raise TableTooLarge

        arcs = [link.arc for link in links]
        empty = np.empty(0, np.int64)
        keys = np.concatenate([empty, *(tail.keys for tail in tails)])
        keys += np.repeat(self._arc_keys[arcs], sizes)
        values = np.concatenate([empty, *(tail.values for tail in tails)])
        values += np.repeat(self._instance.network.values[arcs], sizes)

        # The keys are a few sorted runs, which a stable sort merges quickly.
        order = np.argsort(keys, kind="stable")
        starts = _run_starts(keys[order])
        # One number holds a value and its link, so that a maximum finds both.
        packed = values * len(self._links) + np.repeat(np.array(numbers, np.int64), sizes)
        best = np.maximum.reduceat(packed[order], starts)
        best_values, last_links = np.divmod(best, max(len(self._links), 1))
        self._rows[node] = _Rows(keys[order[starts]], best_values, last_links)
        return self._rows[node]

    def _add_trie(self, rows: _Rows) -> None:
        """Append the trie of the rows' keys, from its leaves up to its root."""
        keys = rows.keys
        best = [rows.values]
        children = [np.full((len(keys), self._radix), NONE, np.int32)]
        first = len(self._best)
        self._first_leaves.append(first)
        for _ in range(self._levels):
            prefixes, digits = np.divmod(keys, self._radix)
            starts = _run_starts(prefixes)
            parents = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(keys)))
            children.append(np.full((len(starts), self._radix), NONE, np.int32))
            children[-1][parents, digits] = first + np.arange(len(keys))
            best.append(np.maximum.reduceat(best[-1], starts))
            first += len(keys)
            keys = prefixes[starts]
        self._children = np.concatenate([self._children, *children])
        self._best = np.concatenate([self._best, *best])
        self._roots.append(first if len(keys) else NONE)

    def _walk(self, weeks: int, leaf: int) -> list[int]:
        """Trace the best subcycle of a leaf back through the rows, and give its arcs."""
        node = -weeks
        key = self._rows[node].keys[leaf - self._first_leaves[weeks]]
        walk = []
        while node != SOURCE:
            rows = self._rows[node]
            link = self._links[rows.links[rows.keys.searchsorted(key)]]
            walk.append(link.arc)
            node = link.tail
            key -= self._arc_keys[link.arc]
        return walk[::-1]


def lazy_table(instance: Instance, fairest: bool = False) -> Callable[[], Table]:
    """Give a function that makes the table when it is first needed. It serves all sizes of crew."""
    return cache(lambda: Table(instance, weekends=fairest or instance.rules.max_weekend_gap is not None))


def _run_starts(keys: Integers) -> Integers:
    """Give the positions at which a run of equal keys starts."""
    return np.flatnonzero(np.diff(keys, prepend=-1))


@cached
def _combine(
    children: NDArray[np.int32],
    best: Integers,
    roots: Integers,
    terms: Integers,
    gaps: Integers,
    needs: Integers,
    spare: Integers,
    value_bound: int,
    most_steps: int,
    leaves: Integers,
) -> int:
    """Branch and bound down one trie for each term (c, s) at once, a level at a time.

    Level 0 holds weekends off, where w_i s_j − w_j s_i ≤ gaps[i, j]. Each later level holds the weeks
    that work one period: Σ c·weeks must reach its `needs`, and the excess up to that level must stay
    within its `spare`. `best` is the highest value under a trie node.

    Writes the best choice to `leaves`, and returns the steps taken: `most_steps` if it did not finish.
    """
    count = len(terms)
    # The search chooses one digit at each depth: that of term `depth % count` at level `depth // count`.
    last = count * len(needs) - 1
    nodes = np.empty(last + 1 + count, np.int64)
    digits = np.empty(last + 1, np.int64)
    covered = np.zeros(last + 2, np.int64)  # by the earlier terms, at this level
    excess = np.zeros(last + 2, np.int64)  # over the earlier levels
    bounds = np.zeros(last + 2, np.int64)
    later = np.zeros(count, np.int64)  # the drivers of the terms after each one
    for k in range(count - 1, -1, -1):
        nodes[k] = roots[k]
        bounds[0] += terms[k, 0] * best[roots[k]]
        if k:
            later[k - 1] = later[k] + terms[k, 0] * terms[k, 1]
    best_value = -(1 << 62)
    depth = steps = 0
    digits[0] = -1
    while depth >= 0 and steps < most_steps and best_value < value_bound:
        steps += 1
        level, k = depth // count, depth % count
        digits[depth] += 1
        digit = digits[depth]
        c = terms[k, 0]
        over = covered[depth] + c * digit - needs[level] if level else 0
        if digit > terms[k, 1] or excess[depth] + over > spare[level]:
            depth -= 1
            continue
        child = children[nodes[depth], digit]
        if child == NONE or over + later[k] < 0:
            continue
        bound = bounds[depth] + c * (best[child] - best[nodes[depth]])
        allowed = bound > best_value
        if level == 0:
            for j in range(k):
                lead = digit * terms[j, 1] - digits[j] * terms[k, 1]
                allowed = allowed and abs(lead) <= gaps[j, k]
        if not allowed:
            continue
        nodes[depth + count] = child
        if depth == last:
            best_value = bound
            for j in range(count):
                leaves[j] = nodes[last + 1 + j]
            continue
        ends_level = k == count - 1
        covered[depth + 1] = 0 if ends_level else covered[depth] + c * digit
        excess[depth + 1] = excess[depth] + (over if ends_level else 0)
        depth += 1
        bounds[depth] = bound
        digits[depth] = -1
    return steps
