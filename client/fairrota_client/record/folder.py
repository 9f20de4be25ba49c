"""A publication's folder: the schedule, and the tables, pages and calendars that are made from it."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from google.protobuf.message import DecodeError

from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota.v1.schedule_pb2 import Schedule
from fairrota_client.errors import BadInput
from fairrota_client.handouts.files import write_handouts
from fairrota_client.handouts.tables import write_dated_csv, write_employee_run_dates, write_totals
from fairrota_client.handouts.to_do import write_changes, write_open_duties
from fairrota_client.inputs.people.drivers import read_people
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import Publication, days_of_request
from fairrota_client.model.schedule import SchedulePublication, ScheduleView
from fairrota_client.record.dated_table import read_dated_table
from fairrota_client.record.json_files import as_json, parse_json, read_json, write_json
from fairrota_client.record.own_files import in_the_way, released_files
from fairrota_client.record.saved_publication import SavedPublication, completed, likely_request
from fairrota_client.tables.formats.text import StrPath, read_bytes
from fairrota_client.tables.output import atomic_output, finish_swap

M = TypeVar("M", PublishRosterRequest, Schedule)

RECORD, _REQUEST = "publication.json", "request.binpb"
_SCHEDULE = "schedule.binpb"


@dataclass(frozen=True)
class SavedSchedule:
    """A folder's schedule, and the names that go with it, which the service is never told.

    The dates are those that the folder hands out, which may be a part of the schedule's.
    `typed` has the edits that were typed into dates.csv since, which the schedule does not hold yet.
    """

    schedule: Schedule
    first_date: str
    last_date: str
    people: Mapping[str, Person]
    holiday_names: Mapping[date, str]
    typed: Sequence[Edit] = ()

    @cached_property
    def view(self) -> ScheduleView:
        return ScheduleView(self.schedule, self.first_date, self.last_date)


def save_publication(
    publication: Publication,
    directory: StrPath,
    *,
    people: Mapping[str, Person] | None = None,
    holiday_names: Mapping[date, str] | None = None,
    earlier: StrPath | None = None,
    keep_as: str = "",
) -> None:
    """Write all of a publication's files, or none. `people` says who works each of the roster's drivers.

    `earlier` is the publication whose calendars these follow. The files that are replaced stay in the
    subfolder `keep_as`, if one is named.
    """
    crew = [(people or {}).get(driver.driver, Person()) for driver in publication.drivers]
    request = publication.request
    record = {
        **{field: getattr(request, field) for field in ("first_date", "last_date", "time_zone")},
        **as_json(publication.summary),
        "carried": list(map(as_json, publication.totals)),
    }
    with atomic_output(directory) as folder:
        write_dated_csv(folder / "dates.csv", publication, crew, holiday_names or {})
        write_employee_run_dates(folder / "employee_run_dates.txt", publication, crew)
        calendars = write_handouts(
            folder, publication, crew, holiday_names or {}, Path(earlier) if earlier else None
        )
        write_totals(folder / "hours.csv", publication, crew, calendars)
        write_open_duties(folder / "open_duties.csv", publication, crew)
        write_changes(folder / "changes.csv", publication, crew)
        if isinstance(publication, SchedulePublication):
            (folder / _SCHEDULE).write_bytes(publication.view.schedule.SerializeToString())
            record["has_schedule"] = True
        write_json(folder / RECORD, record, indent=1)
        (folder / _REQUEST).write_bytes(request.SerializeToString())
        _check_only_own_files_go(folder, Path(directory))
        if keep_as:
            _copy([Path(directory, new.name) for new in folder.iterdir()], folder / keep_as)


def _check_only_own_files_go(new: Path, folder: Path) -> None:
    """Refuse to put `new`'s files and subfolders in place of any that holds a file of the user's."""
    own = {folder / name for name in (*released_files(folder), _SCHEDULE)}
    for replaced in sorted(folder / each.name for each in new.iterdir()):
        for path in (replaced, *sorted(replaced.rglob("*"))):
            if path.is_file() and path not in own:
                raise in_the_way(path)


def _copy(paths: Sequence[Path], folder: Path) -> None:
    folder.mkdir()
    for path in filter(Path.exists, paths):
        (shutil.copytree if path.is_dir() else shutil.copy2)(path, folder / path.name)


def read_record(directory: Path) -> PublishRosterRequest:
    """A publication's dates, week 1, time zone, holidays and totals."""
    finish_swap(directory)
    if not (directory / RECORD).is_file():
        raise BadInput(f"{directory}: holds no {RECORD}; name a folder that `fairrota publish` wrote")
    content = read_json(directory / RECORD)
    content.pop("rules", None)  # the summary's verdicts, and not the request's rules
    record = parse_json(content, PublishRosterRequest(), directory / RECORD)
    try:
        for holiday in record.holidays:
            date.fromisoformat(holiday.date)
        if date.fromisoformat(record.first_date) > date.fromisoformat(record.last_date) or not record.carried:
            raise ValueError("it has no dates or no drivers")
    except ValueError as error:
        raise BadInput(f"{directory / RECORD}: is damaged: {error}") from None
    return record


def load_publication(directory: StrPath, plan: Plan) -> SavedPublication:
    """Read a publication back, with dates.csv as it now stands.

    A folder that lacks its request, as those of the first release do, takes its roster and rules from `plan`.
    """
    folder = Path(directory)
    record = read_record(folder)
    has_request = (folder / _REQUEST).is_file()
    if has_request:
        request = _read_message(folder / _REQUEST, PublishRosterRequest)
        if (request.first_date, request.last_date) != (record.first_date, record.last_date):
            raise BadInput(f"{folder / _REQUEST}: is damaged: its dates are not those of {RECORD}")
    else:
        request = likely_request(record, plan)
    request.week_one = record.week_one
    drivers, days = [work.driver for work in record.carried], days_of_request(request)
    table = read_dated_table(folder / "dates.csv", drivers, days, own_times=not has_request)
    before = {work.driver: work.credited_minutes for work in request.carried}
    credited = {work.driver: work.credited_minutes - before.get(work.driver, 0) for work in record.carried}
    people = read_people(folder / "hours.csv", drivers)
    saved = SavedPublication(request, days, table.cells, credited, people, table.holiday_names)
    return saved if has_request else completed(saved, record, folder / RECORD)


def load_schedule(folder: Path) -> SavedSchedule | None:
    """Read a folder's schedule, or give None for a publication that was saved without one.

    publication.json says which it is, as such a publication may have replaced one whose schedule is left.
    """
    record = read_record(folder)
    if not read_json(folder / RECORD).get("has_schedule"):
        return None
    schedule = _read_message(folder / _SCHEDULE, Schedule)
    if schedule.first_date > record.first_date or schedule.last_date < record.last_date:
        raise BadInput(f"{folder / _SCHEDULE}: is damaged: it lacks some dates of {RECORD}")
    view = ScheduleView(schedule, record.first_date, record.last_date)
    try:
        cells, days = view.cells, view.days
    except (LookupError, ValueError):
        raise BadInput(
            f"{folder / _SCHEDULE}: is damaged: its days do not fit its duties or people"
        ) from None
    table = read_dated_table(folder / "dates.csv", list(cells), days)
    people = read_people(folder / "hours.csv", list(cells))
    typed = table.edits_since(cells, days)
    return SavedSchedule(schedule, record.first_date, record.last_date, people, table.holiday_names, typed)


def _read_message(path: Path, kind: type[M]) -> M:
    try:
        return kind.FromString(read_bytes(path))
    except DecodeError as error:
        raise BadInput(f"{path}: is damaged: {error}") from None
