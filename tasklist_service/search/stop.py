"""When a search ends."""

import time
from dataclasses import dataclass, field
from enum import Enum

from tasklist_service.cancellation import Signal, never, stop_if


class StopReason(Enum):
    TIME_LIMIT = 1
    ITERATIONS = 2
    CALLER = 3
    NOTHING_BETTER = 4


@dataclass(frozen=True)
class Watch:
    """The clock and the caller. A *cancelled* search gives nothing; a *stopped* one, its best so far."""

    time_limit: float | None = None
    cancelled: Signal = never
    stopped: Signal = never
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return float("inf") if self.time_limit is None else self.time_limit - self.elapsed

    def check(self) -> None:
        stop_if(self.cancelled)

    def interruption(self) -> StopReason | None:
        self.check()
        if self.stopped():
            return StopReason.CALLER
        return StopReason.TIME_LIMIT if self.left <= 0 else None
