"""The steps that begin and end every job on a publication: opening its schedule, and saving the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from fairrota.v1.schedule_calls_pb2 import PublishedSchedule, PublishScheduleRequest
from fairrota.v1.schedule_edits_pb2 import Edit, EntryChange, PersonDates
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import Publication
from fairrota_client.model.schedule import SchedulePublication
from fairrota_client.record.folder import SavedSchedule, load_publication, load_schedule, save_publication
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.progress import OnProgress, Progress


@dataclass(frozen=True)
class Published:
    """A publication that has been saved, and the person who works each of its lines.

    `far_from_roster` has the entries whose start is far from the one that the roster planned.
    """

    publication: Publication
    people: Mapping[str, Person]
    folder: Path
    is_revision: bool
    far_from_roster: Sequence[EntryChange]
    notices: list[str]


def open_schedule(client: Client, folder: Path, plan: Plan, frozen_until: str = "") -> SavedSchedule:
    """Give a publication's schedule as it was handed out: with the edits in dates.csv, and all of it told.

    The service makes a schedule of a publication that was saved without one.
    """
    saved = load_schedule(folder)
    if saved is None:
        old = load_publication(folder, plan)
        with naming_sources({"imported": folder}):
            schedule = client.publish_schedule(PublishScheduleRequest(imported=old.revision())).schedule
        saved = SavedSchedule(schedule, old.people, old.holiday_names)
    edits = [*saved.typed, Edit(mark_told=PersonDates())]
    if frozen_until:
        edits.append(Edit(freeze_until=frozen_until))
    with naming_sources({"schedule": folder, "edits": folder / "dates.csv"}):
        return replace(saved, schedule=client.edit_schedule(saved.schedule, edits).schedule)


def save_schedule(
    client: Client,
    answer: PublishedSchedule,
    folder: Path,
    on_progress: OnProgress,
    *,
    people: Mapping[str, Person],
    holiday_names: Mapping[date, str],
    replaces: Path,
    keep_as: str = "",
) -> Publication:
    """Save a schedule with all its handouts, whose calendars update those of the folder that it `replaces`.

    If the answer's report covers only a part of the period, it is first replaced by that of the whole.
    """
    schedule, report = answer.schedule, answer.report
    if (report.first_date, report.last_date) != (schedule.first_date, schedule.last_date):
        whole = client.measure_schedule(schedule, skip_measures=True)
        whole.notices[:] = list(dict.fromkeys([*report.notices, *whole.notices]))
        report.CopyFrom(whole)
    on_progress(Progress("Writing the calendars"))
    publication = SchedulePublication.of(answer)
    save_publication(
        publication, folder, people=people, holiday_names=holiday_names, earlier=replaces, keep_as=keep_as
    )
    return publication
