"""The changes of a depot's day: a sick call, leave, a return, and files of people, absences and events.

Each is mended with the fewest further changes that are found, and none calls anyone in from a day off.
"""

from dataclasses import dataclass, field
from pathlib import Path

from fairrota.v1.schedule_edits_pb2 import Edit, PersonDates
from fairrota.v1.schedule_pb2 import PersonAbsence
from fairrota_client.errors import BadInput
from fairrota_client.inputs.events import EVENT_COLUMNS, read_events
from fairrota_client.inputs.people.absence_kinds import absence_kind
from fairrota_client.inputs.people.absences import ABSENCE_COLUMNS, read_person_absences
from fairrota_client.inputs.people.drivers import DRIVER_COLUMNS, read_holders
from fairrota_client.notices import notice
from fairrota_client.record.changes import Author, Change
from fairrota_client.record.editions import edition_of
from fairrota_client.record.typed_edits import PlacedEdit
from fairrota_client.rpc.client import Client
from fairrota_client.tables.formats.sheets import split_sheet
from fairrota_client.workflows.depot import absences
from fairrota_client.workflows.depot.editor import Editor
from fairrota_client.workflows.depot.people import called, find_driver, holders_of, staffing
from fairrota_client.workflows.depot.reports import shifted
from fairrota_client.workflows.depot.results import Recorded
from fairrota_client.workflows.depot.transactions import changing
from fairrota_client.workflows.options.columns import ColumnOptions
from fairrota_client.workflows.options.values import iso_date, minutes_of
from fairrota_client.workflows.progress import OnProgress, gathering_notices, ignore_progress

SICKNESS = "sickness"


@dataclass(frozen=True, kw_only=True)
class DriverDates:
    """A driver, by line, name or employee id, from one date to another. With no last date it is one day."""

    publication: Path
    driver: str
    first_date: str
    last_date: str = ""
    author: Author = field(default_factory=Author)


@dataclass(frozen=True, kw_only=True)
class AbsenceOptions(DriverDates):
    """An absence, which may begin at a time of its first date and end at a time of its last."""

    kind: str = "leave"
    start: str = ""
    end: str = ""


@dataclass(frozen=True, kw_only=True)
class AmendOptions:
    """Files that add to what a record has. With none, only dates.csv is taken up."""

    publication: Path
    drivers_file: Path | None = None
    absences: list[Path] | None = None
    events: list[Path] | None = None
    column_options: ColumnOptions = field(default_factory=ColumnOptions)
    author: Author = field(default_factory=Author)


def sick_call(client: Client, options: DriverDates, on_progress: OnProgress = ignore_progress) -> Recorded:
    """Record that a driver is sick, and cover their duties."""
    return add_absence(client, AbsenceOptions(**vars(options), kind=SICKNESS), on_progress)


def add_absence(
    client: Client, options: AbsenceOptions, on_progress: OnProgress = ignore_progress
) -> Recorded:
    """Record one absence, and cover the duties that it leaves."""
    kind = absence_kind(options.kind) or options.kind
    start = minutes_of(options.start, "--start", 24) if options.start else None
    end = minutes_of(options.end, "--end", 24) if options.end else None
    with (
        gathering_notices() as notices,
        changing(client, options.publication, options.author, on_progress) as editor,
    ):
        dates, words = _read(editor, options)
        absence = PersonAbsence(
            driver=dates.driver,
            first_date=dates.first_date,
            last_date=dates.last_date,
            start_minute=start,
            end_minute=end,
            kind=kind,
            unforeseen=kind == SICKNESS,
        )
        first, last = editor.contents.first_date, editor.contents.last_date
        if dates.last_date < first or dates.first_date > last:
            notice(f"The publication runs from {first} to {last}, so no work changes yet.")
        change = Change(what=f"Absent ({kind}): {words}", author=options.author)
        editor.edit([PlacedEdit(Edit(add_absence=absence), "The absence")], change, repair=True)
        return Recorded.of(editor, notices)


def withdraw_absence(
    client: Client, options: DriverDates, on_progress: OnProgress = ignore_progress
) -> Recorded:
    """Take some dates out of a driver's absences. Whoever covers for them keeps the duty."""
    with (
        gathering_notices() as notices,
        changing(client, options.publication, options.author, on_progress) as editor,
    ):
        dates, words = _read(editor, options)
        change = Change(what=f"Back at work: {words}", author=options.author)
        if not editor.edit([PlacedEdit(Edit(withdraw_absence=dates), "DATE")], change, repair=True):
            raise BadInput(f"{editor.record.folder}: has no absence of {words}")
        return Recorded.of(editor, notices)


def _read(editor: Editor, options: DriverDates) -> tuple[PersonDates, str]:
    """Give the person and the dates, and the same in words."""
    first = iso_date(options.first_date, "DATE")
    last = iso_date(options.last_date, "--to") if options.last_date else first
    if last < first:
        raise BadInput(f"--to: {last} is before the first date, {first}")
    driver = find_driver(editor.contents, options.driver, first)
    words = f"driver {called(edition_of(editor.contents), driver, first)}, {first}"
    return PersonDates(driver=driver, first_date=first, last_date=last), words + (
        f" to {last}" if last > first else ""
    )


def amend(client: Client, options: AmendOptions, on_progress: OnProgress = ignore_progress) -> Recorded:
    """Take up dates.csv, and then the people, absences and events of some files, as one change."""
    driver_headings, absence_headings, event_headings = options.column_options.split(
        DRIVER_COLUMNS if options.drivers_file else (),
        ABSENCE_COLUMNS if options.absences else (),
        EVENT_COLUMNS if options.events else (),
    )
    files = [
        path for path in (options.drivers_file, *(options.absences or ()), *(options.events or ())) if path
    ]
    with (
        gathering_notices() as notices,
        changing(client, options.publication, options.author, on_progress) as editor,
    ):
        contents = editor.record.read() if options.absences else editor.contents
        schedule = contents.schedule
        lines = [line.name for line in schedule.lines]
        holders = []
        if options.drivers_file:
            holders = read_holders(options.drivers_file, lines, driver_headings, known=holders_of(contents))
        since = max(schedule.first_date, schedule.frozen_until and shifted(schedule.frozen_until, 1))
        staff = staffing(contents, holders, lines, since, may_rename=True)
        edits = [PlacedEdit(Edit(set_person=person), str(options.drivers_file)) for person in staff.changed]
        away = [
            row
            for path in options.absences or ()
            for row in read_person_absences(path, staff.holders, absence_headings)
        ]
        edits += absences.adding(contents, away)
        for path in options.events or ():
            edits += (
                PlacedEdit(row.edit, row.place) for row in read_events(path, staff.holders, event_headings)
            )
        if files:
            names = ", ".join(Path(split_sheet(path)[0]).name for path in files)
            editor.edit(
                edits, Change(what=f"Took up {names}", author=options.author), repair=True, people=staff.names
            )
        if not files or not all((editor.record.folder / path).exists() for path in editor.exports.paths):
            editor.export_everything()
        return Recorded.of(editor, notices)
