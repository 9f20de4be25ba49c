"""A depot's record: its contents, its history and its settings, within one transaction."""

import os
import sqlite3
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from google.protobuf.message import DecodeError

from fairrota.v1.schedule_calls_pb2 import CheckEditsRequest, ScheduleReport
from fairrota.v1.schedule_edits_pb2 import Effect
from fairrota.v1.schedule_pb2 import Schedule
from fairrota_client.record.changes import Author, Change, Kind
from fairrota_client.record.contents import (
    ABSENCE,
    DAY,
    DUTIES,
    HOLIDAY_NAME,
    NAME,
    PERSON,
    SCHEDULE,
    SETTING,
    SINGLE_ABSENCE,
    Contents,
    Key,
    from_parts,
    to_parts,
)
from fairrota_client.record.database import damaged

# The first and last date of some days, both included.
Dates = tuple[str, str]
EVERY_DATE: Dates = ("", "9999-12-31")
# The settings that name another folder.
EARLIER, LATER, PLAN = "earlier", "later", "plan"

_UNDATED = (SCHEDULE, DUTIES, SETTING, PERSON, NAME, HOLIDAY_NAME)
_SELECT = "SELECT kind, key, value FROM parts WHERE kind = ? "


class Record:
    """A record in an open database. One that `is_copy` is in memory, so nothing that is done to it lasts.

    Its contents have a history. Its settings, such as where its neighbours are, have none.
    """

    def __init__(self, folder: Path, database: sqlite3.Connection, *, is_copy: bool = False) -> None:
        self.folder, self.database, self.is_copy = folder, database, is_copy

    @property
    def is_empty(self) -> bool:
        return not self.last_token

    @property
    def last_token(self) -> str:
        """The token of the latest change, which stands for the whole of the contents."""
        row = self.database.execute("SELECT token FROM changes ORDER BY number DESC LIMIT 1").fetchone()
        return row[0] if row else ""

    def read(self, dates: Dates = EVERY_DATE) -> Contents:
        """Give the contents, with only the days of these dates and the absences that touch them."""
        return self._joined([*self._parts(*_UNDATED), *self._dated_parts(dates)])

    def outline(self) -> Contents:
        """Give the dates, rules, lines and timetable, without days, duties or people."""
        return self._joined(self._parts(SCHEDULE, SETTING))

    def days(self, first_date: str, last_date: str) -> Schedule:
        """Give nothing but some days and the absences that touch them."""
        return self._joined(self._dated_parts((first_date, last_date))).schedule

    def _parts(self, *kinds: str) -> list[tuple[str, str, bytes]]:
        return [row for kind in kinds for row in self.database.execute(f"{_SELECT} ORDER BY key", (kind,))]

    def _dated_parts(self, dates: Dates) -> list[tuple[str, str, bytes]]:
        rows = self.database.execute(f"{_SELECT} AND key BETWEEN ? AND ? ORDER BY key", (DAY, *dates))
        parts = rows.fetchall()
        # An absence's key begins with its last date, and then has its first.
        touching = f"{_SELECT} AND key >= ? AND substr(key, 12, 10) <= ? ORDER BY key"
        for kind in (ABSENCE, SINGLE_ABSENCE):
            parts += self.database.execute(touching, (kind, *dates))
        return parts

    def _joined(self, parts: list[tuple[str, str, bytes]]) -> Contents:
        try:
            return from_parts(parts)
        except (DecodeError, TypeError, ValueError) as error:
            raise damaged(self.folder, error) from None

    def write(self, before: Contents, after: Contents, change: Change) -> Change | None:
        """Store what differs between two contents of the same dates. If nothing does, it is no change."""
        old, new = to_parts(before), to_parts(after)
        differing = {key: (old.get(key), new.get(key)) for key, _ in old.items() ^ new.items()}
        return self.write_parts(differing, change) if differing or change.kind is Kind.START else None

    def write_parts(self, parts: Mapping[Key, tuple[bytes | None, bytes | None]], change: Change) -> Change:
        """Store a change, given each of its parts before and after. None is for no such part."""
        number = self.database.execute(
            "INSERT INTO changes VALUES (NULL, ?, ?, ?, ?, ?, ?, NULL, ?, ?)",
            (
                *(change.token, change.time.isoformat(), change.author.name, change.author.why),
                *(change.what, change.kind.value, Effect(changes=change.entries).SerializeToString()),
                CheckEditsRequest(edits=change.edits).SerializeToString(),
            ),
        ).lastrowid
        for key, (before, after) in sorted(parts.items()):
            if after is None:
                self.database.execute("DELETE FROM parts WHERE kind = ? AND key = ?", key)
            else:
                self.database.execute("REPLACE INTO parts VALUES (?, ?, ?)", (*key, after))
            # Duties are only ever added, and days go on referring to them after an undo.
            if change.kind not in (Kind.START, Kind.JOIN) and key[0] != DUTIES:
                row = number, *key, before, after
                self.database.execute("INSERT INTO changed_parts VALUES (?, ?, ?, ?, ?)", row)
        return replace(change, number=number or 0, author=Author(change.author.name, change.author.why))

    def history(self) -> Iterator[Change]:
        """Yield the changes, the latest first."""
        for row in self.database.execute("SELECT * FROM changes ORDER BY number DESC"):
            number, token, time, author, why, what, kind, undone_by, entries, edits = row
            yield Change(
                number=number,
                token=token,
                time=datetime.fromisoformat(time),
                author=Author(author, why),
                what=what,
                kind=Kind(kind),
                undone_by=undone_by,
                entries=Effect.FromString(entries).changes,
                edits=CheckEditsRequest.FromString(edits).edits,
            )

    def setting(self, key: str, default: Any = "") -> Any:
        row = self.database.execute("SELECT value FROM settings WHERE key = ?", (key,)).fetchone()
        return row[0] if row else default

    def set(self, key: str, value: str | bytes) -> None:
        if value != self.setting(key):
            self.database.execute("REPLACE INTO settings VALUES (?, ?)", (key, value))

    @property
    def report(self) -> ScheduleReport:
        """The rules, the cases and the open duties of the dates that are handed out."""
        return ScheduleReport.FromString(self.setting("report", b""))

    @report.setter
    def report(self, report: ScheduleReport) -> None:
        kept = ScheduleReport()
        kept.CopyFrom(report)
        del kept.people[:], kept.to_tell[:], kept.far_starts[:]
        self.set("report", kept.SerializeToString())

    def link(self, key: str) -> Path | None:
        """The folder that a setting names, if any."""
        path = self.setting(key)
        return Path(os.path.normpath(self.folder.resolve() / path)) if path else None

    def set_link(self, key: str, folder: Path | None) -> None:
        """Name a folder by the way from this one, so that the two can be moved together."""
        try:
            path = Path(os.path.relpath(folder.resolve(), self.folder.resolve())).as_posix() if folder else ""
        except ValueError:  # it is on another drive
            path = str(folder and folder.resolve())
        self.set(key, path)

    def copy_from(self, other: "Record", *, calendars: bool = True) -> None:
        """Become a copy of another record, with the same history and neighbours. Exports stay as they are."""
        for table in ("parts", "settings", "changes", "changed_parts", *["calendars"] * calendars):
            self.copy_table(other, table)
        for key in (EARLIER, LATER, PLAN):
            self.set_link(key, other.link(key))

    def copy_table(self, other: "Record", table: str) -> None:
        rows = other.database.execute(f"SELECT * FROM {table}")
        self.database.execute(f"DELETE FROM {table}")
        places = ", ".join("?" * len(rows.description))
        self.database.executemany(f"INSERT INTO {table} VALUES ({places})", rows)
