"""A change to a record, as its history has it."""

import getpass
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import StrEnum
from uuid import uuid4

from fairrota.v1.schedule_edits_pb2 import Edit, EntryChange


class Kind(StrEnum):
    """What a change is to `undo`."""

    # A record begins, or begins again. Neither this nor anything before it can be undone.
    START = "start"
    # A neighbouring period's changes were taken up. They are undone there.
    JOIN = "join"
    # These two are undone only by their numbers.
    TOLD = "told"
    UNDO = "undo"
    WORK = "work"


@dataclass(frozen=True)
class Author:
    """Who makes a change, and why. With no name it is the user who is logged in."""

    by: str = ""
    why: str = ""

    @property
    def name(self) -> str:
        try:
            return self.by or getpass.getuser()
        except (KeyError, OSError):
            return "unknown"


@dataclass(frozen=True, kw_only=True)
class Change:
    """One change: the `edits` that came in, and the `entries` that read differently for it.

    Its `token` is the same in every copy of the record, and in no other.
    """

    what: str
    author: Author
    kind: Kind = Kind.WORK
    edits: Sequence[Edit] = ()
    entries: Sequence[EntryChange] = ()
    time: datetime = field(default_factory=lambda: datetime.now(UTC).replace(microsecond=0))
    token: str = field(default_factory=lambda: uuid4().hex)
    number: int = 0
    undone_by: int | None = None
