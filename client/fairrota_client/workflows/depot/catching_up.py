"""What has happened to a publication outside its record, and is taken up before anything else is done."""

import re
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import replace
from pathlib import Path
from uuid import uuid4

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota.v1.schedule_calls_pb2 import PublishScheduleRequest
from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota_client.handouts import read_calendars, volumes
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import ABSENT
from fairrota_client.notices import notice
from fairrota_client.record.changes import Change, Kind
from fairrota_client.record.contents import Contents
from fairrota_client.record.database import damaged
from fairrota_client.record.editions import edition_of, keep_calendars
from fairrota_client.record.folder import load_released, read_summary
from fairrota_client.record.own_files import SUMMARY, is_released, released_files
from fairrota_client.record.plan_folder import is_plan, load_plan
from fairrota_client.record.saved_publication import SavedPublication
from fairrota_client.record.store import EARLIER, EVERY_DATE, LATER, PLAN, Record
from fairrota_client.record.typed_edits import PlacedEdit, Typed, read_typed
from fairrota_client.tables.output import finish_swap
from fairrota_client.workflows.depot.editor import Editor
from fairrota_client.workflows.depot.reports import widened
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.rules import with_crew

_TABLE_OF_DATES = re.compile(r"dates\.csv|earlier/dates-[-\d]+\.csv")


def is_superseded(editor: Editor) -> bool:
    """Say whether the folder's files were saved without its record, if it has one."""
    finish_swap(editor.record.folder)
    return (editor.record.is_empty or editor.exports.is_edited(SUMMARY)) and is_released(editor.record.folder)


def import_files(editor: Editor, plan: Plan | None, *, repair: bool) -> None:
    """Begin a record from a publication that was saved without one, exactly as it was handed out."""
    record, folder = editor.record, editor.record.folder
    if plan is None and is_plan(folder.resolve().parent):
        plan = load_plan(folder.resolve().parent)
        record.set_link(PLAN, folder.resolve().parent)
    old = load_released(folder, plan)
    with naming_sources({"imported": folder}):
        answer = editor.client.publish_schedule(PublishScheduleRequest(imported=_with_typed_absences(old)))
    before = record.read()
    after = Contents(
        schedule=answer.schedule,
        first_date=answer.schedule.first_date,
        last_date=answer.schedule.last_date,
        people={driver: person for driver, person in old.people.items() if person != Person()},
        holiday_names=old.holiday_names,
        plan_rules=with_crew(plan.summary.rules, ()) if plan else WorkRules(),
    )
    if not record.is_empty:
        notice(f"A program has saved a publication over {folder}, so its record begins again from that.")
    change = Change(what="Took over the files as they were handed out", author=editor.author, kind=Kind.START)
    editor.note(before, after, record.write(before, after, change), answer.report)
    begin(editor, after)
    editor.export_nothing()
    edition = edition_of(after, splits_tables=False)
    (volume,) = volumes(edition)
    typed = read_typed(folder / "dates.csv", editor.exports.take("dates.csv"), edition, volume, None)
    _make(editor, typed, repair=repair)


def begin(editor: Editor, contents: Contents) -> None:
    """Give a record that begins its id, and take over the files and calendars that its folder holds."""
    record = editor.record
    record.set("id", record.setting("id") or uuid4().hex)
    record.set("family", record.setting("family") or uuid4().hex)
    editor.exports.adopt(released_files(record.folder))
    if editor.exports.paths and (states := read_calendars(record.folder, edition_of(contents))):
        record.database.execute("DELETE FROM calendars")
        keep_calendars(record, states)


def _with_typed_absences(old: SavedPublication) -> PublishRosterRequest:
    request = old.revision()
    listed: dict[str, list[tuple[str, str]]] = {driver: [] for driver in old.cells}
    for away in request.absences:
        listed.setdefault(away.driver, []).append((away.first_date, away.last_date))
    for driver, cells in old.cells.items():
        absent = (str(day.date) for day, cell in zip(old.days, cells, strict=True) if cell == ABSENT)
        for when in absent:
            if not any(first <= when <= last for first, last in listed[driver]):
                request.absences.add(driver=driver, first_date=when, last_date=when)
    return request


