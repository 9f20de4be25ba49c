"""A record's history, and taking a change back."""

from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from fairrota_client.errors import BadInput
from fairrota_client.handouts import Edition
from fairrota_client.record.changes import Author, Change
from fairrota_client.record.database import storage_errors
from fairrota_client.record.editions import edition_of
from fairrota_client.record.opening import copy_of
from fairrota_client.record.undoing import change_to_undo
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.depot.editor import NO_DATES
from fairrota_client.workflows.depot.people import find_driver
from fairrota_client.workflows.depot.results import Recorded
from fairrota_client.workflows.depot.transactions import changing, publication_in
from fairrota_client.workflows.options.values import iso_date
from fairrota_client.workflows.progress import OnProgress, gathering_notices, ignore_progress


@dataclass(frozen=True, kw_only=True)
class HistoryOptions:
    """The latest `count` changes, or the one with a `number`, or those to a driver's or a date's entries."""

    publication: Path
    number: int | None = None
    driver: str = ""
    date: str = ""
    count: int = 20


@dataclass(frozen=True)
class History:
    """Some changes, the latest first, and the people whom they name."""

    changes: list[Change]
    edition: Edition


@dataclass(frozen=True, kw_only=True)
class UndoOptions:
    """A change by its number. With none, it is the latest change of work that still stands."""

    publication: Path
    number: int | None = None
    author: Author = field(default_factory=Author)


def history(options: HistoryOptions) -> History:
    """Read what changed, when, why and by whom. It needs no service."""
    folder = publication_in(options.publication)
    when = options.date and iso_date(options.date, "--date")
    with storage_errors(folder), copy_of(folder) as record:
        if record.is_empty:
            raise BadInput(f"{folder}: has no history yet. It begins with the first change")
        contents = record.read(NO_DATES)
        driver = options.driver and find_driver(
            contents, options.driver, when or contents.last_date, "--driver"
        )

        def is_wanted(change: Change) -> bool:
            if options.number not in (None, change.number):
                return False
            entries = (
                each for each in change.entries if driver in ("", each.driver) and when in ("", each.date)
            )
            return not (driver or when) or any(entries)

        changes = list(islice(filter(is_wanted, record.history()), options.count))
    if options.number is not None and not changes:
        raise BadInput(f"{folder}: has no such change {options.number}")
    return History(changes, edition_of(contents))


def undo(client: Client, options: UndoOptions, on_progress: OnProgress = ignore_progress) -> Recorded:
    """Take a change back, as a new change. Drivers who were told of it are then to be told again."""
    with (
        gathering_notices() as notices,
        changing(client, options.publication, options.author, on_progress) as editor,
    ):
        editor.undo(change_to_undo(editor.record, options.number, {each.number for each in editor.made}))
        return Recorded.of(editor, notices)
