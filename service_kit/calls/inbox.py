"""A caller's stream of messages, read with a time limit or without waiting."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from typing import Generic, TypeVar

from service_kit.errors import Cancelled, ShuttingDown, StreamIdle

Message = TypeVar("Message")

_LOOK_UP_SECONDS = 0.25


class Inbox(Generic[Message]):
    """gRPC's iterator can only block, so each message is fetched on a short-lived thread.

    At most one message is fetched ahead, which leaves a caller who floods to gRPC's flow control.
    """

    def __init__(
        self,
        requests: Iterator[Message],
        cancelled: Callable[[], bool],
        draining: Callable[[], bool],
        idle_seconds: float,
    ) -> None:
        self._requests = requests
        self._cancelled = cancelled
        self._draining = draining
        self._idle_seconds = idle_seconds
        self._next = self._fetch()

    def get(self) -> Message | None:
        """Wait for the next message; None once the caller has closed its side."""
        expiry = time.monotonic() + self._idle_seconds
        while not wait([self._next], min(_LOOK_UP_SECONDS, self._idle_seconds)).done:
            if self._cancelled():
                raise Cancelled
            if self._draining():
                raise ShuttingDown
            if time.monotonic() >= expiry:
                raise StreamIdle(self._idle_seconds)
        return self.poll()

    def poll(self) -> Message | None:
        """The next message if it has come, else None."""
        message = self._next.result() if self._next.done() else None
        if message is not None:
            self._next = self._fetch()
        return message

    def __iter__(self) -> Iterator[Message]:
        while (message := self.get()) is not None:
            yield message

    def _fetch(self) -> Future[Message | None]:
        future: Future[Message | None] = Future()

        def read() -> None:
            try:
                future.set_result(next(self._requests, None))
            except Exception as error:
                future.set_exception(error)

        threading.Thread(target=read, name="inbox", daemon=True).start()
        return future
