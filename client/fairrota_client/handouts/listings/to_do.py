"""What the depot must act on: the duties that are open, and what each driver must be told."""

import csv
import io
from collections.abc import Iterator, Sequence
from datetime import date

from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import Edition, File
from fairrota_client.handouts.listings.splicing import Listing, marked
from fairrota_client.handouts.work import IS_OFF
from fairrota_client.inputs.people.person import Person
from fairrota_client.tables.days import DAYS, OFF
from fairrota_client.tables.output import csv_lines, csv_text, unescape
from fairrota_client.tables.times import format_time

_DETAILS = ("depot", "start", "end", "hours")
_CHANGES = ("driver", "name", "date", "day", "before", "after", *_DETAILS, "far_start")


def _open_duties(edition: Edition, days: Sequence[Day]) -> Iterator[str]:
    for day in days:
        for duty in day.open_duties:
            able = [_known_as(edition, driver, day.date) for driver in duty.could_be_asked]
            lines = [line for line, _ in able] + (["…"] if duty.cut_short else [])
            names = [name or line for line, name in able] if any(name for _, name in able) else []
            details = day.duties.get(duty.duty, IS_OFF).details
            yield csv_lines([(*_when(day), duty.duty, *details, "; ".join(lines), "; ".join(names))])


def open_by_depot(table: File) -> list[tuple[str, date]]:
    """Give each open duty's depot and date from their table, so that no day has to be read for them."""
    rows = csv.DictReader(io.StringIO(table.content.decode("utf-8-sig"), newline=""))
    return [(unescape(row["depot"]), date.fromisoformat(row["date"])) for row in rows]


def _to_tell(edition: Edition, days: Sequence[Day]) -> Iterator[str]:
    for day in days:
        for position, (before, after) in sorted(day.untold.items()):
            who = _known_as(edition, edition.schedule.people[position].id, day.date)
            moved = after.times[0] - before.times[0] if before.times and after.times else 0
            change = before.name or OFF, after.name or OFF, *after.details
            yield csv_lines([(*_when(day), *who, *change, start_moved(moved) if moved else "")])


def changes(edition: Edition) -> File:
    """List the last revision's changes, by driver."""
    listed = [each for each in edition.changes if date.fromisoformat(each.date) in edition.period]
    days = {str(day.date): day for day in edition.days.on({date.fromisoformat(each.date) for each in listed})}
    places = {driver.id: place for place, driver in enumerate(edition.crew.drivers)}
    rows = []
    for change in sorted(listed, key=lambda each: (places.get(each.driver, len(places)), each.date)):
        day = days[change.date]
        rows.append(
            (
                *_known_as(edition, change.driver, day.date),
                *(*_when(day), change.before or OFF, change.after or OFF),
                *day.duties.get(change.after, IS_OFF).details,
                start_moved(change.start_moved_minutes) if change.far_start else "",
            )
        )
    return File("changes.csv", marked(csv_text(_CHANGES, rows).encode()))


def _known_as(edition: Edition, person: str, day: date) -> tuple[str, str]:
    """Give a person's line and name."""
    driver = edition.crew.by_id.get(person)
    return driver.line_on(day) if driver else person, edition.people.get(person, Person()).name


def _when(day: Day) -> tuple[str, str]:
    return str(day.date), DAYS[day.date.weekday()]


def start_moved(minutes: int) -> str:
    """Say how far a start has moved, as in "13:40 later"."""
    return f"{format_time(abs(minutes))} {'later' if minutes > 0 else 'earlier'}"


OPEN_DUTIES = Listing(("date", "day", "duty", *_DETAILS, "could_be_asked", "their_names"), _open_duties)
TO_TELL = Listing(("date", "day", "driver", "name", "before", "after", *_DETAILS, "start_moved"), _to_tell)
