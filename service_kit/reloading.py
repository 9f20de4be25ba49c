"""Reading secrets again while the server runs: when their files change, and on request."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import structlog

from service_kit import metrics

_LOOK_UP_SECONDS = 1.0

log = structlog.get_logger()


class Secret:
    """Files that belong together. `load` puts them to use, or raises and leaves in use what was."""

    def __init__(self, name: str, files: Iterable[Path | None], load: Callable[[], object]) -> None:
        self._name = name
        self._files = [file for file in files if file]
        self._load = load
        self._is_readable_again = bool(self._files) and all(file.is_file() for file in self._files)  # no pipe
        self._seen = self._tried = self._contents()

    def look(self, *, asked: bool) -> None:
        """Unless asked, wait until a change has stood for one look: half a token must never be accepted."""
        earlier, self._seen = self._seen, self._contents()
        if not self._is_readable_again or not (asked or earlier == self._seen != self._tried):
            return
        self._tried = self._seen
        try:
            self._load()
        except (ValueError, OSError) as error:
            metrics.RELOADS.labels(self._name, "refused").inc()
            log.error("reload refused: keeping the old", secret=self._name, error=str(error))
        else:
            metrics.RELOADS.labels(self._name, "loaded").inc()
            log.info("reloaded", secret=self._name)

    def _contents(self) -> list[bytes] | None:
        """Not times or inodes, which say nothing where a link is swapped, as Kubernetes does."""
        try:
            return [file.read_bytes() for file in self._files] if self._is_readable_again else None
        except OSError:
            return None


@contextmanager
def reloading(
    secrets: Sequence[Secret], request: threading.Event, review: Callable[[], object]
) -> Iterator[None]:
    """Look at the files each second, and at once when `request` is set. `review` follows each look."""
    ended = threading.Event()

    def patrol() -> None:
        while not ended.is_set():
            review()
            if asked := request.wait(_LOOK_UP_SECONDS):
                request.clear()
            for secret in secrets:
                secret.look(asked=asked)

    threading.Thread(target=patrol, name="reloading", daemon=True).start()
    try:
        yield
    finally:
        ended.set()
