"""Changing one record. The service makes each change; this stores it, and notes what it makes stale."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from fairrota.v1.publishing_pb2 import DatedViolation
from fairrota.v1.schedule_calls_pb2 import ScheduleReport
from fairrota.v1.schedule_edits_pb2 import Edit, Effect
from fairrota.v1.schedule_pb2 import PersonAbsence
from fairrota_client.errors import BadInput
from fairrota_client.handouts import HeadStart, Stale, head_start, stale_between, stale_offers
from fairrota_client.record import undoing
from fairrota_client.record.changes import Author, Change, Kind
from fairrota_client.record.contents import Contents
from fairrota_client.record.editions import edition_of, write_exports
from fairrota_client.record.exports import Exports
from fairrota_client.record.store import EVERY_DATE, Dates, Record
from fairrota_client.record.typed_edits import PlacedEdit
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.depot.reports import refreshed, shifted, widened, with_other_offers
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.values import iso_date

# Up to this many lines times dates, reading and measuring all of a record takes no longer than a part.
MOST_DAYS_READ_WHOLE = 20_000
NO_DATES: Dates = ("", "")


class Editor:
    """A record within a transaction. `made` has the changes so far, and `contents` what the last one left."""

    def __init__(self, client: Client, record: Record, author: Author) -> None:
        self.client, self.record, self.author = client, record, author
        self.exports = Exports(record)
        self.stored_token = record.last_token
        self.made: list[Change] = []
        self._stale: Stale | None = Stale()
        self._needs_export = False
        self._contents: Contents | None = None
        self._begun: HeadStart | None = None
        self._cases_before = {_key(case) for case in record.report.violations}

    @property
    def contents(self) -> Contents:
        """The record as it stands, with only some of its days."""
        self._contents = self._contents or self.record.read(NO_DATES)
        return self._contents

    @property
    def new_cases(self) -> list[DatedViolation]:
        """The open duties and broken rules that the record did not have before this transaction."""
        return [case for case in self.record.report.violations if _key(case) not in self._cases_before]

    def published_date(self, text: str, argument: str) -> str:
        """Read a date, which must be one of those that are handed out."""
        when, contents = iso_date(text, argument), self.contents
        if not contents.first_date <= when <= contents.last_date:
            period = f"{contents.first_date} to {contents.last_date}"
            raise BadInput(f"{argument}: {when} is not in the publication, which is {period}")
        return when

    def read(self, dates: Dates) -> Contents:
        """Give the contents with every day that a call about some dates needs."""
        return self.record.read(widened(self._concerned(dates), 2 * self.contents.schedule.reach_days))

    def _concerned(self, dates: Dates) -> Dates:
        contents, report = self.contents, self.record.report
        days = (date.fromisoformat(contents.last_date) - date.fromisoformat(contents.first_date)).days
        is_small = days * len(contents.schedule.lines) <= MOST_DAYS_READ_WHOLE
        is_all_listed = len(report.violations) == report.violation_count
        return dates if is_all_listed and not (is_small or contents.is_narrowed) else EVERY_DATE

    def edit(
        self,
        edits: Sequence[PlacedEdit],
        change: Change,
        *,
        repair: bool,
        dates: Dates | None = None,
        **others: Any,
    ) -> Change | None:
        """Make some edits as one change. `others` replaces fields of the contents, such as the names."""
        messages = [each.edit for each in edits]
        dates = dates or dates_of(messages)
        before = self.read(dates)
        with self.naming(edits):
            answer = self.client.edit_schedule(before.schedule, messages, repair=repair)
        singles = single_absences(before, messages)
        after = replace(before, schedule=answer.schedule, single_absences=singles, **others)
        kept = [] if change.kind is Kind.JOIN else messages
        made = self.record.write(before, after, replace(change, edits=kept, entries=answer.effect.changes))
        if made:
            self._measure_and_note(before, after, made, dates, answer.effect)
        return made

    def _measure_and_note(
        self, before: Contents, after: Contents, change: Change, dates: Dates, effect: Effect
    ) -> None:
        """While the service measures a transaction's first change, begin its export."""
        record = self.record
        measure = partial(refreshed, self.client, after, record.report, self._concerned(dates), effect)
        caller = ThreadPoolExecutor(1)
        measuring = caller.submit(copy_context().run, measure)
        # An interruption is not to wait for the answer.
        caller.shutdown(wait=False)
        stale, begun = self._stale_work(before, after), None
        is_first = not (self._needs_export or record.setting("exports"))
        # The hours of narrowed dates come with the report.
        if stale and is_first and not (record.is_copy or after.is_narrowed):
            begun = head_start(edition_of(after, read=record.days), self.exports.as_written, stale)
        self._note(after, change, measuring.result(), stale)
        self._begun = begun

    def undo(self, change: Change) -> Change:
        dates = undoing.dates_of(self.record, change)
        before = self.read(dates)
        window = widened(self._concerned(dates), 2 * before.schedule.reach_days)
        made = undoing.undo(self.record, change, self.author)
        after = self.record.read(window)
        self.note(before, after, made, self.measure(after, dates))
        return made

    @contextmanager
    def naming(self, edits: Sequence[PlacedEdit]) -> Iterator[None]:
        """Reword the service's complaint about an edit by the row or argument that asked for it."""
        places = {f"edits[{n}].{edit.WhichOneof('edit')}": place for n, (edit, place) in enumerate(edits)}
        with naming_sources({"schedule": self.record.folder, **places}):
            yield

    def measure(self, after: Contents, dates: Dates) -> ScheduleReport:
        """Give the report on all the dates that are handed out, after a change to some."""
        return refreshed(self.client, after, self.record.report, self._concerned(dates))

    def note(self, before: Contents, after: Contents, change: Change | None, report: ScheduleReport) -> None:
        """Keep what follows from a change that has been stored."""
        self._note(after, change, report, self._stale_work(before, after))

    def _stale_work(self, before: Contents, after: Contents) -> Stale | None:
        """Find what a change makes stale apart from the open duties, or give None if everything is."""
        if not before.first_date or self._stale is None:
            return None
        return stale_between(edition_of(before), edition_of(after))

    def _note(
        self, after: Contents, change: Change | None, report: ScheduleReport, work: Stale | None
    ) -> None:
        record, old = self.record, self.record.report
        if work is None or self._stale is None:
            self._stale = None
        else:
            offers = stale_offers(old.open_duties, report.open_duties)
            self._stale |= work | replace(offers, offered=with_other_offers(old, report))
        self._begun = None
        record.report = report
        if after.is_narrowed:
            record.set("figures", ScheduleReport(people=report.people).SerializeToString())
            record.set(
                "earlier figures", ScheduleReport(people=self._earlier(after).people).SerializeToString()
            )
        record.set("search", b"")
        self._contents, self._needs_export = after, True
        if change:
            self.made.append(change)
            if change.kind in (Kind.WORK, Kind.UNDO):
                self.list_changes(self.made)

    def _earlier(self, contents: Contents) -> ScheduleReport:
        """Measure the schedule's dates before those that are handed out."""
        if contents.first_date == contents.schedule.first_date:
            return ScheduleReport()
        eve = shifted(contents.first_date, -1)
        return self.client.measure_schedule(contents.schedule, last_date=eve, skip_measures=True)

    def list_changes(self, changes: Iterable[Change]) -> None:
        """Make changes.csv list what some changes did on the dates that are handed out."""
        first, last = self.contents.first_date, self.contents.last_date
        entries = [entry for change in changes for entry in change.entries if first <= entry.date <= last]
        self.record.set("last changes", Effect(changes=entries).SerializeToString())

    def export_everything(self) -> None:
        self._stale, self._needs_export = None, True

    def export_nothing(self) -> None:
        """Leave the files as they are, until a change makes them all anew."""
        self._stale, self._needs_export = None, False
        self.record.set("exports", "old")

    def forget_contents(self) -> None:
        self._contents = self._begun = None

    @property
    def needs_export(self) -> bool:
        return self._needs_export and not self.record.is_copy

    def export(self) -> None:
        """Prepare the files that are stale."""
        stale = None if self.record.setting("exports") else self._stale
        write_exports(self.record, self.exports, self.contents, stale, self._begun if stale else None)
        self.record.set("exports", "")


def _key(case: DatedViolation) -> tuple[str, ...]:
    return case.rule_name, case.date, case.driver, case.duty


def single_absences(contents: Contents, edits: Iterable[Edit]) -> list[PersonAbsence]:
    """Give the absences that count as added by themselves, once some edits have added or withdrawn any."""
    absences = list(contents.single_absences)
    for edit in edits:
        if edit.HasField("add_absence"):
            absences.append(edit.add_absence)
        elif edit.HasField("withdraw_absence"):
            back = edit.withdraw_absence
            absences = [
                away
                for away in absences
                if away.driver != back.driver
                or away.first_date < back.first_date
                or back.last_date < away.last_date
            ]
    return absences


def dates_of(edits: Iterable[Edit]) -> Dates:
    """The first and last date that some edits name. A person concerns every date."""
    dates: list[str] = []
    for edit in edits:
        own = getattr(edit, edit.WhichOneof("edit") or "")
        if edit.HasField("set_person"):
            return EVERY_DATE
        if edit.HasField("swap"):
            dates += own.dates
        elif hasattr(own, "date"):
            dates.append(own.date)
        else:
            dates += own.first_date, own.last_date
    return (min(dates), max(dates)) if dates else EVERY_DATE