def require_record(record: Record) -> None:
    """Refuse a folder that holds no publication, or has lost its record."""
    if record.is_empty:
        read_summary(record.folder)
        raise damaged(record.folder, "it is missing or empty")


def edited_tables(editor: Editor) -> dict[str, bytes]:
    """Read each table of dates that has been saved by someone else since it was written."""
    paths = filter(_TABLE_OF_DATES.fullmatch, editor.exports.paths)
    return {path: editor.exports.take(path) for path in paths if editor.exports.is_edited(path)}


def take_up_typed(editor: Editor, tables: Mapping[str, bytes], *, repair: bool) -> None:
    """Make what was typed into some tables a change. With `repair`, the schedule is mended round it."""
    record, typed = editor.record, Typed()
    if not tables:
        return
    edition = edition_of(editor.contents, read=record.days)
    for volume in volumes(edition):
        if (path := volume.dated_path) in tables:
            own = read_typed(record.folder / path, tables[path], edition, volume, record.history())
            typed.edits += own.edits
            typed.holiday_names |= own.holiday_names
    editor.export_everything()
    _make(editor, typed, repair=repair)


def _make(editor: Editor, typed: Typed, *, repair: bool) -> None:
    if typed.edits or typed.holiday_names:
        change = Change(what="Took up what was typed into dates.csv", author=editor.author)
        names = {**editor.contents.holiday_names, **typed.holiday_names}
        editor.edit(typed.edits, change, repair=repair, holiday_names=names)


def neighbour(record: Record, side: str, open_record: Callable[[Path], Record]) -> Record | None:
    """Give the period that a record is joined to on one side, if its folder still holds it."""
    folder = record.link(side)
    if folder is None or folder == record.folder.resolve():
        return None
    other = open_record(folder)
    if other.is_empty or other.setting("family") != record.setting("family"):
        return None
    earlier, later = (
        each.outline().schedule for each in ((other, record) if side == EARLIER else (record, other))
    )
    return other if earlier.last_date < later.first_date else None


def join(editor: Editor, open_record: Callable[[Path], Record]) -> None:
    """Take up what has changed in the periods before and after, so that the rules are kept with them."""
    record = editor.record
    for side in (EARLIER, LATER):
        if other := neighbour(record, side, open_record):
            if other.last_token != record.setting(f"{side} token"):
                adjoin(editor, other, side)
        elif side == LATER and (folder := record.link(LATER)):
            notice(
                f"{folder} no longer holds the next period, so the rules are not checked against its days. "
                "If it has moved, revise it once with --after."
            )
            _forget_later_days(editor)


def adjoin(editor: Editor, other: Record, side: str) -> None:
    """Take a neighbouring period's days and totals as they now stand."""
    schedule = editor.contents.schedule
    end = schedule.first_date if side == EARLIER else schedule.last_date
    edit = Edit(adjoin=other.read(widened((end, end), schedule.reach_days)).schedule)
    what = f"Took up the {side} period, in {other.folder.name}"
    change = Change(what=what, author=editor.author, kind=Kind.JOIN)
    editor.edit([PlacedEdit(edit, str(other.folder))], change, repair=False, dates=(end, end))
    editor.record.set(f"{side} token", other.last_token)


def _forget_later_days(editor: Editor) -> None:
    record = editor.record
    record.set(f"{LATER} token", "")
    last_date = editor.contents.schedule.last_date
    if any(day.date > last_date for day in record.days(last_date, EVERY_DATE[1]).days):
        before = record.read()
        after = without_later_days(before)
        change = Change(what="Lost sight of the later period", author=editor.author, kind=Kind.JOIN)
        editor.note(before, after, record.write(before, after, change), editor.measure(after, EVERY_DATE))


def without_later_days(contents: Contents) -> Contents:
    """Give contents without the days that they have taken from a later period."""
    schedule = copy(contents.schedule)
    while schedule.days and schedule.days[-1].date > schedule.last_date:
        del schedule.days[-1]
    return replace(contents, schedule=schedule)
