"""CSV whose cells stay text in a spreadsheet, and sets of files that change together or not at all."""

import csv
import io
import os
import re
import shutil
import signal
import threading
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fairrota_client.errors import BadInput, FairrotaError
from fairrota_client.tables.formats.text import StrPath

_FORMULA = re.compile(r"'*[=+\-@\t\r]|'+[0-9]")
_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_SWAP = ".fairrota-swap"


def escape(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula. `unescape` undoes it."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unescape(text: str) -> str:
    """Undo `escape`. It also reads '007 and ="007", which other programs write to keep leading zeros."""
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]
    return text


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return csv_lines([header]) + csv_lines(rows)


def csv_lines(rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerows([escape(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return buffer.getvalue()


def write_csv(path: StrPath, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_text(path, csv_text(header, rows))


def write_text(path: StrPath, text: str) -> None:
    """Write UTF-8, with a byte-order mark only where Excel needs one to read the text rightly."""
    Path(path).write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")


def check_writable(directory: StrPath) -> None:
    """Refuse a place for output before any long work is done for it."""
    target = Path(directory).absolute()
    existing = next(path for path in (target, *target.parents) if path.exists())
    if not existing.is_dir():
        raise BadInput(f"{directory}: cannot hold output, because {existing.name} is a file")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise BadInput(f"{directory}: cannot be written to")


@contextmanager
def atomic_output(directory: StrPath) -> Iterator[Path]:
    """Give an empty folder to write in. When the block ends well, all that it holds moves to `directory`.

    A file or folder replaces its namesake whole, and everything else in `directory` is left alone.
    After an error or an interrupt, `directory` is as it was.
    """
    check_writable(directory)
    target = Path(directory)
    try:
        target.mkdir(parents=True, exist_ok=True)
        finish_swap(target)
        with _scratch_folder(target) as scratch:
            yield scratch / "new"
            with _signals_deferred():
                _swap(scratch.rename(target / _SWAP), target)
    except OSError as error:
        raise FairrotaError(f"{directory}: nothing was changed, as writing failed: {error}") from error


@contextmanager
def _scratch_folder(target: Path) -> Iterator[Path]:
    """Make a scratch folder. One from `tempfile` is private, and on Windows its files would stay so."""
    scratch = target / f".fairrota-{uuid.uuid4().hex}"
    try:
        for part in ("new", "old"):
            (scratch / part).mkdir(parents=True)
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def atomic_file(path: Path) -> Iterator[Path]:
    """Give a path to write to. When the block ends well, that file replaces `path`."""
    with atomic_output(path.parent) as folder:
        yield folder / path.name


def finish_swap(directory: Path) -> None:
    """Complete the output of a process that was killed outright between two renames."""
    if (directory / _SWAP).is_dir():
        _swap(directory / _SWAP, directory)


def _swap(scratch: Path, target: Path) -> None:
    moves = []
    for new in sorted(scratch.glob("new/*")):
        place = target / new.name
        if os.path.lexists(place):
            moves.append((place, scratch / "old" / new.name))
        moves.append((new, place))
    done = []
    try:
        for source, destination in moves:
            if source.parent == target and source.is_dir() != (scratch / "new" / source.name).is_dir():
                raise FileExistsError(f"{source} is in the way")
            source.replace(destination)
            done.append((source, destination))
    except OSError:
        for source, destination in reversed(done):
            destination.replace(source)
        shutil.rmtree(scratch)
        raise
    with suppress(OSError):  # the output is whole by now, and the next command clears what is left
        shutil.rmtree(scratch)


@contextmanager
def _signals_deferred() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for received in caught:
            signal.raise_signal(received)
