"""What a job on a record gives its caller."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from fairrota.v1.publishing_pb2 import DatedViolation, PublicationSummary
from fairrota.v1.schedule_calls_pb2 import ScheduleReport
from fairrota.v1.schedule_edits_pb2 import EntryChange
from fairrota_client.handouts import Edition
from fairrota_client.record.changes import Change
from fairrota_client.record.editions import stored_edition
from fairrota_client.workflows.depot.editor import Editor


@dataclass(frozen=True)
class Recorded:
    """A record after a job, which made the changes in `made`.

    `edition` has its people and totals and the entries that the job changed, but not all of its days.
    `report` covers all the dates that are handed out, and `new_cases` has those of its cases that are the
    job's. `search` has what the last search of whole dates did.
    """

    folder: Path
    edition: Edition
    report: ScheduleReport
    made: Sequence[Change]
    new_cases: Sequence[DatedViolation]
    search: PublicationSummary
    notices: list[str]

    @classmethod
    def of(cls, editor: Editor, notices: list[str]) -> Self:
        record = editor.record
        search = PublicationSummary.FromString(record.setting("search", b""))
        edition = stored_edition(record, editor.contents)
        return cls(record.folder, edition, record.report, editor.made, editor.new_cases, search, notices)


@dataclass(frozen=True)
class Published:
    """A period as it was published. `far_from_roster` has the entries that start far from the roster's."""

    recorded: Recorded
    is_revision: bool
    far_from_roster: Sequence[EntryChange] = ()
