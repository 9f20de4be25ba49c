"""When a search ends."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum

from tasklist_service.cancellation import Signal, never, stop_if

Seconds = Callable[[], float]


class StopReason(Enum):
    TIME_LIMIT = 1
    ITERATIONS = 2
    CALLER = 3
    NOTHING_BETTER = 4
    WORK = 5
    DEADLINE = 6
    SHUTDOWN = 7


def _for_ever() -> float:
    return math.inf


@dataclass(frozen=True)
class Caller:
    """A *cancelled* search gives nothing; a *stopped* one, its best so far.

    So does one whose call is about to be cut, by its deadline or by the server's shutdown.
    """

    cancelled: Signal = never
    stopped: Signal = never
    until_deadline: Seconds = _for_ever
    until_shutdown: Seconds = _for_ever
    checkpoint_seconds: float | None = None


@dataclass(frozen=True)
class TimeShare:
    """The seconds of a time limit that go to one of several searches.

    It has only `while_broken` of them until it has a roster that keeps the rules.
    """

    seconds: float
    while_broken: float = math.inf


@dataclass(frozen=True)
class Watch:
    """The search's own clock, which stands still while it has `waited` for cores that others hold.

    `closing` is the time to keep for cooling down and for the answer. `spent` is that of earlier calls.
    """

    time_limit: float | None = None
    caller: Caller = field(default_factory=Caller)
    waited: Seconds = float
    closing: float = 0.0
    spent: float = 0.0
    limit_while_broken: float = math.inf
    started: float = field(default_factory=time.monotonic)

    @property
    def cancelled(self) -> Signal:
        return self.caller.cancelled

    @property
    def elapsed(self) -> float:
        return self.spent + time.monotonic() - self.started - self.waited()

    @property
    def left(self) -> float:
        return min(self._until_limit, self._until_deadline)

    @property
    def nearest_end(self) -> StopReason:
        return StopReason.DEADLINE if self._until_deadline < self._until_limit else StopReason.TIME_LIMIT

    def while_broken(self) -> "Watch":
        """The watch by which runs are paced while there is no roster that keeps the rules."""
        if self.time_limit is None:
            return self
        return replace(self, time_limit=min(self.time_limit, self.limit_while_broken))

    def check(self) -> None:
        stop_if(self.cancelled)

    def interruption(self) -> StopReason | None:
        self.check()
        if self.caller.stopped():
            return StopReason.CALLER
        if self.caller.until_shutdown() <= self.closing:
            return StopReason.SHUTDOWN
        return self.nearest_end if self.left <= 0 else None

    @property
    def _until_limit(self) -> float:
        return math.inf if self.time_limit is None else self.time_limit - self.elapsed

    @property
    def _until_deadline(self) -> float:
        """Of a deadline that is short for the problem's size, the search still gets half."""
        remaining = self.caller.until_deadline()
        return remaining - min(self.closing, (remaining + time.monotonic() - self.started) / 2)
