"""Lists every way to write C = Σ c·s once: fewest terms first, then by the terms' sizes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from pattern_service.model.rotation import Decomposition, Term


@lru_cache(maxsize=4096)
def factorisations(size: int) -> tuple[Term, ...]:
    """Give every term c·s of this many drivers, the smallest c first."""
    small = [c for c in range(1, math.isqrt(size) + 1) if size % c == 0]
    return tuple(Term(c, size // c) for c in sorted({*small, *(size // c for c in small)}))


@dataclass(frozen=True)
class Decompositions:
    """The decompositions of a crew within limits on s, on c and on Σ c.

    Tighter limits keep the order of those that are left. `check` raises when the work should stop.
    """

    drivers: int
    max_weeks: int
    max_per_pattern: int
    max_starters: int
    check: Callable[[], None]

    def within_limits(self, terms: Decomposition) -> bool:
        starters, lengths = zip(*terms, strict=True)
        return (
            max(lengths) <= self.max_weeks
            and max(starters) <= self.max_per_pattern
            and sum(starters) <= self.max_starters
        )

    def up_to(self, subcycles: int, after: Decomposition = ()) -> Iterator[Decomposition]:
        """Give those with at most so many terms that come after the decomposition `after`."""
        for count in range(max(1, len(after)), subcycles + 1):
            yield from self.of(count, after if count == len(after) else ())

    def of(self, count: int, after: Decomposition = ()) -> Iterator[Decomposition]:
        """Give those of `count` terms. The stack is explicit, as there may be hundreds of terms."""
        stack: list[tuple[Decomposition, Iterator[Term]]] = [((), self._next_terms((), count, after))]
        while stack:
            self.check()
            prefix, next_terms = stack[-1]
            term = next(next_terms, None)
            if term is None:
                stack.pop()
                continue
            terms = (*prefix, term)
            if len(terms) < count:
                stack.append((terms, self._next_terms(terms, count, after)))
            elif terms != after:
                yield terms

    def _next_terms(self, prefix: Decomposition, count: int, after: Decomposition) -> Iterator[Term]:
        """Give the terms that may follow `prefix`, and leave room for the rest. Terms never get smaller."""
        if after and after[: len(prefix)] == prefix:
            least = after[len(prefix)]
        else:
            least = prefix[-1] if prefix else Term(1, 1)
        drivers_left = self.drivers - sum(term.drivers for term in prefix)
        starters_left = self.max_starters - sum(term.drivers_per_week for term in prefix)
        later_terms = count - len(prefix) - 1
        smallest = max(least.drivers, drivers_left - later_terms * self.max_per_pattern * self.max_weeks)
        largest = drivers_left // (later_terms + 1)
        for size in range(smallest, largest + 1):
            later_starters = max(later_terms, math.ceil((drivers_left - size) / self.max_weeks))
            most = min(self.max_per_pattern, starters_left - later_starters)
            for c, s in factorisations(size):
                if s <= self.max_weeks and c <= most and (size, c) >= (least.drivers, least.drivers_per_week):
                    yield Term(c, s)
