"""Orders a subcycle's weeks so that Sundays off, and then weekends off, are spread evenly."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from pattern_service.model.rotation import Rotation, Subcycle
from pattern_service.model.weeks import OFF, SATURDAY, SUNDAY, Cells, weeks_of
from pattern_service.network.graph import Integers
from pattern_service.solver.instance import Circuit, Instance
from service_kit.kernels import cached

_NONE = -1
_SUBCYCLES_REMEMBERED = 1_000

# What a week has off, as the kernels read it.
_NEITHER = 0
_SUNDAY_OFF = 1
_WEEKEND_OFF = 2

Steps = tuple[Cells, ...]
"""A pattern as the network reads it: whole, or a day at a time."""


class _Row(NamedTuple):
    """What the kernels need to know of a pattern. A *joint* is a node at which one pattern meets the next."""

    days: Cells
    follow: list[int]  # from each joint, the joint that it leads to
    rests: list[int]  # what each of its weeks has off


class Ordering:
    """Every order of a short subcycle's patterns is tried; a long one is improved by local search."""

    def __init__(self, instance: Instance) -> None:
        network = instance.network
        self._network = network
        self._parameters = instance.parameters.ordering
        self._check = instance.watch.check
        self._subcycles: dict[tuple[int, ...], Subcycle] = {}
        self._rows: dict[Steps, _Row] = {}
        self._joints = sorted(
            {arc.head for arc in network.arcs if arc.step.cells and not arc.step.next_stage}
        )
        self._numbers = {node: number for number, node in enumerate(self._joints)}

    def rotation(self, circuits: Iterable[Circuit]) -> Rotation:
        subcycles = map(self._subcycle, circuits)
        return Rotation(tuple(sorted(subcycles, key=lambda subcycle: (subcycle.term, subcycle.days))))

    def _subcycle(self, circuit: Circuit) -> Subcycle:
        """Order a circuit's weeks, and remember that, since one subcycle turns up in many decompositions."""
        key = (circuit.drivers_per_week, *circuit.walk)
        if key not in self._subcycles:
            if len(self._subcycles) >= _SUBCYCLES_REMEMBERED:
                self._subcycles.clear()
                self._rows.clear()
            days = self._ordered(self._patterns(circuit.walk))
            self._subcycles[key] = Subcycle(circuit.drivers_per_week, days)
        return self._subcycles[key]

    def _patterns(self, walk: list[int]) -> list[Steps]:
        """Split a closed walk into its patterns, each of which starts on a Monday."""
        steps = [self._network.arcs[arc].step for arc in walk]
        steps = [step for step in steps if step.cells]
        first = next(at for at, step in enumerate(steps) if step.weekday == 0)
        patterns: list[Steps] = []
        for step in steps[first:] + steps[:first]:
            if step.weekday == 0:
                patterns.append(())
            patterns[-1] += (step.cells,)
        return patterns

    def _ordered(self, patterns: list[Steps]) -> Cells:
        distinct = sorted(set(patterns))
        order = np.array([distinct.index(pattern) for pattern in patterns])
        rows = [self._row(pattern) for pattern in distinct]
        longest = max(len(row.rests) for row in rows)
        rests = np.array([row.rests + [_NONE] * (longest - len(row.rests)) for row in rows])
        follow = np.array([row.follow for row in rows]).T.copy()
        if len(order) <= self._parameters.most_permuted:
            _best_permutation(order, rests, follow)
        else:
            exchanges = self._parameters.exchanges_per_pattern * len(order)
            # RandomState, unlike Generator, gives the same numbers under every version of numpy.
            cuts = np.random.RandomState(0).randint(len(order) + 1, size=(exchanges, 3))
            _exchange_segments(order, rests, follow, np.sort(cuts))
        return tuple(chain.from_iterable(rows[number].days for number in order.tolist()))

    def _row(self, pattern: Steps) -> _Row:
        if pattern not in self._rows:
            days = tuple(chain.from_iterable(pattern))
            follow = [self._after(joint, pattern) for joint in self._joints]
            self._rows[pattern] = _Row(days, follow, [_rest_of(week) for week in weeks_of(days)])
        return self._rows[pattern]

    def _after(self, node: int, pattern: Steps) -> int:
        """Give the joint that working `pattern` leads to from `node`, or _NONE if the rules forbid that."""
        self._check()
        walk = self._network.trace(node, pattern)
        return self._numbers[self._network.arcs[walk[-1]].head] if walk else _NONE


