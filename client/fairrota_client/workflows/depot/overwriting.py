"""Publishing into a folder that already holds a publication, so that nothing in it is lost."""

import shutil
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.record.changes import Kind
from fairrota_client.record.database import RECORD
from fairrota_client.record.folder import read_summary
from fairrota_client.record.opening import copy_of
from fairrota_client.record.own_files import SUMMARY, released_files
from fairrota_client.record.store import LATER, Dates, Record
from fairrota_client.workflows.depot.catching_up import edited_tables, is_superseded
from fairrota_client.workflows.depot.editor import Editor


def summary_in(folder: Path) -> PublishRosterRequest | None:
    with suppress(BadInput):
        return read_summary(folder)
    return None


def warn_of_restart(first_date: str, has_week_one: bool, plan_folder: Path, folder: Path) -> None:
    """Give a notice if a publication nearby ends before this period, which does not carry on from it."""
    nearby = {
        folder,
        *(path.parent for each in (plan_folder, folder.parent) for path in each.glob(f"*/{SUMMARY}")),
    }
    ends = [(summary.last_date, each) for each in nearby if (summary := summary_in(each))]
    if before := [end for end in ends if end[0] < first_date]:
        last, earlier = max(before)
        risk = (
            "No rule is checked against the days worked there"
            if has_week_one
            else "The roster starts again at week 1, which can break the rules on rest and days in a row"
        )
        notice(
            f"{earlier} ends on {last}, and this period does not carry on from it. {risk}. "
            f"To carry on, run `fairrota extend {earlier}`, or give --after {earlier}."
        )


def keep_copy(editor: Editor, period: Dates, *, is_followed: bool) -> Path | None:
    """Give a notice if a new period replaces the folder's. If anything would be lost, copy it to a subfolder.

    A copy that `is_followed` stays joined to the new period.
    """
    folder = editor.record.folder
    if not (summary := summary_in(folder)):
        return None
    holds = f"{folder} holds {summary.first_date} to {summary.last_date}, which this overwrites"
    own = summary if editor.record.is_empty else editor.record.outline().schedule
    loses_dates = own.first_date < period[0] or own.last_date > period[1]
    if not loses_dates:
        notice(f"{holds}. If that was handed out, --revise {folder} changes the least.")
    latest = next(editor.record.history(), None)
    if not loses_dates and (latest is None or latest.kind is Kind.START):
        return None
    stem = f"{summary.first_date}-to-{summary.last_date}"
    names = chain([stem], (f"{stem}-{number}" for number in count(2)))
    name = next(each for each in names if not (folder / each).exists())
    advice = " Give each period its own --out, or run `fairrota extend`." if loses_dates else ""
    notice(f"{holds + '. ' if loses_dates else ''}A copy stays in {folder / name}.{advice}")
    for path in {*editor.exports.paths, *released_files(folder)}:
        if (folder / path).is_file():
            shutil.copy2(folder / path, editor.exports.staged_path(f"{name}/{path}"))
    with copy_of(folder) as stored, copy_of(folder / name) as kept:
        if not stored.is_empty:
            kept.copy_from(stored)
            kept.copy_table(stored, "exports")
            if is_followed:
                kept.set_link(LATER, folder)
            editor.exports.staged_path(f"{name}/{RECORD}").write_bytes(kept.database.serialize())
    return folder / name


def copy_for_revision(target: Editor, source: Editor, command: str) -> None:
    """Make the target a copy of the source, unless it holds another period or changes that the source lacks.

    The same `command` may be run again over what it wrote, if nothing has changed there since.
    """
    record = target.record
    latest = next((each for each in record.history() if each.kind is not Kind.JOIN), None)
    is_repeated = latest is not None and record.setting("copied by") == f"{latest.token} {command}"
    is_behind = latest is not None and latest.token in {each.token for each in source.record.history()}
    if is_superseded(target) or edited_tables(target) or (latest and not (is_repeated or is_behind)):
        raise _refusal(record, source)
    own_id = record.setting("id")
    record.copy_from(source.record, calendars=not is_repeated)
    record.set("id", own_id or record.setting("id"))
    target.forget_contents()
    target.export_everything()


def note_copy(record: Record, command: str) -> None:
    """Remember the command that made a record from a copy of another."""
    latest = next(each for each in record.history() if each.kind is not Kind.JOIN)
    record.set("copied by", f"{latest.token} {command}")


def _refusal(record: Record, source: Editor) -> BadInput:
    folder, revised = record.folder, source.record.folder
    held = summary_in(folder) or record.outline()
    if held.last_date < source.contents.first_date or held.first_date > source.contents.last_date:
        cause = f"holds another period, {held.first_date} to {held.last_date}"
    else:
        cause = f"has changes that {revised} lacks"
    return BadInput(
        f"{folder}: {cause}, which this revision would overwrite. Give --out {revised} to revise that in "
        f"place, --revise {folder} to revise this one, or a new folder as --out"
    )
