"""What commands print: results on standard output, and notices and progress on standard error."""

import json
import logging
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
err = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)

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
    """Print words after a label: wrapped clear of it on a terminal, and as one line in a file."""
    label = label or Text()
    lines = textwrap.wrap(words, max(20, out.width - len(label))) if out.is_terminal else [words]
    out.print(Text.assemble(label, ("\n" + " " * len(label)).join(lines)))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, text_columns: int = 1) -> None:
    """Print text columns, then figures. Too wide a table runs on rather than lose a digit."""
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
