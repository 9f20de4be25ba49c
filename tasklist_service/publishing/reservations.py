"""A place in reserve for every bidder who still waits, so that no senior's choice can strand one.

It is a bipartite matching, kept whole by augmenting paths. Bidders who are alike form a *group*, and places
that are alike a *sort*, so the work grows with the number of contracts, and not with that of the drivers.
"""

from collections import Counter, deque
from collections.abc import Sequence
from itertools import chain


class Reservations:
    """`suits` has, for each group, the sorts that it may work. `places` counts the places of each sort."""

    def __init__(self, suits: Sequence[Sequence[int]], places: Sequence[int]) -> None:
        self._suits = list(suits)
        self._narrowed: dict[tuple[int, ...], int] = {}
        self._spare = list(places)
        self._held: list[Counter[int]] = [Counter() for _ in places]
        # Room only ever shrinks, so what has failed once need not be tried again.
        self._full: set[int] = set()
        self._refused: set[tuple[int, tuple[int, ...]]] = set()

    def admit(self, group: int) -> bool:
        """Reserve a place for one more bidder, if that leaves one for all who were admitted before."""
        sort = None if group in self._full else self._make_room(self._suits[group])
        if sort is None:
            self._full.add(group)
            return False
        self._reserve(group, sort, 1)
        return True

    def narrow(self, group: int, sorts: tuple[int, ...]) -> int | None:
        """Hold an admitted bidder to these sorts, and give their new group; None if that strands another."""
        if not sorts or (group, sorts) in self._refused:
            return None
        own = next(each for each in chain(sorts, self._suits[group]) if self._held[each][group])
        self._reserve(group, own, -1)
        sort = self._make_room(sorts)
        if sort is None:
            self._reserve(group, own, 1)
            self._refused.add((group, sorts))
            return None
        if sorts not in self._narrowed:
            self._narrowed[sorts] = len(self._suits)
            self._suits.append(sorts)
        self._reserve(self._narrowed[sorts], sort, 1)
        return self._narrowed[sorts]

    def settle(self, group: int) -> int:
        """Give a bidder of this group the place that was reserved for them, for good, and give its sort."""
        sort = next(each for each in self._suits[group] if self._held[each][group])
        self._reserve(group, sort, -1)
        self._spare[sort] -= 1
        return sort

    def _reserve(self, group: int, sort: int, count: int) -> None:
        self._spare[sort] -= count
        self._held[sort][group] += count
        if not self._held[sort][group]:
            del self._held[sort][group]

    def _make_room(self, sorts: Sequence[int]) -> int | None:
        """Move reservations along until one of these sorts has a place to spare, and give that sort."""
        came_by: dict[int, tuple[int, int] | None] = dict.fromkeys(sorts)
        queue = deque(sorts)
        seen: set[int] = set()
        while queue:
            sort = queue.popleft()
            if self._spare[sort]:
                while step := came_by[sort]:
                    group, source = step
                    self._reserve(group, sort, 1)
                    self._reserve(group, source, -1)
                    sort = source
                return sort
            for group in self._held[sort].keys() - seen:
                seen.add(group)
                for other in self._suits[group]:
                    if other not in came_by:
                        came_by[other] = group, sort
                        queue.append(other)
        return None
