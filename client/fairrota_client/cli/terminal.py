"""What commands print: results on standard output, and notices and progress on standard error."""

import json
import logging
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Self

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fairrota_client.display.wording import counted as counted

if TYPE_CHECKING:
    from rich.progress import Progress

out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
err = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)

_LOG_LINE_SECONDS = 5
_WIDEST_TABLE = 1000


class _NoticeHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        err.print(Text.assemble(("Note: ", "yellow"), record.getMessage()))


@contextmanager
def showing_notices() -> Iterator[None]:
    logger, handler = logging.getLogger("fairrota"), _NoticeHandler()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def print_paragraph(words: str, label: Text | None = None) -> None:
    """On a terminal it is wrapped between words, clear of its label. In a file it stays one line."""
    label = label or Text()
    lines = textwrap.wrap(words, max(20, out.width - len(label))) if out.is_terminal else [words]
    out.print(Text.assemble(label, ("\n" + " " * len(label)).join(lines)))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, text_columns: int = 1) -> None:
    """Text to the left, then figures to the right. Too wide a table runs on rather than lose a digit."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(header):
        table.add_column(heading, justify="left" if place < text_columns else "right", no_wrap=True)
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else str(cell) for cell in row))
    for line in out.render_lines(table, out.options.update(width=_WIDEST_TABLE), pad=False):
        text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
        text.rstrip()
        out.print(text)


def print_facts(facts: Iterable[tuple[str, object]]) -> None:
    """A label and its value on each line. Facts with an empty value are left out."""
    known = [(label, str(value)) for label, value in facts if value != ""]
    width = max(len(label) for label, _ in known) + 2
    for label, value in known:
        print_paragraph(value, Text(label.ljust(width), "bold"))


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=1))


def print_file(text: str) -> None:
    """A file's content, in UTF-8 whatever the locale."""
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


class Activity:
    """Shows that work goes on: as a live bar on a terminal, and in a log as a line every few seconds."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._bar: Progress | None = None
        self._line_due = time.monotonic() + _LOG_LINE_SECONDS

    def __enter__(self) -> Self:
        self.report("")
        return self

    def __exit__(self, *_: object) -> None:
        self.hide()

    def report(self, words: str, done: float | None = None) -> None:
        """Say how the work stands, with the share of it that is done where that is known."""
        if err.is_terminal:
            self._bar = self._bar or self._start_bar()
            self._bar.update(
                self._bar.task_ids[0], words=words, completed=done, total=None if done is None else 1
            )
        elif time.monotonic() >= self._line_due:
            self._line_due = time.monotonic() + _LOG_LINE_SECONDS
            err.print(f"{self._name}{'' if done is None else f' ({done:.0%})'}: {words}")

    def hide(self) -> None:
        """Clear the bar until the next report, so that something else can be printed."""
        if self._bar:
            self._bar.stop()
            self._bar = None

    def aside(self, console: Console, line: str) -> None:
        self.hide()
        console.print(line, style="dim")

    def _start_bar(self) -> "Progress":
        from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

        name, words = TextColumn(self._name, markup=False), TextColumn("{task.fields[words]}", markup=False)
        bar = Progress(SpinnerColumn(), name, BarColumn(16), words, console=err, transient=True)
        bar.add_task("", total=None, words="")
        bar.start()
        return bar
