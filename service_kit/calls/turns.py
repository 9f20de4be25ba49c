"""Python's interpreter, shared among callers.

Threads get the interpreter in equal parts, so a caller with eight computations would leave a ninth of it to
another, and next to none to a search, which needs it anew after every batch. So while another caller is
about, a caller's computations take turns, and count as one.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_TURN_SECONDS = 0.02
# A computation that overstays by so much is passed over. It may be in a solver, or waiting for its reader.
_PATIENCE_SECONDS = 0.25


class Turns:
    """One caller's computations, in a line whose head may run."""

    def __init__(self, has_rival: Callable[[], bool]) -> None:
        self._has_rival = has_rival
        self._changed = threading.Condition()
        self._line: deque[object] = deque()
        self._turn_ends = -math.inf

    @contextmanager
    def taken(self) -> Iterator[Callable[[], None]]:
        """Gives a function for this thread to call often. It returns at once, or with the next turn."""
        computation, thread = object(), threading.get_ident()
        next_look = -math.inf

        def give_way() -> None:
            nonlocal next_look
            if time.monotonic() >= next_look and threading.get_ident() == thread:
                self._leave(computation)
                if self._has_rival():
                    self._wait_in_line(computation)
                next_look = time.monotonic() + _TURN_SECONDS

        try:
            give_way()
            yield give_way
        finally:
            self._leave(computation)

    def _wait_in_line(self, computation: object) -> None:
        with self._changed:
            if not self._line:
                self._begin_turn()
            self._line.append(computation)
            while computation in self._line and self._line[0] is not computation:
                patience = self._turn_ends + _PATIENCE_SECONDS - time.monotonic()
                if patience > 0:
                    self._changed.wait(patience)
                else:
                    self._leave(self._line[0])

    def _leave(self, computation: object) -> None:
        with self._changed:
            if computation in self._line:
                if self._line[0] is computation:
                    self._begin_turn()
                self._line.remove(computation)

    def _begin_turn(self) -> None:
        self._turn_ends = time.monotonic() + _TURN_SECONDS
        self._changed.notify_all()
