"""An iCalendar file (RFC 5545) for each driver.

Each distinct text is escaped and folded once. Events are then joined from those lines, since a
city's year has a million and building each as an object would take minutes.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import PublishedDriver
from fairrota_client.files.days import OFF, RESERVE
from fairrota_client.files.times import DAY, format_time
from fairrota_client.publishing.publication import Day, Person, Publication

_HEAD = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//fairrota//fairrota//EN\r\n"
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_ESCAPES = str.maketrans(
    dict.fromkeys(map(chr, [*range(32), 127]), "")
    | {"\t": "\t", "\n": r"\n", ";": r"\;", ",": r"\,", "\\": r"\\"}
)


def write_calendars(
    folder: Path, publication: Publication, people: Sequence[Person], holiday_names: Mapping[date, str]
) -> list[str]:
    """Gives the files' names, in the drivers' order."""
    folder.mkdir()
    events = _Events(publication, holiday_names)
    titles = [f"{d.driver} {p.name}".strip() for d, p in zip(publication.drivers, people, strict=True)]
    names = file_names(titles)
    for driver, person, name in zip(publication.drivers, people, names, strict=True):
        title = _line("X-WR-CALNAME", f"Duties of {person.name or 'driver ' + driver.driver}")
        text = "".join([_HEAD, title, *events.of(driver, person), "END:VCALENDAR\r\n"])
        (folder / name).write_bytes(text.encode())
    return names


def file_names(titles: Sequence[str]) -> list[str]:
    """Names of letters, digits and hyphens that differ even where a file system ignores case."""
    names: list[str] = []
    taken = set()
    for title in titles:
        words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", title))
        stem = "-".join(words)[:50].rstrip("-")
        if not stem or _WINDOWS_DEVICE.fullmatch(stem):
            stem = f"driver-{stem}".rstrip("-")
        if stem.casefold() in taken:
            stem += f"_{len(names) + 1}"
        taken.add(stem.casefold())
        names.append(f"{stem}.ics")
    return names


class _Events:
    def __init__(self, publication: Publication, holiday_names: Mapping[date, str]) -> None:
        self._days = publication.days
        self._zone = ZoneInfo(publication.request.time_zone) if publication.request.time_zone else None
        self._made = f"DTSTAMP:{datetime.now(UTC):%Y%m%dT%H%M%SZ}\r\n"
        self._holidays = {
            day.date: holiday_names.get(day.date) or "Holiday" for day in self._days if day.is_holiday
        }
        self._digits = [f"{day.date:%Y%m%d}" for day in self._days]
        self._instant = cache(self._instant_of)
        self._about = cache(_about)

    def of(self, driver: PublishedDriver, person: Person) -> Iterator[str]:
        """An event keeps its UID when its date is published again, so a new import replaces it."""
        owner = hashlib.sha256((person.employee_id or person.name + driver.driver).encode()).hexdigest()[:24]
        days = list(zip(self._days, self._digits, driver.days, strict=True))
        # A calendar must hold at least one event.
        for day, digits, cell in [each for each in days if each[2] != OFF or each[0].is_holiday] or days[:1]:
            body = self._body(day, cell)
            yield f"BEGIN:VEVENT\r\nUID:{digits}-{owner}@fairrota\r\n{self._made}{body}END:VEVENT\r\n"

    def _body(self, day: Day, cell: str) -> str:
        holiday = self._holidays.get(day.date, "")
        duty = day.duties.get(cell)
        if duty is None:
            return _all_day(day.date) + self._about("Reserve" if cell == RESERVE else "Off", holiday)
        about = self._about(f"Duty {cell}", holiday, duty.depot, duty.paid_minutes)
        return (self._span(day.date, duty) if duty.HasField("start_minute") else _all_day(day.date)) + about

    def _span(self, day: date, duty: Duty) -> str:
        start = self._instant(day, duty.start_minute)
        end = self._instant(day, duty.end_minute + DAY * (duty.end_minute < duty.start_minute))
        return f"DTSTART:{start}\r\nDTEND:{end}\r\n" if end > start else f"DTSTART:{start}\r\n"

    def _instant_of(self, day: date, minute: int) -> str:
        """In UTC, or without a zone as floating time, which a calendar shows on its own wall clock."""
        wall = datetime.combine(day, time(), self._zone) + timedelta(minutes=minute)
        return f"{wall.astimezone(UTC):%Y%m%dT%H%M%SZ}" if self._zone else f"{wall:%Y%m%dT%H%M%S}"


def _all_day(day: date) -> str:
    return f"DTSTART;VALUE=DATE:{day:%Y%m%d}\r\nDTEND;VALUE=DATE:{day + timedelta(1):%Y%m%d}\r\n"


def _about(title: str, holiday: str, depot: str = "", paid: int | None = None) -> str:
    lines = _line("SUMMARY", f"{title} ({holiday})" if holiday else title)
    lines += _line("LOCATION", depot) if depot else ""
    return lines + ("" if paid is None else _line("DESCRIPTION", f"Paid {format_time(paid)}"))


def _line(name: str, text: str) -> str:
    """The library's own escaping would turn the backslash and N of `Depot\\North` into a line break."""
    from icalendar.parser import Contentline

    return f"{Contentline(f'{name}:{text.translate(_ESCAPES)}').to_ical().decode()}\r\n"
