"""Who must be told of a change. Every change stays on that list until it is marked as told."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from fairrota.v1.schedule_edits_pb2 import Edit, EntryChange, PersonDates
from fairrota_client.handouts import Edition
from fairrota_client.record.changes import Author, Change, Kind
from fairrota_client.record.editions import edition_of
from fairrota_client.record.typed_edits import PlacedEdit
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.depot.editor import Editor
from fairrota_client.workflows.depot.people import called, find_driver
from fairrota_client.workflows.depot.transactions import changing, reading
from fairrota_client.workflows.progress import OnProgress, gathering_notices, ignore_progress


@dataclass(frozen=True, kw_only=True)
class TellingOptions:
    """Some drivers, or with none everyone, and their changes up to a date, or with none all of them."""

    publication: Path
    drivers: list[str] | None = None
    last_date: str = ""
    author: Author = field(default_factory=Author)


@dataclass(frozen=True)
class News:
    """Some entries that are not as they were handed out, by date, and the people whom they name."""

    entries: list[EntryChange]
    edition: Edition
    notices: list[str]


def to_tell(client: Client, options: TellingOptions) -> News:
    """Give what has yet to be told."""
    with gathering_notices() as notices, reading(client, options.publication) as editor:
        return News(_untold(editor, options), edition_of(editor.contents), notices)


def mark_told(client: Client, options: TellingOptions, on_progress: OnProgress = ignore_progress) -> News:
    """Mark changes as told, and give them."""
    with (
        gathering_notices() as notices,
        changing(client, options.publication, options.author, on_progress) as editor,
    ):
        entries, edition = _untold(editor, options), edition_of(editor.contents)
        if entries:
            drivers = list(dict.fromkeys(entry.driver for entry in entries)) if options.drivers else [""]
            dates = {"first_date": entries[0].date, "last_date": entries[-1].date}
            edits = [
                PlacedEdit(Edit(mark_told=PersonDates(driver=each, **dates)), "DRIVER") for each in drivers
            ]
            who = ", ".join(f"driver {called(edition, each)}" if each else "everyone" for each in drivers)
            editor.edit(
                edits, Change(what=f"Told {who}", author=options.author, kind=Kind.TOLD), repair=False
            )
        return News(entries, edition, notices)


def _untold(editor: Editor, options: TellingOptions) -> list[EntryChange]:
    contents = editor.contents
    last_date = editor.published_date(options.last_date, "--to") if options.last_date else contents.last_date
    days = editor.record.days(contents.first_date, last_date).days
    dates = [day.date for day in days if day.handed_out.people]
    on = dates[0] if dates else last_date
    drivers: Collection[str] = {find_driver(contents, text, on) for text in options.drivers or ()}
    if not dates:
        return []
    schedule = editor.read((dates[0], dates[-1])).schedule
    entries = editor.client.measure_schedule(schedule, dates[0], dates[-1], skip_measures=True).to_tell
    return [entry for entry in entries if not drivers or entry.driver in drivers]
