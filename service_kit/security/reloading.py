"""Reading secrets again while the server runs: when their files change, and on request."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import structlog

from service_kit.monitoring import metrics

_LOOK_UP_SECONDS = 1.0

log = structlog.get_logger()


class Secret:
    """Files that belong together. `load` puts them to use, or raises and leaves in use what was."""

    def __init__(self, name: str, files: Iterable[Path | None], load: Callable[[], object]) -> None:
        self._name = name
        self._files = [file for file in files if file]
        self._load = load
        # A pipe can be read only once, so a secret that came through one is never reloaded.
        self._is_readable_again = bool(self._files) and all(file.is_file() for file in self._files)
        self._seen = self._tried = self._contents()

    def look(self, *, asked: bool) -> None:
        """Load the files if asked, or once a change has stood for one look, lest half a token be accepted."""
        if not self._is_readable_again:
            return
        earlier = self._seen
        self._seen = self._contents()
        is_settled_change = self._seen == earlier and self._seen != self._tried
        if not (asked or is_settled_change):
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
        """The files' bytes. Times and inodes say nothing where a link is swapped, as Kubernetes does."""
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
