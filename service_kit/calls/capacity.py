"""How one server shares its streams and solve slots among calls, until it drains."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import grpc

from service_kit.calls.inbox import Inbox
from service_kit.calls.solve_queue import SolveQueue, Ticket
from service_kit.errors import Cancelled, Overloaded, ShuttingDown
from service_kit.monitoring import metrics
from service_kit.settings import ServerSettings

_PLACE_SECONDS = 1.0
_LOOK_UP_SECONDS = 0.1

Message = TypeVar("Message")


def cancellation(context: grpc.ServicerContext) -> Callable[[], bool]:
    """Gives a test of whether the caller has cancelled or its deadline has passed. gRPC stops no handler."""
    return lambda: not context.is_active()


class Quota:
    """A limit on things at once. It refuses instead of queueing, so that overload shows at once."""

    def __init__(self, limit: str, most: int) -> None:
        self._limit = limit
        self._most = most
        self._lock = threading.Lock()
        self.in_use = 0
        metrics.IN_USE.labels(limit).set_function(lambda: self.in_use)
        metrics.CAPACITY.labels(limit).set(most)

    @contextmanager
    def hold(self) -> Iterator[None]:
        with self._lock:
            if self.in_use >= self._most:
                raise Overloaded(self._limit, self._most)
            self.in_use += 1
        try:
            yield
        finally:
            with self._lock:
                self.in_use -= 1


class Calls:
    """One server's capacity, of which a servicer takes a part for each call."""

    def __init__(self, settings: ServerSettings) -> None:
        self.draining = threading.Event()
        self.streams = Quota("max_streams", settings.max_streams)
        self._solves = SolveQueue(settings.max_solves, settings.max_queued)
        self._idle_seconds = settings.idle_seconds
        self._drain_seconds = 0.0
        self._drain_ends = math.inf

    @contextmanager
    def solving(self, context: grpc.ServicerContext, *, search: bool = False) -> Iterator[Callable[[], bool]]:
        """Wait for a solve slot and hold it. Gives the test by which the computation learns to stop."""
        with self.in_turn(context, search=search) as places:
            for _ in places:
                pass
            yield cancellation(context)

    @contextmanager
    def in_turn(self, context: grpc.ServicerContext, *, search: bool = True) -> Iterator[Iterator[int]]:
        """Gives the call's place in the queue (1 is next), at once and then each second, until it has a slot.

        With a slot free there is no place to give. The slot is held to the end of the block. A `search`
        is a call that may run for long.
        """
        with self._solves.ticket(search) as ticket:
            yield self._places(ticket, context)

    def _places(self, ticket: Ticket, context: grpc.ServicerContext) -> Iterator[int]:
        next_report = 0.0
        place = self._solves.place(ticket)
        while place:
            if time.monotonic() >= next_report:
                next_report = time.monotonic() + _PLACE_SECONDS
                yield place
            ticket.admitted.wait(_LOOK_UP_SECONDS)
            place = self._solves.place(ticket)
            # Check even if the slot has just come: a drain frees slots, but leaves no time to use them.
            if not context.is_active():
                raise Cancelled
            if self.draining.is_set():
                raise ShuttingDown

    def drain(self, seconds: float) -> None:
        """Refuse the calls that wait, and give the running ones so many seconds to end."""
        self._drain_seconds = seconds
        self._drain_ends = time.monotonic() + seconds
        self.draining.set()

    def drain_left(self) -> float:
        """The seconds until the drain cuts the running calls; infinite while the server is not draining."""
        return max(0.0, self._drain_ends - time.monotonic())

    def working_time_left(self) -> float:
        """The seconds left of the drain's first half. In the second, all running calls wind up at once."""
        return self.drain_left() - self._drain_seconds / 2

    def inbox(self, requests: Iterator[Message], context: grpc.ServicerContext) -> Inbox[Message]:
        return Inbox(requests, cancellation(context), self.draining.is_set, self._idle_seconds)
