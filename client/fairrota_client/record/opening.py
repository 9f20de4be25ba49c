"""Opening records: under a lock to change them, or as copies in memory to read them."""

import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from fairrota_client.notices import notice
from fairrota_client.record.database import RECORD, connect, in_memory, migrate, try_lock, version_of
from fairrota_client.record.exports import Exports, scratch_folders
from fairrota_client.record.store import EARLIER, LATER, Record

OnWait = Callable[[], object]


@contextmanager
def copy_of(folder: Path) -> Iterator[Record]:
    """Give a copy of a folder's record, which is empty if it has none. No writer waits for its reader."""
    with closing(in_memory(folder)) as database:
        migrate(database, folder)
        yield Record(folder, database, is_copy=True)


@contextmanager
def glance(folder: Path) -> Iterator[Record | None]:
    """Give a folder's record, if it has one, for a few quick reads that hold up a writer's commit."""
    if not (folder / RECORD).is_file():
        yield None
        return
    with closing(connect(folder)) as database:
        database.execute("BEGIN")
        yield Record(folder, database) if version_of(database, folder) else None


def neighbours_of(folder: Path) -> set[Path]:
    """The folders of the periods that a folder's record is joined to, where they still hold one."""
    with glance(folder) as record:
        links = [record.link(side) for side in (EARLIER, LATER)] if record else []
    return {link for link in links if link and (link / RECORD).is_file()}


@contextmanager
def locked(folders: Iterable[Path], on_wait: OnWait) -> Iterator[dict[Path, Record]]:
    """Give some folders' records by their full paths, each in a transaction for the caller to commit.

    Locks are taken in the order of those paths, so that no two writers wait for each other. A folder that
    cannot be written to gives a copy.
    """
    by_path = {folder.resolve(): folder for folder in folders}
    records: dict[Path, Record] = {}
    with ExitStack() as stack:
        try:
            for path, folder in sorted(by_path.items()):
                if _is_writable(folder):
                    records[path] = Record(folder, stack.enter_context(_opened(folder)))
                    _begin(records[path], on_wait)
                else:
                    records[path] = stack.enter_context(copy_of(folder))
            yield records
        finally:
            on_disk = [record for record in records.values() if not record.is_copy]
            for record in on_disk:
                record.database.rollback()
            for record in on_disk:
                _settle(record)


def _is_writable(folder: Path) -> bool:
    return all(os.access(path, os.W_OK) for path in (folder, folder / RECORD) if path.exists())


@contextmanager
def _opened(folder: Path) -> Iterator[sqlite3.Connection]:
    """A database or folder that is made here goes again, unless something is committed to it."""
    file = folder / RECORD
    new = [path for path in (file, folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with closing(connect(folder, create=True)) as database:
            yield database
    finally:
        with suppress(OSError):
            for path in new:
                if path != file:
                    path.rmdir()
                elif file.exists() and not file.stat().st_size:
                    file.unlink()


def _begin(record: Record, on_wait: OnWait) -> None:
    while not try_lock(record.database):
        on_wait()
    migrate(record.database, record.folder)
    exports = Exports(record)
    exports.complete()
    exports.forget_replaced()


def _settle(record: Record) -> None:
    """Move a transaction's files into place, or clear them if it failed. The next writer may do so first."""
    left = scratch_folders(record.folder)
    try:
        while any(map(Path.exists, left)):
            if try_lock(record.database):
                Exports(record).complete()
    except (OSError, sqlite3.Error) as error:
        notice(
            f"Not every file in {record.folder} is as its record has it yet: {error}. "
            f"Close any program that has one open, and run `fairrota amend {record.folder}`."
        )
    finally:
        record.database.rollback()
