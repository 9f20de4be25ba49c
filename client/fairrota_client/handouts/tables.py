"""A publication's tables: the dated CSV, each driver's totals, and TODS's employee_run_dates.txt."""

import csv
import io
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.publication import NO_DUTY, Day, Publication
from fairrota_client.notices import notice
from fairrota_client.tables.days import DAYS, days_of, name_days
from fairrota_client.tables.output import escape, write_csv
from fairrota_client.tables.times import format_time

CsvCells = tuple[str, ...]

DATED_COLUMNS = (
    "date",
    "day",
    "holiday",
    "driver",
    "name",
    "duty",
    "day_type",
    "depot",
    "start",
    "end",
    "hours",
)
_TOTALS = (
    *("driver", "name", "employee_id", "hours", "holidays_worked", "holidays_released", "days_changed"),
    *("total_hours", "total_deviation_h", "total_holidays_worked", "calendar"),
    *("days_absent", "credited_hours", "total_credited_hours"),
)
_BREAKS = re.compile(r"[\t\r\n]+")


def write_dated_csv(
    path: Path, publication: Publication, people: Sequence[Person], holiday_names: Mapping[date, str]
) -> None:
    """Write a row for each date and driver. There can be millions, so each text is quoted just once."""
    who = [
        _joined((escape(d.driver), escape(p.name))) for d, p in zip(publication.drivers, people, strict=True)
    ]
    no_duty = {word: _joined((word, "", "", "", "", "")) for word in NO_DUTY}
    what = {key: no_duty | duties for key, duties in _by_duty(publication, describe).items()}
    texts = [*who, *holiday_names.values(), *(text for duties in what.values() for text in duties.values())]
    is_ascii = all(map(str.isascii, texts))
    with path.open("w", encoding="utf-8" if is_ascii else "utf-8-sig", newline="") as file:
        file.write(f"{_joined(DATED_COLUMNS)}\n")
        for day, cells in _by_date(publication):
            holiday = escape(holiday_names.get(day.date) or "holiday") if day.is_holiday else ""
            when = _joined((day.date.isoformat(), DAYS[day.date.weekday()], holiday))
            duties = what[day.timetable]
            file.write(
                "".join(f"{when},{driver},{duties[cell]}\n" for driver, cell in zip(who, cells, strict=True))
            )


def _joined(cells: CsvCells) -> str:
    """Some cells of a CSV row."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerow(cells)
    return buffer.getvalue().removesuffix("\n")


def describe(duty: Duty) -> CsvCells:
    timed = duty.HasField("start_minute")
    times = [format_time(minute).zfill(5) if timed else "" for minute in (duty.start_minute, duty.end_minute)]
    return *map(escape, (duty.id, _day_type(duty), duty.depot)), *times, format_time(duty.paid_minutes)


def write_totals(
    path: Path, publication: Publication, people: Sequence[Person], calendars: Sequence[str]
) -> None:
    totals = publication.totals
    contracts = {member.driver: member.weekly_minutes for member in publication.request.rules.crew}
    parts = {total.driver: contracts.get(total.driver, 1) for total in totals}
    counted = {total.driver: total.paid_minutes + total.credited_minutes for total in totals}
    each_part = sum(counted.values()) / sum(parts.values())
    rows = (
        [
            *(driver.driver, person.name, person.employee_id, _hours(driver.paid_minutes)),
            *(driver.holidays_worked, driver.holidays_released, driver.days_changed),
            _hours(total.paid_minutes),
            _hours(counted[total.driver] - each_part * parts[total.driver]),
            *(total.holidays_worked, calendar, driver.days_absent),
            *(_hours(driver.credited_minutes), _hours(total.credited_minutes)),
        ]
        for driver, person, total, calendar in zip(
            publication.drivers, people, totals, calendars, strict=True
        )
    )
    write_csv(path, _TOTALS, rows)


def write_employee_run_dates(path: Path, publication: Publication, people: Sequence[Person]) -> None:
    """Write the file of TODS 2.1. Programs match its ids exactly, so they get no protecting apostrophe."""
    ids = [p.employee_id or d.driver for d, p in zip(publication.drivers, people, strict=True)]
    duties = (*publication.request.duties, *publication.request.other_duties)
    if any(map(_BREAKS.search, [*ids, *(duty.id + duty.day_type for duty in duties)])):
        notice(f"{path.name}: TODS allows no line break or tab in an id, so each became a space.")
    employees = [_joined((_BREAKS.sub(" ", employee),)) for employee in ids]
    runs = _by_duty(publication, _run)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("date,service_id,run_id,employee_id\n")
        for day, cells in _by_date(publication):
            when, running = f"{day.date:%Y%m%d}", runs[day.timetable]
            working = zip(employees, cells, strict=True)
            file.write("".join(f"{when},{running[cell]},{who}\n" for who, cell in working if cell in running))


def _run(duty: Duty) -> CsvCells:
    """A duty's service_id and run_id. Where services share a run_id, the import has added `@service_id`."""
    service = _day_type(duty)
    return _BREAKS.sub(" ", service), _BREAKS.sub(" ", duty.id.removesuffix(f"@{service}"))


def _day_type(duty: Duty) -> str:
    return duty.day_type or name_days(days_of(duty))


def _by_duty(publication: Publication, cells: Callable[[Duty], CsvCells]) -> dict[Hashable, dict[str, str]]:
    """Each duty's cells as CSV, by timetable and id."""
    timetables = {day.timetable: day.duties for day in publication.days}
    return {
        key: {name: _joined(cells(duty)) for name, duty in duties.items()}
        for key, duties in timetables.items()
    }


def _by_date(publication: Publication) -> Iterator[tuple[Day, CsvCells]]:
    columns = zip(*(driver.days for driver in publication.drivers), strict=True)
    return zip(publication.days, columns, strict=True)


def _hours(minutes: float) -> float:
    return round(minutes / 60, 2) + 0.0
