"""The solve slots, and the calls that wait for one."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from service_kit.errors import Overloaded
from service_kit.monitoring import metrics


@dataclass(eq=False)
class Ticket:
    """One call's claim on a solve slot. `admitted` is set once it has the slot."""

    is_search: bool
    admitted: threading.Event = field(default_factory=threading.Event)
    issued: float = field(default_factory=time.monotonic)


class SolveQueue:
    """First come, first served. Searches may run for long, so they leave a quarter of the slots to others."""

    def __init__(self, max_solves: int, max_queued: int) -> None:
        self._max_solves = max_solves
        self._max_searches = max_solves - max_solves // 4
        self._max_queued = max_queued
        self._lock = threading.Lock()
        self._running: list[Ticket] = []
        self._waiting: list[Ticket] = []
        metrics.IN_USE.labels("max_solves").set_function(lambda: len(self._running))
        metrics.CAPACITY.labels("max_solves").set(max_solves)
        metrics.IN_USE.labels("max_queued").set_function(lambda: len(self._waiting))
        metrics.CAPACITY.labels("max_queued").set(max_queued)

    @contextmanager
    def ticket(self, search: bool) -> Iterator[Ticket]:
        """Take a slot, or else a place in the queue that becomes one. Leaving the block gives up either."""
        ticket = Ticket(search)
        with self._lock:
            if self._has_room_for(ticket):
                self._admit(ticket)
            elif len(self._waiting) < self._max_queued:
                self._waiting.append(ticket)
            elif self._max_queued:
                raise Overloaded("max_queued", self._max_queued)
            else:
                raise Overloaded("max_solves", self._max_solves)
        try:
            yield ticket
        finally:
            with self._lock:
                self._give_up(ticket)

    def place(self, ticket: Ticket) -> int:
        """The ticket's place in the queue, where 1 is next, or 0 once it has its slot."""
        with self._lock:
            return 0 if ticket.admitted.is_set() else self._waiting.index(ticket) + 1

    def _has_room_for(self, ticket: Ticket) -> bool:
        if len(self._running) >= self._max_solves:
            return False
        searches = sum(each.is_search for each in self._running)
        return not ticket.is_search or searches < self._max_searches

    def _admit(self, ticket: Ticket) -> None:
        self._running.append(ticket)
        ticket.admitted.set()

    def _give_up(self, ticket: Ticket) -> None:
        if not ticket.admitted.is_set():
            self._leave_queue(ticket)
            return
        self._running.remove(ticket)
        if successor := next(filter(self._has_room_for, self._waiting), None):
            self._leave_queue(successor)
            self._admit(successor)

    def _leave_queue(self, ticket: Ticket) -> None:
        self._waiting.remove(ticket)
        metrics.QUEUE_SECONDS.observe(time.monotonic() - ticket.issued)
