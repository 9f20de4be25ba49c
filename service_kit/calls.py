"""What a servicer needs during a call: word of cancellation, a solve slot, and the caller's messages."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import grpc

from service_kit import metrics
from service_kit.errors import Overloaded
from service_kit.inbox import Inbox
from service_kit.settings import ServerSettings

Message = TypeVar("Message")


def cancellation(context: grpc.ServicerContext) -> Callable[[], bool]:
    """Whether the caller has cancelled or its deadline has passed. gRPC itself stops no handler."""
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
    """One server's share-out of its capacity among calls."""

    def __init__(self, settings: ServerSettings) -> None:
        self.draining = threading.Event()
        self.streams = Quota("max_streams", settings.max_streams)
        self._solves = Quota("max_solves", settings.max_solves)
        self._idle_seconds = settings.idle_seconds

    @contextmanager
    def solving(self, context: grpc.ServicerContext) -> Iterator[Callable[[], bool]]:
        """Hold a solve slot, and give the test by which the computation learns to stop."""
        with self._solves.hold():
            yield cancellation(context)

    def inbox(self, requests: Iterator[Message], context: grpc.ServicerContext) -> Inbox[Message]:
        return Inbox(requests, cancellation(context), self.draining.is_set, self._idle_seconds)
