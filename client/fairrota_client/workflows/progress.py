"""What a workflow tells its caller along the way: how far it is, and what the planner should know."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """The step that is under way, how it stands, and the share of it that is done, from 0 to 1.

    `can_stop` is true while a search has a best result so far, with which it would end if it were stopped.
    """

    step: str
    detail: str = ""
    done: float | None = None
    can_stop: bool = False


OnProgress = Callable[[Progress], object]


def ignore_progress(progress: Progress) -> None:
    """The callback of a caller that does not watch."""


class _Gatherer(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.notices: list[str] = []
        self._thread = threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread:
            self.notices.append(record.getMessage())


@contextmanager
def gathering_notices() -> Iterator[list[str]]:
    """Give a list that gathers this thread's notices, so that jobs running side by side keep theirs apart.

    The notices also go to the "fairrota" logger as they come up, which is how a command shows them.
    """
    logger, gatherer = logging.getLogger("fairrota"), _Gatherer()
    logger.addHandler(gatherer)
    try:
        yield gatherer.notices
    finally:
        logger.removeHandler(gatherer)
