"""When a search must stop, and what it is doing meanwhile."""

import math
import time
from collections.abc import Callable

from service_kit.errors import Cancelled

SECOND = 1_000_000
"""Work is counted in units of about a microsecond, but from the searches' own steps, so it repeats."""


class TimedOut(Exception):
    """The time limit passed. It says nothing about the problem."""


class Undecided(Exception):
    """The work allowed ran out with neither a rotation nor a proof that there is none."""


class Watch:
    """The clock only ever ends a search. What a search finds is decided by counts of work."""

    def __init__(self, cancelled: Callable[[], bool] = lambda: False, seconds: float = math.inf) -> None:
        self.work = 0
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
