"""What the client tells its user beside an answer: notices of what it assumed, and hints in refusals."""

import logging
import re
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

notice = logging.getLogger("fairrota").warning


@contextmanager
def muted() -> Iterator[None]:
    """Drop this thread's notices, for a trial reading that will be made again."""
    logger, thread = logging.getLogger("fairrota"), threading.get_ident()

    def is_anothers(record: logging.LogRecord) -> bool:
        return record.thread != thread

    logger.addFilter(is_anothers)
    try:
        yield
    finally:
        logger.removeFilter(is_anothers)


def quoted(argument: str) -> str:
    """Quote an argument for a shell: in double quotes where it can be, as Windows knows no others."""
    argument = argument.replace("\n", " ")
    if re.fullmatch(r"[\w=/.:+-][\w=/.:+#-]*", argument):
        return argument
    if re.search(r'["$`!]', argument):
        return "'" + argument.replace("'", "'\\''") + "'"
    return f'"{argument}"'


def abridged(items: Iterable[object], most: int = 8) -> str:
    """List some things in a message, and count those beyond the first few."""
    shown = [str(item) for item in items]
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest
