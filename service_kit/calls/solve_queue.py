"""The solve slots, and the calls that wait for one."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from service_kit.calls.shares import Shares
from service_kit.errors import Overloaded
from service_kit.monitoring import metrics

# A caller who has read nothing for so long has stalled.
_STALL_SECONDS = 1.0


@dataclass(eq=False)
class Ticket:
    """One call's claim on a solve slot. `admitted` is set while it has the slot."""

    caller: str
    is_search: bool
    admitted: threading.Event = field(default_factory=threading.Event)
    issued: float = field(default_factory=time.monotonic)
    sending_since: float = math.inf


class SolveQueue:
    """A free slot goes to the caller who holds the fewest, and among equals to the call that came first.

    Searches may run for long, so they leave a quarter of the slots to other calls.
    """

    def __init__(
        self, max_solves: int, max_queued: int, shares: Shares, quota: Callable[[str], float]
    ) -> None:
        self._max_solves = max_solves
        self._max_searches = max_solves - max_solves // 4
        self._max_queued = max_queued
        self._shares = shares
        self._quota = quota
        self._lock = threading.Lock()
        self._running: list[Ticket] = []
        self._waiting: list[Ticket] = []
        metrics.IN_USE.labels("max_solves").set_function(self._slots_in_use)
        metrics.CAPACITY.labels("max_solves").set(max_solves)
        metrics.IN_USE.labels("max_queued").set_function(lambda: len(self._waiting))
        metrics.CAPACITY.labels("max_queued").set(max_queued)
        metrics.BACKLOG.set_function(lambda: self._slots_in_use() + len(self._waiting))

    @contextmanager
    def ticket(self, caller: str, search: bool) -> Iterator[Ticket]:
        """Take a slot, or else a place in the queue that becomes one. Leaving the block gives up either."""
        ticket = Ticket(caller, search)
        with self._lock:
            self._set_aside_the_stalled()
            if self._has_room_for(ticket):
                self._admit(ticket)
            else:
                self._require_a_place(caller)
                self._waiting.append(ticket)
            self._move_up()
        try:
            yield ticket
        finally:
            with self._lock:
                if ticket in self._running:
                    self._withdraw(ticket)
                elif ticket in self._waiting:
                    self._leave_queue(ticket)
                self._move_up()

    def place(self, ticket: Ticket) -> int:
        """The ticket's place in the queue, where 1 is next, or 0 once it has its slot."""
        with self._lock:
            self._set_aside_the_stalled()
            return 0 if ticket.admitted.is_set() else self._waiting.index(ticket) + 1

    @contextmanager
    def sending(self, ticket: Ticket) -> Iterator[None]:
        """The ticket's call waits for its reader. If that lasts, it loses its slot, and queues again."""
        ticket.sending_since = time.monotonic()
        yield
        with self._lock:
            ticket.sending_since = math.inf
            if ticket not in self._running and ticket not in self._waiting:
                ticket.issued = time.monotonic()
                self._waiting.append(ticket)
                self._move_up()

    def _slots_in_use(self) -> int:
        with self._lock:
            self._set_aside_the_stalled()
            return len(self._running)

    def _set_aside_the_stalled(self) -> None:
        """Take back the slots of stalled readers. It needs no timer, as whoever wants a slot looks."""
        long_ago = time.monotonic() - _STALL_SECONDS
        for ticket in [each for each in self._running if each.sending_since < long_ago]:
            self._withdraw(ticket)
            self._move_up()

    def _has_room_for(self, ticket: Ticket) -> bool:
        own = [each for each in self._running if each.caller == ticket.caller]
        if len(own) >= self._quota(ticket.caller):
            return False
        free = self._max_solves - len(self._running)
        if ticket.is_search:
            free = min(free, self._max_searches - sum(each.is_search for each in self._running))
        # Each kind is counted by itself, so that a caller's searches never shut out its quick calls.
        held = sum(each.is_search == ticket.is_search for each in own)
        return self._shares.allow(held, free)

    def _require_a_place(self, caller: str) -> None:
        if not self._max_queued:
            raise Overloaded("max_solves", self._max_solves)
        held = sum(each.caller == caller for each in self._waiting)
        self._shares.require(held, len(self._waiting), "max_queued", self._max_queued)

    def _move_up(self) -> None:
        """Put the queue in order, and give slots to those for whom there is room."""
        self._put_in_order()
        while successor := next(filter(self._has_room_for, self._waiting), None):
            self._leave_queue(successor)
            self._admit(successor)
            self._put_in_order()

    def _put_in_order(self) -> None:
        """Order the calls by how many slots their caller would hold with them, and then by arrival."""
        slots = Counter(each.caller for each in self._running)
        ranks = {}
        for ticket in sorted(self._waiting, key=lambda each: each.issued):
            slots[ticket.caller] += 1
            ranks[ticket] = (slots[ticket.caller], ticket.issued)
        self._waiting.sort(key=ranks.__getitem__)

    def _admit(self, ticket: Ticket) -> None:
        self._running.append(ticket)
        ticket.admitted.set()
        metrics.SOLVES.labels(ticket.caller).inc()

    def _withdraw(self, ticket: Ticket) -> None:
        self._running.remove(ticket)
        ticket.admitted.clear()
        metrics.SOLVES.labels(ticket.caller).dec()

    def _leave_queue(self, ticket: Ticket) -> None:
        self._waiting.remove(ticket)
        metrics.QUEUE_SECONDS.observe(time.monotonic() - ticket.issued)
