"""The steps that begin and end every job on a publication: opening its schedule, and saving the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

from fairrota.v1.schedule_calls_pb2 import PersonFigures, PublishedSchedule, PublishScheduleRequest
from fairrota.v1.schedule_edits_pb2 import Edit, EntryChange, PersonDates
from fairrota_client.display.wording import counted
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import Publication
from fairrota_client.model.schedule import SchedulePublication
from fairrota_client.notices import notice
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
        saved = SavedSchedule(
            schedule, schedule.first_date, schedule.last_date, old.people, old.holiday_names
        )
    handed_out = PersonDates(first_date=saved.first_date, last_date=saved.last_date)
    edits = [*saved.typed, Edit(mark_told=handed_out)]
    if frozen_until:
        edits.append(Edit(freeze_until=frozen_until))
    with naming_sources({"schedule": folder, "edits": folder / "dates.csv"}):
        return replace(saved, schedule=client.edit_schedule(saved.schedule, edits).schedule)


def save_schedule(
    client: Client,
    answer: PublishedSchedule,
    period: tuple[str, str],
    folder: Path,
    on_progress: OnProgress,
    *,
    people: Mapping[str, Person],
    holiday_names: Mapping[date, str],
    replaces: Path,
    keep_as: str = "",
) -> Publication:
    """Save a schedule, with the handouts of `period`, whose calendars update those that it `replaces`.

    The answer's report and changes are first brought to that period.
    """
    schedule, (first_date, last_date) = answer.schedule, period
    if (answer.report.first_date, answer.report.last_date) != period:
        report = client.measure_schedule(schedule, first_date, last_date, skip_measures=True)
        report.notices[:] = list(dict.fromkeys([*answer.report.notices, *report.notices]))
        answer.report.CopyFrom(report)
    within = [change for change in answer.changes if first_date <= change.date <= last_date]
    if others := len(answer.changes) - len(within):
        notice(
            f"This also changes {counted(others, 'day')} of work outside these dates. To hand that out, "
            f"revise with --from {schedule.first_date} --to {schedule.last_date}."
        )
        del answer.changes[:]
        answer.changes.extend(within)
    earlier: Sequence[PersonFigures] = ()
    if schedule.first_date < first_date:
        eve = str(date.fromisoformat(first_date) - timedelta(1))
        earlier = client.measure_schedule(schedule, last_date=eve, skip_measures=True).people
    on_progress(Progress("Writing the calendars"))
    publication = SchedulePublication.of(answer, earlier)
    save_publication(
        publication, folder, people=people, holiday_names=holiday_names, earlier=replaces, keep_as=keep_as
    )
    return publication
