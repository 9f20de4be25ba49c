"""When a search must stop, and what it is doing meanwhile."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from service_kit.errors import Cancelled

SECOND = 1_000_000
"""Work is counted in units of about a microsecond, but from the searches' own steps, so it repeats."""


class TimedOut(Exception):
    """The time limit passed. It says nothing about the problem."""


class Undecided(Exception):
    """The work allowed ran out with neither a rotation nor a proof that there is none."""


class _Spent(Exception):
    """Ends the body of an allowance."""


class Watch:
    """The clock only ever ends a search. What a search finds is decided by counts of work."""

    def __init__(self, cancelled: Callable[[], bool] = lambda: False, seconds: float = math.inf) -> None:
        self.work = 0
        self._most_work = math.inf
        self.activity = "reading the rules"
        self._cancelled = cancelled
        self.restart(seconds)

    def restart(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds

    def stopped(self) -> bool:
        return self._cancelled() or time.monotonic() >= self._deadline

    def check(self) -> None:
        if self.stopped():
            raise Cancelled if self._cancelled() else TimedOut
        if self.work > self._most_work:
            raise _Spent

    @property
    def work_left(self) -> float:
        return self._most_work - self.work

    @contextmanager
    def allowance(self, work: float) -> Iterator[None]:
        """The body is left at its first check after this much work. It must not yield to a caller."""
        outer = self._most_work
        self._most_work = min(outer, self.work + work)
        try:
            yield
        except _Spent:
            if self.work > outer:
                raise
        finally:
            self._most_work = outer
