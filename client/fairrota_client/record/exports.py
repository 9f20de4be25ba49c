"""The files that are made from a record. It lists them, and no other file is ever replaced or deleted.

New files are written to a scratch folder before the transaction commits, so a full disk changes nothing.
They move into place after it, and whoever next holds the lock completes that if it was cut short.
"""

import shutil
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from hashlib import file_digest, sha256
from itertools import count
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from fairrota_client.notices import notice
from fairrota_client.record.database import version_of
from fairrota_client.record.own_files import in_the_way
from fairrota_client.record.store import Record

_SCRATCH = ".fairrota-exports-"
# A larger file is taken to be unchanged if its size and time are. A smaller one is always read.
_MOST_BYTES_COMPARED = 1_000_000


class _Entry(NamedTuple):
    """A listed file. One without a `digest` is to be deleted, and `replaces` is the digest that may go."""

    digest: str | None
    stamp: str | None
    replaces: str | None


class Exports:
    """A record's files, by their paths within its folder."""

    def __init__(self, record: Record) -> None:
        self._record, self._folder, self._database = record, record.folder, record.database
        self._scratch = self._folder / f"{_SCRATCH}{uuid4().hex}"
        self._taken: dict[str, str] = {}

    @property
    def paths(self) -> list[str]:
        return [path for (path,) in self._database.execute("SELECT path FROM exports WHERE digest NOT NULL")]

    def _entry(self, path: str) -> _Entry | None:
        query = "SELECT digest, stamp, replaces FROM exports WHERE path = ?"
        row = self._database.execute(query, (path,)).fetchone()
        return _Entry(*row) if row else None

    def _digest(self, path: str) -> str | None:
        """The digest of a file as it now is, or None if there is none."""
        file, entry = self._folder / path, self._entry(path)
        if not file.is_file():
            return None
        if entry and file.stat().st_size > _MOST_BYTES_COMPARED and _stamp(file) == entry.stamp:
            return entry.digest
        with file.open("rb") as opened:
            return file_digest(opened, sha256).hexdigest()

    def is_as_written(self, path: str) -> bool:
        entry = self._entry(path)
        return entry is not None and entry.digest is not None and self._digest(path) == entry.digest

    def as_written(self, path: str) -> bytes | None:
        """A file's content, or None if it is missing or has been edited."""
        return (self._folder / path).read_bytes() if self.is_as_written(path) else None

    def is_edited(self, path: str) -> bool:
        """A copy of the record may be ahead of a file whose successor has yet to move into place."""
        entry = self._entry(path)
        if entry is None:
            return False
        return self._digest(path) not in (
            None,
            entry.digest,
            entry.replaces if self._record.is_copy else None,
        )

    def take(self, path: str) -> bytes:
        """Read an edited file, which may then be replaced unless it is edited again."""
        content = (self._folder / path).read_bytes()
        self._taken[path] = sha256(content).hexdigest()
        return content

    def adopt(self, paths: Iterable[str]) -> None:
        """List some files as they now are."""
        for path in paths:
            self._database.execute("DELETE FROM exports WHERE path = ?", (path,))
            if digest := self._digest(path):
                self._list(path, _Entry(digest, _stamp(self._folder / path), None))

    def _list(self, path: str, entry: _Entry) -> None:
        self._database.execute("REPLACE INTO exports VALUES (?, ?, ?, ?)", (path, *entry))

    def stage(self, path: str, content: bytes) -> None:
        """Prepare a file, unless it already has this content."""
        digest = sha256(content).hexdigest()
        if not self._holds(path, digest):
            self.staged_path(path).write_bytes(content)
            self._list_staged(path, digest)

    def stage_all(self, files: Iterable[tuple[str, bytes]]) -> None:
        """Prepare some files as `stage` does. Large ones are hashed and written while the next are made."""
        pending = []
        with ThreadPoolExecutor(1) as writer:
            for path, content in files:
                if len(content) > _MOST_BYTES_COMPARED:
                    pending.append((path, writer.submit(_write, self.staged_path(path), content)))
                else:
                    self.stage(path, content)
        for path, writing in pending:
            if self._holds(path, digest := writing.result()):
                self.staged_path(path).unlink()
            else:
                self._list_staged(path, digest)

    def _holds(self, path: str, digest: str) -> bool:
        entry = self._entry(path)
        return entry is not None and entry.digest == digest and self.is_as_written(path)

    def _list_staged(self, path: str, digest: str) -> None:
        entry = self._entry(path)
        if entry is None:
            self._check_free(path)
        replaces = self._taken.get(path) or (entry and entry.digest)
        self._list(path, _Entry(digest, _stamp(self._scratch / path), replaces))

    def staged_path(self, path: str) -> Path:
        """Give the place from which a file will move to `path`."""
        self._open_scratch()
        (self._scratch / path).parent.mkdir(parents=True, exist_ok=True)
        return self._scratch / path

    def _open_scratch(self) -> None:
        self._record.set("staged", self._scratch.name)
        self._scratch.mkdir(exist_ok=True)

    def _check_free(self, path: str) -> None:
        file = self._folder / path
        if file.parent.exists() and not file.parent.is_dir():
            raise in_the_way(file.parent)
        if file.is_symlink() or file.exists():
            # Where a file system ignores case, this may be a listed file whose name only changes case.
            namesakes = (self._folder / each for each in self.paths if each.casefold() == path.casefold())
            if not any(each.exists() and each.samefile(file) for each in namesakes):
                raise in_the_way(file)

    def retire(self, paths: Iterable[str]) -> None:
        """Prepare to delete some listed files."""
        for path in paths:
            if entry := self._entry(path):
                self._open_scratch()
                self._list(path, _Entry(None, None, self._taken.get(path) or entry.digest))

    def complete(self) -> None:
        """Move the files of the last transaction into place, and clear those of any that did not commit.

        The caller holds the lock. Nothing is written to the database, so this works on a full disk.
        """
        committed = version_of(self._database, self._folder) and self._record.setting("staged")
        for scratch in scratch_folders(self._folder):
            if scratch.name == committed:
                self._move_in(scratch)
            shutil.rmtree(scratch)

    def _move_in(self, scratch: Path) -> None:
        for (path,) in self._database.execute("SELECT path FROM exports WHERE digest IS NULL").fetchall():
            self._set_aside_if_edited(path)
            (self._folder / path).unlink(missing_ok=True)
        for staged in sorted(each for each in scratch.rglob("*") if each.is_file()):
            path = staged.relative_to(scratch).as_posix()
            self._set_aside_if_edited(path)
            (self._folder / path).parent.mkdir(parents=True, exist_ok=True)
            staged.replace(self._folder / path)

    def _set_aside_if_edited(self, path: str) -> None:
        file, entry = self._folder / path, self._entry(path)
        if self._digest(path) in (None, *((entry.replaces, entry.digest) if entry else ())):
            return
        names = (file.with_stem(f"{file.stem}.edited-{number}") for number in count(1))
        kept = file.rename(next(name for name in names if not name.exists()))
        notice(f"{file} had edits that are not in the record, and is now made anew. Yours is {kept.name}.")

    def forget_replaced(self) -> None:
        """Note that the last transaction's files are in place, so that an old one counts as an edit."""
        self._database.execute("DELETE FROM exports WHERE digest IS NULL")
        self._database.execute("UPDATE exports SET replaces = NULL WHERE replaces NOT NULL")


def scratch_folders(folder: Path) -> list[Path]:
    """The folders that hold files which have not moved into place."""
    return list(folder.glob(f"{_SCRATCH}*"))


def _write(file: Path, content: bytes) -> str:
    """Write a file, and give its digest."""
    file.write_bytes(content)
    return sha256(content).hexdigest()


def _stamp(file: Path) -> str:
    status = file.stat()
    return f"{status.st_size} {status.st_mtime_ns}"
