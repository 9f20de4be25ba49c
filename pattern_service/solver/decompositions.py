"""Every way to write C = Σ c·s, each once: fewest terms first, then by the terms' sizes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from pattern_service.model.rotation import Decomposition, Term


@lru_cache(maxsize=4096)
def factorisations(size: int) -> tuple[Term, ...]:
    small = [c for c in range(1, math.isqrt(size) + 1) if size % c == 0]
    return tuple(Term(c, size // c) for c in sorted({*small, *(size // c for c in small)}))


@dataclass(frozen=True)
class Decompositions:
    """Those within the limits on s, on c and on Σ c. Tighter limits keep the order of what is left."""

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
        for count in range(max(1, len(after)), subcycles + 1):
            yield from self.of(count, after if count == len(after) else ())

    def of(self, count: int, after: Decomposition = ()) -> Iterator[Decomposition]:
        """Those of `count` terms. The stack is explicit, as there may be hundreds of terms."""
        stack: list[tuple[Decomposition, Iterator[Term]]] = [((), self._next_terms((), count, after))]
        while stack:
            self.check()
            prefix, terms = stack[-1]
            if (term := next(terms, None)) is None:
                stack.pop()
            elif len(prefix) + 1 < count:
                stack.append(((*prefix, term), self._next_terms((*prefix, term), count, after)))
            elif (*prefix, term) != after:
                yield (*prefix, term)

    def _next_terms(self, prefix: Decomposition, count: int, after: Decomposition) -> Iterator[Term]:
        least = after[len(prefix)] if after and after[: len(prefix)] == prefix else (Term(1, 1), *prefix)[-1]
        left, more = self.drivers - sum(term.drivers for term in prefix), count - len(prefix) - 1
        starters = self.max_starters - sum(c for c, _ in prefix)
        smallest = max(least.drivers, left - more * self.max_per_pattern * self.max_weeks)
        for size in range(smallest, left // (more + 1) + 1):
            most = min(self.max_per_pattern, starters - max(more, -((size - left) // self.max_weeks)))
            for c, s in factorisations(size):
                if s <= self.max_weeks and c <= most and (size, c) >= (least.drivers, least.drivers_per_week):
                    yield Term(c, s)
