"""Laying a plan on real dates: a first period, a next one, a revision, or more dates for a record."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from uuid import uuid4

from fairrota.v1.publishing_pb2 import PublicationSummary
from fairrota.v1.schedule_calls_pb2 import (
    PublishedSchedule,
    ScheduleReport,
)
from fairrota_client.display.wording import counted
from fairrota_client.errors import BadInput
from fairrota_client.model.plan import Plan
from fairrota_client.notices import notice
from fairrota_client.record.changes import Author, Change, Kind
from fairrota_client.record.contents import Contents
from fairrota_client.record.database import RECORD, storage_errors
from fairrota_client.record.opening import glance
from fairrota_client.record.plan_folder import is_plan, load_plan
from fairrota_client.record.store import EARLIER, LATER, PLAN, Dates
from fairrota_client.rpc.client import Client
from fairrota_client.tables.output import check_writable
from fairrota_client.workflows.depot import catching_up, overwriting, revise
from fairrota_client.workflows.depot.editor import Editor
from fairrota_client.workflows.depot.reports import shifted
from fairrota_client.workflows.depot.requests import Request
from fairrota_client.workflows.depot.results import Published, Recorded
from fairrota_client.workflows.depot.transactions import Transaction, publication_in, transaction
from fairrota_client.workflows.options.columns import ColumnOptions
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.options.timetable import TimetableOptions
from fairrota_client.workflows.options.values import iso_date
from fairrota_client.workflows.progress import OnProgress, gathering_notices, ignore_progress
from fairrota_client.workflows.running import RunningRoster


@dataclass(frozen=True, kw_only=True)
class ExtendOptions:
    """More dates for a record, from the plan that it was last published from unless another is named."""

    publication: Path
    last_date: str
    plan_folder: Path | None = None
    drivers_file: Path | None = None
    absences: list[Path] | None = None
    events: list[Path] | None = None
    timetable: TimetableOptions = field(default_factory=TimetableOptions)
    column_options: ColumnOptions = field(default_factory=ColumnOptions)
    author: Author = field(default_factory=Author)


def extend(client: Client, options: ExtendOptions, on_progress: OnProgress = ignore_progress) -> Published:
    """Publish the dates after a record's last. Its files only add to what the record has."""
    folder = publication_in(options.publication)
    with storage_errors(folder), glance(folder) as record:
        plan_folder = options.plan_folder or (record and record.link(PLAN)) or folder.resolve().parent
    if not options.plan_folder and not is_plan(plan_folder):
        raise BadInput(f"--plan: is needed, as the plan of {folder} is not in {plan_folder}")
    shared = {
        name: value for name, value in vars(options).items() if name not in ("publication", "plan_folder")
    }
    asked = PublishOptions(plan_folder=plan_folder, revise=folder, out=folder, extends=True, **shared)
    return publish(client, asked, on_progress)


def publish(client: Client, options: PublishOptions, on_progress: OnProgress = ignore_progress) -> Published:
    """Publish a period: a first one, one that carries on from `after`, or a revision of `revise`."""
    client.start(pattern_service=False)
    with gathering_notices() as notices:
        plan, folder = load_plan(options.plan_folder), options.folder
        check_writable(folder)
        options = replace(
            options,
            revise=options.revise and publication_in(options.revise),
            after=options.after and publication_in(options.after),
        )
        locked = [folder, options.after] if options.after else [folder]
        beside = [options.revise] if options.revise else []
        with transaction(client, locked, options.author, on_progress, beside) as begun:
            if begun.record(folder).is_copy:
                raise BadInput(f"{folder / RECORD}: cannot be written to")
            job = _Job(begun, options, plan, on_progress)
            answer = job.revise(options.revise) if options.revise else job.begin()
            job.editor.record.set_link(PLAN, options.plan_folder)
            recorded = Recorded.of(job.editor, notices)
    return Published(recorded, bool(options.revise), answer.report.far_starts)


