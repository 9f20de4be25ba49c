"""A publication in the terms of PublishRoster: saved without a record, or read from any folder."""

import shutil
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from google.protobuf.message import DecodeError

from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota.v1.schedule_pb2 import Schedule
from fairrota_client.errors import BadInput
from fairrota_client.handouts import write_publication
from fairrota_client.inputs.people.drivers import read_people
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.plan import Plan
from fairrota_client.model.publication import Publication, days_of_request
from fairrota_client.model.schedule import ScheduleView
from fairrota_client.record.database import damaged, storage_errors
from fairrota_client.record.dated_table import read_dated_table
from fairrota_client.record.exports import Exports
from fairrota_client.record.json_files import as_json, parse_json, read_json, write_json
from fairrota_client.record.opening import copy_of, glance
from fairrota_client.record.own_files import REQUEST, SUMMARY, in_the_way, is_released, released_files
from fairrota_client.record.saved_publication import SavedPublication, completed, likely_request
from fairrota_client.tables.formats.text import StrPath, read_bytes
from fairrota_client.tables.output import atomic_output, finish_swap

_TOTALS = ("paid_minutes", "credited_minutes", "holidays_worked")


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
    subfolder `keep_as`, if one is named. A record in the folder begins again from these files.
    """
    request = publication.request
    summary = {
        **{field: getattr(request, field) for field in ("first_date", "last_date", "time_zone")},
        **as_json(publication.summary),
        "carried": list(map(as_json, publication.totals)),
    }
    with atomic_output(directory) as folder:
        write_publication(
            folder, publication, people or {}, holiday_names or {}, Path(earlier) if earlier else None
        )
        write_json(folder / SUMMARY, summary, indent=1)
        (folder / REQUEST).write_bytes(request.SerializeToString())
        _check_only_own_files_go(folder, Path(directory))
        if keep_as:
            _copy([Path(directory, new.name) for new in folder.iterdir()], folder / keep_as)


def _check_only_own_files_go(new: Path, folder: Path) -> None:
    """Refuse to put `new`'s files and subfolders in place of any that holds a file of the user's."""
    with storage_errors(folder), glance(folder) as record:
        own = {
            folder / name for name in (*released_files(folder), *(Exports(record).paths if record else ()))
        }
    for replaced in sorted(folder / each.name for each in new.iterdir()):
        for path in (replaced, *sorted(replaced.rglob("*"))):
            if path.is_file() and path not in own:
                raise in_the_way(path)


def _copy(paths: Sequence[Path], folder: Path) -> None:
    folder.mkdir()
    for path in filter(Path.exists, paths):
        (shutil.copytree if path.is_dir() else shutil.copy2)(path, folder / path.name)


def read_summary(directory: Path) -> PublishRosterRequest:
    """A publication's dates, week 1, time zone, holidays and totals."""
    finish_swap(directory)
    if not (directory / SUMMARY).is_file():
        raise BadInput(f"{directory}: holds no {SUMMARY}; name a folder that `fairrota publish` wrote")
    content = read_json(directory / SUMMARY)
    content.pop("rules", None)  # the summary's verdicts, and not the request's rules
    summary = parse_json(content, PublishRosterRequest(), directory / SUMMARY)
    try:
        for holiday in summary.holidays:
            date.fromisoformat(holiday.date)
        if (
            date.fromisoformat(summary.first_date) > date.fromisoformat(summary.last_date)
            or not summary.carried
        ):
            raise ValueError("it has no dates or no drivers")
    except ValueError as error:
        raise BadInput(f"{directory / SUMMARY}: is damaged: {error}") from None
    return summary


def load_publication(directory: StrPath, plan: Plan) -> SavedPublication:
    """Read a publication back, with dates.csv as it now stands.

    A folder that lacks its request, as those of the first release do, takes its roster and rules from `plan`.
    One with joiners, leavers or events is refused, as a request of PublishRoster cannot hold those.
    """
    folder = Path(directory)
    summary = read_summary(folder)
    return load_released(folder, plan) if is_released(folder) else _load_recorded(folder, summary)


def load_released(folder: Path, plan: Plan | None) -> SavedPublication:
    """Read a publication that was saved without a record. Only one of the first release needs its plan."""
    summary = read_summary(folder)
    has_request = (folder / REQUEST).is_file()
    if has_request:
        request = _read_request(folder / REQUEST)
        if (request.first_date, request.last_date) != (summary.first_date, summary.last_date):
            raise BadInput(f"{folder / REQUEST}: is damaged: its dates are not those of {SUMMARY}")
    elif plan:
        request = likely_request(summary, plan)
    else:
        raise BadInput(
            f"{folder}: needs its plan once, as the first release kept no rules with the dates. "
            f"Run `fairrota publish PLAN --revise {folder} --out {folder}`"
        )
    request.week_one = summary.week_one
    drivers, days = [work.driver for work in summary.carried], days_of_request(request)
    table = read_dated_table(folder / "dates.csv", drivers, days, own_times=not has_request)
    before = {work.driver: work.credited_minutes for work in request.carried}
    credited = {work.driver: work.credited_minutes - before.get(work.driver, 0) for work in summary.carried}
    people = read_people(folder / "hours.csv", drivers)
    saved = SavedPublication(request, days, table.cells, credited, people, table.holiday_names)
    return saved if has_request else completed(saved, summary, folder / SUMMARY)


def _load_recorded(folder: Path, summary: PublishRosterRequest) -> SavedPublication:
    with storage_errors(folder), copy_of(folder) as record:
        if record.is_empty:
            raise damaged(folder, "it is missing or empty")
        contents = record.read()
    view = ScheduleView(contents.schedule, contents.first_date, contents.last_date)
    if not view.is_plain:
        raise BadInput(
            f"{folder}: has joiners, leavers or events, which a request of PublishRoster cannot hold. "
            "Use the commands, or `load_schedule`"
        )
    table = read_dated_table(folder / "dates.csv", list(view.positions), view.days)
    ids = {line: contents.schedule.people[position].id for line, position in view.positions.items()}
    people = {line: contents.people.get(driver, Person()) for line, driver in ids.items()}
    request, work = view.as_request(), view.work
    for total in summary.carried:
        own = work[total.driver]
        request.carried.add(
            driver=total.driver,
            **{name: getattr(total, name) - getattr(own, name) for name in _TOTALS},
        )
    if not any(getattr(each, name) for each in request.carried for name in _TOTALS):
        del request.carried[:]
    credited = {line: own.credited_minutes for line, own in work.items()}
    return SavedPublication(request, view.days, table.cells, credited, people, table.holiday_names)


def load_schedule(directory: StrPath) -> Schedule:
    """Read the schedule in a publication's record, without anything typed into dates.csv since."""
    folder = Path(directory)
    with storage_errors(folder), copy_of(folder) as record:
        if record.is_empty:
            raise BadInput(f"{folder}: holds no record; `fairrota amend` makes one of an older publication")
        return record.read().schedule


def _read_request(path: Path) -> PublishRosterRequest:
    try:
        return PublishRosterRequest.FromString(read_bytes(path))
    except DecodeError as error:
        raise BadInput(f"{path}: is damaged: {error}") from None