def _rest_of(week: Cells) -> int:
    if week[SUNDAY] != OFF:
        return _NEITHER
    return _WEEKEND_OFF if week[SATURDAY] == OFF else _SUNDAY_OFF


@cached
def _best_permutation(order: Integers, rests: Integers, follow: Integers) -> None:
    """Put in `order` its most even arrangement that is a closed walk, trying every one."""
    least = _unevenness(order, rests)
    trial = _sorted(order)
    while True:
        cost = _unevenness(trial, rests)
        if cost < least and _closes(trial, follow):
            least = cost
            _copy(trial, order)
        if not _next_permutation(trial):
            return


@cached
def _sorted(items: Integers) -> Integers:
    """Sort by insertion, since numpy's sort would take numba seconds to compile."""
    result = np.empty_like(items)
    for end in range(len(items)):
        at = end
        while at and result[at - 1] > items[end]:
            result[at] = result[at - 1]
            at -= 1
        result[at] = items[end]
    return result


@cached
def _next_permutation(items: Integers) -> bool:
    """Step to the next order, lexicographically and with the first item held still, if there is one."""
    pivot = len(items) - 1
    while pivot > 1 and items[pivot - 1] >= items[pivot]:
        pivot -= 1
    if pivot <= 1:
        return False
    swap = len(items) - 1
    while items[swap] <= items[pivot - 1]:
        swap -= 1
    items[pivot - 1], items[swap] = items[swap], items[pivot - 1]
    _reverse(items, pivot, len(items))
    return True


@cached
def _exchange_segments(order: Integers, rests: Integers, follow: Integers, cuts: Integers) -> None:
    """For each row i ≤ j ≤ k of `cuts`, let order[i:j] and order[j:k] change places if that is no worse."""
    least = _unevenness(order, rests)
    trial = np.empty_like(order)
    for row in range(len(cuts)):
        _copy(order, trial)
        _reverse(trial, cuts[row, 0], cuts[row, 1])
        _reverse(trial, cuts[row, 1], cuts[row, 2])
        _reverse(trial, cuts[row, 0], cuts[row, 2])
        cost = _unevenness(trial, rests)
        if cost <= least and _closes(trial, follow):
            least = cost
            _copy(trial, order)


@cached
def _unevenness(order: Integers, rests: Integers) -> int:
    """Sum the squared gaps between Sundays off, and break ties by that sum for weekends off.

    rests[pattern, week] is what that week has off, and _NONE past the pattern's end.
    """
    cost = 0
    for rest in range(_SUNDAY_OFF, _WEEKEND_OFF + 1):
        week = squares = 0
        first = previous = _NONE
        for pattern in order:
            for part in range(rests.shape[1]):
                if rests[pattern, part] >= rest:
                    if first == _NONE:
                        first = previous = week
                    squares += (week - previous) * (week - previous)
                    previous = week
                week += rests[pattern, part] != _NONE
        round_the_end = week - previous + first
        cost = (cost << 20) + squares + round_the_end * round_the_end
    return cost


@cached
def _closes(order: Integers, follow: Integers) -> bool:
    """Say whether the patterns in this order form a closed walk. follow[joint, pattern] is the next joint."""
    for start in range(len(follow)):
        node = start
        for pattern in order:
            node = follow[node, pattern]
            if node == _NONE:
                break
        if node == start:
            return True
    return False


@cached
def _reverse(items: Integers, start: int, end: int) -> None:
    for step in range((end - start) // 2):
        items[start + step], items[end - 1 - step] = items[end - 1 - step], items[start + step]


@cached
def _copy(source: Integers, target: Integers) -> None:
    """Copy item by item, since slice assignment would take numba seconds to compile."""
    for at in range(len(source)):
        target[at] = source[at]
