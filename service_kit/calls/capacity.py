"""How one server shares its streams and solve slots among calls, until it drains."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

import grpc

from service_kit.calls.call import Call
from service_kit.calls.inbox import Inbox
from service_kit.calls.shares import Shares
from service_kit.calls.solve_queue import SolveQueue, Ticket
from service_kit.calls.turns import Turns
from service_kit.errors import Cancelled, ShuttingDown
from service_kit.monitoring import metrics
from service_kit.quotas import NO_QUOTAS
from service_kit.settings import ServerSettings

_PLACE_SECONDS = 1.0
_LOOK_UP_SECONDS = 0.25
# A caller counts as being about for so long after its last call, as its next is likely to follow.
_ABOUT_SECONDS = 10.0

Message = TypeVar("Message")


def cancellation(context: grpc.ServicerContext) -> Callable[[], bool]:
    """Gives a test of whether the caller has cancelled or its deadline has passed. gRPC stops no handler."""
    return lambda: not context.is_active()


class Calls:
    """One server's capacity, of which a servicer takes a part for each call."""

    def __init__(self, settings: ServerSettings, shares: Shares) -> None:
        self.draining = threading.Event()
        self._shares = shares
        self._max_streams = settings.max_streams
        self._lock = threading.Lock()
        self._open: dict[grpc.ServicerContext, Call] = {}
        self._last_seen: dict[str, float] = {}
        self._turns: dict[str, Turns] = {}
        quotas = settings.caller_solves or NO_QUOTAS
        self._solves = SolveQueue(settings.max_solves, settings.max_queued, shares, quotas.of)
        self._this_thread = threading.local()
        self._idle_seconds = settings.idle_seconds
        self._drain_seconds = 0.0
        self._drain_ends = math.inf
        metrics.IN_USE.labels("max_streams").set_function(lambda: self.open_count)
        metrics.CAPACITY.labels("max_streams").set(settings.max_streams)

    @property
    def open_count(self) -> int:
        return len(self._open)

    @contextmanager
    def opened(self, call: Call, context: grpc.ServicerContext) -> Iterator[None]:
        """Hold one of the streams. There is no queue for them, so that overload shows at once."""
        with self._lock:
            held = sum(each.caller == call.caller for each in self._open.values())
            self._shares.require(held, self.open_count, "max_streams", self._max_streams)
            self._open[context] = call
            if call.caller not in self._turns:
                self._turns[call.caller] = Turns(partial(self._has_rival, call.caller))
        try:
            yield
        finally:
            with self._lock:
                del self._open[context]
                self._last_seen[call.caller] = time.monotonic()

    def _has_rival(self, caller: str) -> bool:
        long_ago = time.monotonic() - _ABOUT_SECONDS
        with self._lock:
            about = {call.caller for call in self._open.values()}
            about |= {name for name, seen in self._last_seen.items() if seen > long_ago}
        return bool(about - {caller})

    def call(self, context: grpc.ServicerContext) -> Call:
        """The open call that has this context."""
        return self._open[context]

    @contextmanager
    def sending(self, context: grpc.ServicerContext) -> Iterator[None]:
        """If the send in the block stalls, this thread's slot goes to others, and it waits for a new one."""
        ticket: Ticket | None = getattr(self._this_thread, "ticket", None)
        if ticket is None:
            yield
            return
        had_slot = ticket.admitted.is_set()
        with self._solves.sending(ticket):
            yield
        if had_slot:
            for _ in self._places(ticket, context):
                pass

    @contextmanager
    def solving(self, context: grpc.ServicerContext, *, search: bool = False) -> Iterator[Callable[[], bool]]:
        """Wait for a solve slot and hold it. Gives the test by which the computation learns to stop.

        Unless it is a `search`, which has cores of its own, that test is also where it gives way to others.
        """
        with self.in_turn(context, search=search) as places:
            for _ in places:
                pass
            if search:
                yield cancellation(context)
                return
            with self._turns[self.call(context).caller].taken() as give_way:

                def cancelled() -> bool:
                    give_way()
                    return not context.is_active()

                yield cancelled

    @contextmanager
    def in_turn(self, context: grpc.ServicerContext, *, search: bool = True) -> Iterator[Iterator[int]]:
        """Gives the call's place in the queue (1 is next), at once and then each second, until it has a slot.

        With a slot free there is no place to give. The slot is held to the end of the block. A `search`
        is a call that may run for long.
        """
        with self._solves.ticket(self.call(context).caller, search) as ticket:
            self._this_thread.ticket = ticket
            try:
                yield self._places(ticket, context)
            finally:
                self._this_thread.ticket = None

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