class _Job:
    """One publication within its transaction. `editor` is that of the folder to which it is written."""

    def __init__(
        self, begun: Transaction, options: PublishOptions, plan: Plan, on_progress: OnProgress
    ) -> None:
        self._begun, self._options, self._plan, self._on_progress = begun, options, plan, on_progress
        self._preceding = begun.editor(options.after, plan, repair=False) if options.after else None
        self.editor = begun.as_stored(options.folder)

    def begin(self) -> PublishedSchedule:
        """Publish a first period, or the one that follows another, as the start of the folder's record."""
        options, editor, preceding, record = self._options, self.editor, self._preceding, self.editor.record
        running = RunningRoster(options.running, options, self._plan) if options.running else None
        period = running.period if running else _period(options, None)
        earlier = None
        if preceding:
            earlier = catching_up.without_later_days(preceding.record.read())
            _check_follows(period[0], earlier.schedule.last_date, options.after)
        else:
            overwriting.warn_of_restart(period[0], bool(options.week_one), options.plan_folder, record.folder)
        kept = overwriting.keep_copy(editor, period, is_followed=preceding is editor)
        request = running or Request(options, self._plan, earlier, period)
        answer, after = request.send(editor, self._on_progress)
        before = record.read()
        how = f"Took over {options.running.name} for" if options.running else "Published"
        what = f"{how} {period[0]} to {period[1]}"
        change = record.write(before, after, Change(what=what, author=options.author, kind=Kind.START))
        if not before.first_date or before.people != after.people or catching_up.is_superseded(editor):
            catching_up.begin(editor, after)
        if preceding is not editor:
            record.set("family", uuid4().hex)
            record.set_link(EARLIER, None)
        elif kept:
            self._follow_copy(kept)
        record.set_link(LATER, None)
        if preceding and preceding is not editor:
            self._link(preceding)
        editor.export_everything()
        self._keep(before, after, change, answer)
        return answer

    def _follow_copy(self, kept: Path) -> None:
        """Join the record to the copy of its earlier period, and that copy to the period before it."""
        record = self.editor.record
        if (folder := record.link(EARLIER)) and (older := self._begun.record(folder)).link(
            LATER
        ) == record.folder.resolve():
            self._begun.as_stored(folder)
            older.set_link(LATER, kept)
        record.set_link(EARLIER, kept)
        record.set(f"{EARLIER} token", self.editor.stored_token)

    def _link(self, preceding: Editor) -> None:
        record, other = self.editor.record, preceding.record
        record.set("family", other.setting("family"))
        record.set_link(EARLIER, other.folder)
        record.set(f"{EARLIER} token", preceding.stored_token if other.is_copy else other.last_token)
        other.set_link(LATER, record.folder)

    def revise(self, revised: Path) -> PublishedSchedule:
        """Revise or extend a publication, in its own folder or as a copy in another."""
        options, editor, record = self._options, self.editor, self.editor.record
        is_copied = revised.resolve() != record.folder.resolve()
        command = repr(replace(options, author=Author()))
        open_source = self._begun.copy if is_copied else self._begun.editor
        source = open_source(revised, self._plan, repair=options.extends)
        period = _period(options, source.contents)
        if is_copied:
            overwriting.copy_for_revision(editor, source, command)
        if preceding := self._preceding:
            _check_follows(period[0], preceding.contents.last_date, options.after)
            catching_up.adjoin(editor, preceding.record, EARLIER)
            self._link(preceding)
        before = record.read()
        if period[1] > before.schedule.last_date:
            if later := catching_up.neighbour(record, LATER, self._begun.record):
                if period[1] >= later.outline().schedule.first_date:
                    raise BadInput(f"--to: {later.folder} holds the next period; extend that one")
            else:
                record.set_link(LATER, None)
        request = Request(options, self._plan, before, period)
        answer, after = request.send(editor, self._on_progress)
        revise.warn_of_returns(request.edits, answer.changes, revised)
        what = f"Extended to {period[1]}" if options.extends else f"Revised {period[0]} to {period[1]}"
        change = Change(what=what, author=options.author, edits=request.edits, entries=answer.changes)
        self._keep(before, after, record.write(before, after, change), answer)
        if not options.extends:
            editor.export_everything()
        if is_copied:
            overwriting.note_copy(record, command)
        return answer

    def _keep(
        self, before: Contents, after: Contents, change: Change | None, answer: PublishedSchedule
    ) -> None:
        editor = self.editor
        editor.note(before, after, change, self._report(before, after, answer.report))
        editor.list_changes(editor.made if self._options.extends else [change] if change else [])
        search = PublicationSummary(
            evenness_before_trades=answer.evenness_before_trades, own_duties_moved=answer.own_duties_moved
        )
        editor.record.set("search", search.SerializeToString())
        if others := sum(not after.first_date <= each.date <= after.last_date for each in answer.changes):
            notice(
                f"This also changes {counted(others, 'day')} of work outside these dates. To hand that out, "
                f"revise with --from {after.schedule.first_date} --to {after.schedule.last_date}."
            )

    def _report(self, before: Contents, after: Contents, searched: ScheduleReport) -> ScheduleReport:
        """Give the report on the dates that are handed out, given that on the dates that were searched."""
        dates = searched.first_date, searched.last_date
        if dates == (after.first_date, after.last_date):
            return searched
        if self._options.extends and not before.is_narrowed:
            report = self.editor.measure(after, dates)
        else:
            report = self.editor.client.measure_schedule(
                after.schedule, after.first_date, after.last_date, skip_measures=True
            )
        report.notices[:] = list(dict.fromkeys([*searched.notices, *report.notices]))
        return report


def _period(options: PublishOptions, revised: Contents | None) -> Dates:
    first_date = iso_date(options.first_date or (revised.first_date if revised else ""), "--from")
    last_date = iso_date(options.last_date or (revised.last_date if revised else ""), "--to")
    if revised and options.extends and last_date < revised.last_date:
        raise BadInput(f"--to: {options.revise} already runs to {revised.last_date}")
    if revised and (first_date > revised.schedule.last_date or last_date < revised.schedule.first_date):
        raise BadInput(
            f"--revise: {options.revise} runs from {revised.first_date} to {revised.last_date}, and has no "
            "date of this period. To carry on from it, run `fairrota extend`, or give --after"
        )
    if last_date < first_date:
        raise BadInput(f"--to: {last_date} is before the first date, {first_date}")
    return first_date, last_date


def _check_follows(first_date: str, earlier_last_date: str, earlier: Path | None) -> None:
    follows = shifted(earlier_last_date, 1)
    if first_date < follows:
        raise BadInput(
            f"--from: {earlier} runs to {earlier_last_date}, so the next period starts on {follows}"
        )
    if first_date > follows:
        notice(f"{earlier} ends on {earlier_last_date}; work between then and --from is not counted.")
