"""A publication's folder."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path

from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.errors import BadInput
from fairrota_client.files.output import atomic_output, finish_swap
from fairrota_client.files.plans import as_json, parse_json, read_json, write_json
from fairrota_client.files.text import StrPath
from fairrota_client.publishing.handouts import write_handouts
from fairrota_client.publishing.publication import Person, Publication
from fairrota_client.publishing.tables import write_dated_csv, write_employee_run_dates, write_totals

_RECORD = "publication.json"


def save_publication(
    publication: Publication,
    directory: StrPath,
    *,
    people: Mapping[str, Person] | None = None,
    holiday_names: Mapping[date, str] | None = None,
    earlier: StrPath | None = None,
) -> None:
    """Write all of a publication's files, or none. `people` says who works each of the roster's drivers."""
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
        write_json(folder / _RECORD, record, indent=1)


def read_earlier(directory: Path) -> PublishRosterRequest:
    """What a later period takes from a publication: its dates, week 1, time zone and totals."""
    finish_swap(directory)
    if not (directory / _RECORD).is_file():
        raise BadInput(f"{directory}: holds no {_RECORD}; name a folder that `fairrota publish` wrote")
    record = read_json(directory / _RECORD)
    record.pop("rules", None)  # the summary's verdicts, and not the request's rules
    return parse_json(record, PublishRosterRequest(), directory / _RECORD)
