"""Ends calls whose callers have stalled where a handler cannot time out by itself."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import grpc


class Watchdog:
    """Cancels stalled calls: a send blocks while the caller does not read, and holds a thread."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._expiries: dict[grpc.ServicerContext, float] = {}
        threading.Thread(target=self._patrol, name="watchdog", daemon=True).start()

    @contextmanager
    def watching(self, context: grpc.ServicerContext) -> Iterator[None]:
        """Cancel the call if the block takes too long."""
        self._expiries[context] = time.monotonic() + self._seconds
        try:
            yield
        finally:
            del self._expiries[context]

    def _patrol(self) -> None:
        while True:
            time.sleep(min(1.0, self._seconds / 4))
            for context, expiry in self._expiries.copy().items():
                if time.monotonic() > expiry:
                    context.cancel()
