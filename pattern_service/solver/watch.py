"""The watch tells a search when to stop, and tells a caller what the search is doing."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from service_kit.errors import Cancelled

WORK_PER_SECOND = 1_000_000
"""A unit of work takes about a microsecond. It is counted from the searches' own steps, so it repeats."""


class TimedOut(Exception):
    """The time limit passed. It says nothing about the problem."""


class Undecided(Exception):
    """The work allowed ran out with neither a rotation nor a proof that there is none."""


class _Spent(Exception):
    """An allowance of work has run out, which ends the body of its `with` block."""


class Watch:
    """The clock only ever ends a search. What a search finds is decided by counts of work."""

    def __init__(self, cancelled: Callable[[], bool] = lambda: False, seconds: float = math.inf) -> None:
        self.work = 0
        self._most_work = math.inf
        self.activity = "reading the rules"
        self._cancelled = cancelled
        self.restart(seconds)

    def restart(self, seconds: float) -> None:
        """Set the time limit to this many seconds from now."""
        self._deadline = time.monotonic() + seconds

    def stopped(self) -> bool:
        return self._cancelled() or time.monotonic() >= self._deadline

    def check(self) -> None:
        """Raise if the call is cancelled, the time is up, or the present allowance is spent."""
        if self.stopped():
            raise Cancelled if self._cancelled() else TimedOut
        if self.work > self._most_work:
            raise _Spent

    @property
    def work_left(self) -> float:
        return self._most_work - self.work

    @contextmanager
    def allowance(self, work: float) -> Iterator[None]:
        """Leave the body at its first check after this much work. The body must not yield to a caller."""
        outer = self._most_work
        self._most_work = min(outer, self.work + work)
        try:
            yield
        except _Spent:
            if self.work > outer:
                raise
        finally:
            self._most_work = outer
