"""What the terminal shows while work goes on, and what Ctrl-C then does."""

import signal
import threading
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Self

from rich.console import Console

from fairrota_client.cli.output.terminal import err
from fairrota_client.workflows.progress import Progress

if TYPE_CHECKING:
    import rich.progress

_LOG_LINE_SECONDS = 5


class ProgressBar:
    """Shows that work goes on: as a live bar on a terminal, and in a log as a line every few seconds."""

    def __init__(self, first_step: str = "") -> None:
        self._step = first_step
        self._bar: rich.progress.Progress | None = None
        self._line_due = time.monotonic() + _LOG_LINE_SECONDS

    def __enter__(self) -> Self:
        if self._step:
            self.show(Progress(self._step))
        return self

    def __exit__(self, *_: object) -> None:
        self.hide()

    def show(self, progress: Progress) -> None:
        if progress.step != self._step:
            self.hide()
            self._step = progress.step
            self._line_due = time.monotonic() + _LOG_LINE_SECONDS
        if err.is_terminal:
            self._bar = self._bar or self._start_bar()
            total = None if progress.done is None else 1
            self._bar.update(
                self._bar.task_ids[0], detail=progress.detail, completed=progress.done, total=total
            )
        elif time.monotonic() >= self._line_due:
            self._line_due = time.monotonic() + _LOG_LINE_SECONDS
            share = "" if progress.done is None else f" ({progress.done:.0%})"
            err.print(f"{progress.step}{share}: {progress.detail}")

    def hide(self) -> None:
        """Clear the bar until the next progress is shown, so that something else can be printed."""
        if self._bar:
            self._bar.stop()
            self._bar = None

    def print_aside(self, console: Console, line: str) -> None:
        self.hide()
        console.print(line, style="dim")

    def _start_bar(self) -> "rich.progress.Progress":
        from rich import progress

        step = progress.TextColumn(self._step, markup=False)
        detail = progress.TextColumn("{task.fields[detail]}", markup=False)
        columns = progress.SpinnerColumn(), step, progress.BarColumn(16), detail
        bar = progress.Progress(*columns, console=err, transient=True)
        bar.add_task("", total=None, detail="")
        bar.start()
        return bar


class StoppableBar(ProgressBar):
    """The bar of a search. While there is a best result so far, the first Ctrl-C only sets `stop`."""

    def __init__(self) -> None:
        super().__init__()
        self.stop = threading.Event()
        self._can_stop = False

    def __enter__(self) -> Self:
        self._usual_handler = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        self.hide()
        signal.signal(signal.SIGINT, self._usual_handler)

    def show(self, progress: Progress) -> None:
        self._can_stop = progress.can_stop
        if progress.can_stop and self.stop.is_set():
            progress = replace(progress, detail="stopping; Ctrl-C again gives up")
        elif progress.can_stop:
            parts = filter(None, (progress.detail, "Ctrl-C keeps the best so far"))
            progress = replace(progress, detail="; ".join(parts))
        super().show(progress)

    def _interrupt(self, *_: object) -> None:
        if self.stop.is_set() or not self._can_stop:
            raise KeyboardInterrupt
        self.stop.set()
