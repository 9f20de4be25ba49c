"""Groups a cover into subcycles by peeling them off, the largest first.

Each step fixes one subcycle and leaves the other drivers in a pool that must still reach the target
value. So it groups x*, but may change to an equally good cover whenever that groups better.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pattern_service.model.rotation import Term
from pattern_service.network.forms import Form, Forms
from pattern_service.network.graph import Integers
from pattern_service.solver.enumeration.days_off_test import passes_by_period
from pattern_service.solver.grouping.splitting import split_cover
from pattern_service.solver.instance import Circuit, Instance
from pattern_service.solver.programs.cover import unrolled_for_search
from pattern_service.solver.programs.integer import Program

Move = list[tuple[int, Form]]
"""Subcycles to fix together, each as its c and its form."""


class Tier(NamedTuple):
    """The forms for the next subcycle, and those for the drivers left. Later tiers ask for less."""

    peeled: Forms
    pooled: Forms


class _Rest(NamedTuple):
    """What is left to group, after the subcycles that have been `peeled` off."""

    drivers: int
    needs: Integers
    value: int | None  # that they must reach, if any
    room: int  # for more subcycles
    largest: int  # drivers in one of them
    tier: int
    peeled: list[Circuit]


class Peeling:
    """A depth-first search, which gives up when it has solved many programs without getting any further."""

    def __init__(self, instance: Instance, tiers: Sequence[Tier], drivers: int, largest: int) -> None:
        self._instance = instance
        self._parameters = instance.parameters.peeling
        self._tiers = tiers
        self._drivers = drivers
        self._largest = largest
        self._solved: dict[object, list[Circuit] | None] = {}

    def group(self, value: int | None, subcycles: int, work: float = math.inf) -> list[Circuit] | None:
        """Give at most so many subcycles that are worth at least `value`, if they are found within `work`."""
        instance = self._instance
        self._patience = self._parameters.patience
        self._give_up = instance.watch.work + work
        room = min(subcycles, instance.parameters.grouping.most_subcycles)
        self._start = _Rest(self._drivers, instance.needs, value, room, self._largest, tier=0, peeled=[])
        self._furthest = self._start
        with instance.allowance(work):
            return self._descend(self._start)
        return None

    def completions(self, work: float, afresh: bool) -> Iterator[list[Circuit]]:
        """After `group` has failed, finish its furthest attempt with a split cover, then its start."""
        values = self._instance.network.values
        attempts = [self._furthest] if self._furthest.peeled else []
        if afresh:
            attempts.append(self._start)
        for rest in attempts:
            for forms in dict.fromkeys(tier.pooled for tier in self._tiers[rest.tier :]):
                circuits = split_cover(self._instance, forms, rest.needs, rest.drivers, values, work)
                if 0 < len(circuits) <= rest.room:
                    yield rest.peeled + circuits
                    break

    def _descend(self, rest: _Rest) -> list[Circuit] | None:
        if not rest.drivers and rest.room >= 0:
            return rest.peeled
        if rest.room <= 0:
            return None
        if rest.drivers < self._furthest.drivers:
            self._furthest = rest
            self._patience = self._parameters.patience
        first = rest.tier
        last = len(self._tiers) - 1
        for tier in range(first, last + 1):
            rest = rest._replace(tier=tier)
            # A middle tier is worth entering only if its pool alone can do what is left.
            if first < tier < last and self._try(rest, []) is None:
                continue
            steps = self._last_two(rest) if rest.room <= 2 else self._largest_first(rest)
            for circuits in steps:
                if grouped := self._descend(self._after(rest, circuits)):
                    return grouped
        return None

    def _largest_first(self, rest: _Rest) -> Iterator[list[Circuit]]:
        """Try long subcycles before short ones, which share out the weeks less well."""
        forms = self._tiers[rest.tier].peeled
        long = tuple(form for form in forms if 4 * form.weeks >= 3 * forms[0].weeks)
        short = forms[len(long) :]
        yield from self._by_size(rest, long, rest.largest)
        yield from self._by_size(rest, short, rest.largest if self._is_tight(rest) else self._largest)

    def _by_size(self, rest: _Rest, forms: Forms, largest: int) -> Iterator[list[Circuit]]:
        """Try ever smaller subcycles. While c is large, a miss skips the sizes just below."""
        size = min(rest.drivers, largest)
        percent = self._parameters.percent_after_miss
        if self._is_tight(rest):
            percent = self._parameters.tight_percent_after_miss
        while forms and size * rest.room >= rest.drivers and not self._is_spent():
            missed = False
            for way in _ways(forms, size, rest.drivers):
                circuits = self._try(rest, [way])
                if circuits:
                    yield circuits
                missed = not circuits
            if missed and size > 2 * forms[0].weeks:
                size = min(size - 1, size * percent // 100)
            else:
                size -= 1

    def _last_two(self, rest: _Rest) -> Iterator[list[Circuit]]:
        """Choose the last one or two subcycles together."""
        forms = self._tiers[rest.tier].peeled
        too_small = (rest.drivers - 1) // rest.room
        for size in range(min(rest.drivers, rest.largest), too_small, -1):
            left = rest.drivers - size
            endings: list[Move] = [[way] for way in _ways(forms, left, left)] if left else [[]]
            for first in _ways(forms, size, rest.drivers):
                for ending in endings:
                    if self._is_spent():
                        return
                    if circuits := self._try(rest, [first, *ending]):
                        yield circuits

    def _try(self, rest: _Rest, move: Move) -> list[Circuit] | None:
        """Give the move's subcycles, if they are found and leave the others able to do the rest."""
        instance = self._instance
        terms = tuple(Term(c, form.weeks) for c, form in move)
        left = rest.drivers - sum(term.drivers for term in terms)
        instance.watch.check()
        if self._is_spent():
            return None
        if not left and not passes_by_period(instance, terms, rest.needs.tolist()):
            return None
        self._patience -= 1
        key = rest.drivers, rest.needs.tobytes(), rest.value, rest.tier, self._is_tight(rest), tuple(move)
        if key not in self._solved:
            instance.watch.activity = f"grouping: {rest.drivers} drivers are left"
            self._solved[key] = self._solve(rest, move, left)
        return self._solved[key]

    def _solve(self, rest: _Rest, move: Move, left: int) -> list[Circuit] | None:
        instance = self._instance
        values = instance.network.values
        peeled, pooled = self._tiers[rest.tier]
        unrolled = unrolled_for_search(instance, pooled)
        # In a large network a subcycle that falls into valid parts is too hard won to throw away.
        program = Program(instance, may_split_into=() if unrolled or self._is_tight(rest) else peeled)
        for c, form in move:
            program.add_subcycle(c, (form,))
        if left:
            program.add_pool(pooled, left, left, unrolled)
        program.cover(rest.needs)
        if rest.value is not None:
            program.model.add(program.total(values) >= rest.value)
        effort = self._parameters.effort * max(1, len(instance.network.arcs) / 100)
        return program.maximize(values, effort).circuits

    def _after(self, rest: _Rest, circuits: list[Circuit]) -> _Rest:
        instance = self._instance
        drivers = instance.drivers(circuits)
        next_size = drivers if self._is_tight(rest) else 4 * drivers
        return _Rest(
            drivers=rest.drivers - drivers,
            needs=rest.needs - instance.cover(circuits),
            value=None if rest.value is None else rest.value - instance.value(circuits),
            room=rest.room - len(circuits),
            largest=min(self._largest, max(next_size, instance.forms[0].weeks)),
            tier=rest.tier,
            peeled=rest.peeled + circuits,
        )

    def _is_tight(self, rest: _Rest) -> bool:
        return rest.room <= self._parameters.tight_room

    def _is_spent(self) -> bool:
        return self._patience <= 0 or self._instance.watch.work > self._give_up


def _ways(forms: Forms, size: int, left: int) -> list[tuple[int, Form]]:
    """Give each c and form that makes a subcycle of `size` drivers, out of the `left` that are left."""
    ways = []
    for form in forms:
        c, remainder = divmod(size, form.weeks)
        may_be_used = not form.odd_one or form.weeks == size == left
        if c and not remainder and may_be_used:
            ways.append((c, form))
    return ways
