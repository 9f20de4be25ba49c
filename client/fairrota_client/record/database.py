"""The SQLite file that holds a record: its tables, its lock, and what its failures mean to a user.

It uses a rollback journal, as a write-ahead log does not work on the network shares that offices use.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fairrota_client.errors import BadInput, FairrotaError

RECORD = "record.sqlite"
_APPLICATION_ID = int.from_bytes(b"fROT")
_BUSY_SECONDS, _WAIT_MILLISECONDS = 120, 200

# A file's `user_version` counts those that it has had. One that is released never changes.
_MIGRATIONS = (
    (
        f"PRAGMA application_id = {_APPLICATION_ID}",
        "CREATE TABLE parts (kind TEXT, key TEXT, value BLOB NOT NULL, PRIMARY KEY (kind, key))",
        "CREATE TABLE settings (key TEXT PRIMARY KEY, value NOT NULL)",
        """CREATE TABLE changes (number INTEGER PRIMARY KEY, token TEXT NOT NULL, time TEXT NOT NULL,
            author TEXT NOT NULL, why TEXT NOT NULL, what TEXT NOT NULL, kind TEXT NOT NULL,
            undone_by INTEGER, entries BLOB NOT NULL, edits BLOB NOT NULL)""",
        """CREATE TABLE changed_parts (change INTEGER, kind TEXT, key TEXT, before BLOB, after BLOB,
            PRIMARY KEY (change, kind, key))""",
        "CREATE TABLE calendars (person TEXT PRIMARY KEY, state BLOB NOT NULL)",
        "CREATE TABLE exports (path TEXT PRIMARY KEY, digest TEXT, stamp TEXT, replaces TEXT)",
    ),
)


@contextmanager
def storage_errors(folder: Path) -> Iterator[None]:
    """Reword a failure of the disk or of the database."""
    try:
        yield
    except (sqlite3.OperationalError, OSError) as error:
        raise FairrotaError(f"{folder}: nothing was changed, as writing failed: {error}") from error
    except sqlite3.DatabaseError as error:
        raise damaged(folder, error) from error


def damaged(folder: Path, cause: object) -> BadInput:
    """The refusal of a record that cannot be read."""
    return BadInput(f"{folder / RECORD}: is damaged: {cause}. Restore it from a backup")


def connect(folder: Path, *, create: bool = False) -> sqlite3.Connection:
    """Open a folder's database, with no transaction begun."""
    address = f"{(folder / RECORD).absolute().as_uri()}?mode={'rwc' if create else 'rw'}"
    # An empty host before the path keeps a share's name in it.
    address = address if address.startswith("file:///") else address.replace("file://", "file:////", 1)
    database = sqlite3.connect(address, uri=True, isolation_level=None, timeout=_BUSY_SECONDS)
    # Pages that spilled to the file before the commit would shut readers out.
    database.execute("PRAGMA cache_spill = OFF")
    return database


def try_lock(database: sqlite3.Connection) -> bool:
    """Begin a transaction that writes, unless another goes on for a moment longer."""
    database.execute(f"PRAGMA busy_timeout = {_WAIT_MILLISECONDS}")
    try:
        database.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
    database.execute(f"PRAGMA busy_timeout = {1000 * _BUSY_SECONDS}")
    return database.in_transaction


def in_memory(folder: Path) -> sqlite3.Connection:
    """Copy a folder's database, if it has one. The file is held only while it is copied."""
    copy = sqlite3.connect(":memory:", isolation_level=None)
    if (folder / RECORD).is_file():
        with closing(connect(folder)) as database:
            database.backup(copy)
    return copy


def version_of(database: sqlite3.Connection, folder: Path) -> int:
    """Count the migrations that a database has had. Another program's, or a later release's, is refused."""
    (version,) = database.execute("PRAGMA user_version").fetchone()
    (application,) = database.execute("PRAGMA application_id").fetchone()
    if application != _APPLICATION_ID and database.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise BadInput(f"{folder / RECORD}: fairrota did not write this. Move it, or choose another folder")
    if version > len(_MIGRATIONS):
        raise BadInput(f"{folder / RECORD}: was written by a later fairrota. Upgrade to open it")
    return int(version)


def migrate(database: sqlite3.Connection, folder: Path) -> None:
    """Bring a database's tables up to date."""
    version = version_of(database, folder)
    for statements in _MIGRATIONS[version:]:
        for statement in statements:
            database.execute(statement)
    # Writing this every time also makes SQLite clear a journal that a killed process left unused.
    database.execute(f"PRAGMA user_version = {len(_MIGRATIONS)}")
