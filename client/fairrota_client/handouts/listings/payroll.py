"""What payroll reads: each person's totals, and their absences with the kind of each."""

from collections.abc import Iterator, Sequence
from datetime import date

from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import Edition, File
from fairrota_client.handouts.listings.splicing import Listing, marked
from fairrota_client.handouts.work import IS_ABSENT
from fairrota_client.tables.days import DAYS
from fairrota_client.tables.output import csv_lines, csv_text
from fairrota_client.tables.times import format_time

_TOTALS = (
    *("driver", "name", "employee_id", "hours", "holidays_worked", "holidays_released", "days_changed"),
    *("total_hours", "total_deviation_h", "total_holidays_worked", "calendar"),
    *("days_absent", "credited_hours", "total_credited_hours", "employed_from", "employed_to"),
)


def hours(edition: Edition) -> File:
    totals = {driver: edition.total_of(driver) for driver in edition.crew.drivers}
    counted = sum(total.paid + total.credited for total in totals.values())
    contracted = sum(total.contract for total in totals.values())
    rows = []
    for driver, total in totals.items():
        own, employed = edition.figures_of(driver), driver.employed
        share = total.contract / contracted if contracted else 1 / len(totals)
        rows.append(
            [
                *(driver.line, driver.person.name, driver.person.employee_id, _hours(own.paid_minutes)),
                *(own.holidays_worked, own.holidays_released, own.days_changed, _hours(total.paid)),
                *(_hours(total.paid + total.credited - share * counted), total.holidays),
                f"{edition.crew.stems[driver]}.ics",
                *(own.days_absent, _hours(own.credited_minutes), _hours(total.credited)),
                *("" if day in (date.min, date.max) else day for day in (employed.first, employed.last)),
            ]
        )
    return File("hours.csv", marked(csv_text(_TOTALS, rows).encode()))


def _absences(edition: Edition, days: Sequence[Day]) -> Iterator[str]:
    return (csv_lines(_absences_on(edition, day)) for day in days)


def _absences_on(edition: Edition, day: Day) -> Iterator[Sequence[object]]:
    """Yield a row for each absence. Where a person has several, the day's credit stands in the first."""
    everyone, named = day.work, day.away
    for driver in [
        each for each in edition.crew.drivers if everyone[each.position] is IS_ABSENT or each.id in named
    ]:
        work = everyone[driver.position]
        credited = day.credited.get(driver.position, 0)
        who = driver.line_on(day.date), driver.person.name, driver.person.employee_id
        for away in day.absences_of(driver.id, work):
            times = ["" if away.is_all_day else format_time(each).zfill(5) for each in (away.start, away.end)]
            yield day.date, DAYS[day.date.weekday()], *who, away.kind, *times, _hours(credited)
            credited = 0


def _hours(minutes: float) -> float:
    return round(minutes / 60, 2) + 0.0


ABSENCES = Listing(
    ("date", "day", "driver", "name", "employee_id", "kind", "start", "end", "credited_hours"), _absences
)
