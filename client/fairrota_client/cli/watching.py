"""What the terminal shows while a plan is made, and what Ctrl-C then does."""

import signal
import threading
from typing import Self

from fairrota.v1.pattern_service_pb2 import RotationProgress
from fairrota.v1.tasklist_service_pb2 import SearchProgress
from fairrota_client.cli.figures import hours
from fairrota_client.cli.terminal import Activity


class Watching:
    """The first Ctrl-C sets `stop`. Before any search there is no best so far, and it ends the command."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self._has_searched = False
        self._activity = Activity("")

    def __enter__(self) -> Self:
        self._usual = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        self._activity.hide()
        signal.signal(signal.SIGINT, self._usual)

    def step(self, name: str) -> None:
        self._activity.hide()
        self._activity = Activity(name)
        self._activity.report("")

    def progress(self, progress: RotationProgress | SearchProgress) -> None:
        if isinstance(progress, RotationProgress):
            self._activity.report(progress.activity)
            return
        if place := progress.place_in_queue:
            self._activity.report(f"the service is busy, and this call is number {place} in its queue")
            return
        is_first, self._has_searched = not self._has_searched, True
        if is_first:  # The service is busy, and the report comes next.
            from fairrota_client.report.pages import load_templates

            load_templates()
        words = "Ctrl-C keeps the best so far"
        if self.stop.is_set():
            words = "stopping; Ctrl-C again gives up"
        elif progress.HasField("total_deviation_minutes"):
            words = f"deviation {hours(progress.total_deviation_minutes)}; {words}"
        self._activity.report(words, progress.fraction_done)

    def _interrupt(self, *_: object) -> None:
        if self.stop.is_set() or not self._has_searched:
            raise KeyboardInterrupt
        self.stop.set()
