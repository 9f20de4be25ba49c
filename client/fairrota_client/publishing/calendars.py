"""An iCalendar file (RFC 5545) for each driver.

Each distinct text is escaped and folded once. Events are then joined from those lines, since a
city's year has a million and building each as an object would take minutes.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cache
from pathlib import Path

from fairrota_client.files.days import OFF
from fairrota_client.files.text import notice
from fairrota_client.files.times import format_time
from fairrota_client.publishing.duty_clock import DutyClock, span_of
from fairrota_client.publishing.publication import ABSENT, Day, Person, Publication
from fairrota_client.publishing.sent_calendars import Event, SentCalendar, follow, new_owner

_HEAD = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//fairrota//fairrota//EN\r\n"
_CANCELLED = "STATUS:CANCELLED\r\n"
_NO_WORK = re.compile(r"^SUMMARY:(Off|Absent)", re.MULTILINE)
_SUMMARY = re.compile(r"^SUMMARY:.*\r\n(?: .*\r\n)*", re.MULTILINE)
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_ESCAPES = str.maketrans(
    dict.fromkeys(map(chr, [*range(32), 127]), "")
    | {"\t": "\t", "\n": r"\n", ";": r"\;", ",": r"\,", "\\": r"\\"}
)


def write_calendars(
    folder: Path,
    publication: Publication,
    people: Sequence[Person],
    holiday_names: Mapping[date, str],
    sent: Sequence[SentCalendar] = (),
) -> list[str]:
    """Gives the files' names, in the drivers' order. Each file updates the one that its driver was `sent`."""
    folder.mkdir()
    events, drivers = _Events(publication, holiday_names), [each.driver for each in publication.drivers]
    held = follow(sent, drivers, people)
    kept = set(held)
    left = [each for each in sent if each not in kept]
    holders = [*zip(drivers, people, strict=True), *((each.driver, each.person) for each in left)]
    names = file_names([f"{driver} {person.name}".strip() for driver, person in holders])
    work = [*(each.days for each in publication.drivers), *[None] * len(left)]
    owners = {each.owner for each in sent}
    for (driver, person), name, cells, earlier in zip(holders, names, work, [*held, *left], strict=True):
        owner = earlier.owner if earlier else new_owner(driver, owners)
        if blocks := "".join(events.of(owner, cells, earlier.events() if earlier else {})):
            title = _line("X-WR-CALNAME", f"Duties of {person.name or 'driver ' + driver}")
            (folder / name).write_bytes(f"{_HEAD}{title}{blocks}END:VCALENDAR\r\n".encode())
    if not publication.request.time_zone and any(map(span_of, publication.request.duties)):
        notice(
            "Without --time-zone the calendars' times have no zone. Some calendars read such times as UTC, "
            "and then show every duty at the wrong hour."
        )
    return names[: len(drivers)]


def file_names(titles: Sequence[str], suffix: str = ".ics") -> list[str]:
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
        names.append(stem + suffix)
    return names


class _Events:
    def __init__(self, publication: Publication, holiday_names: Mapping[date, str]) -> None:
        self._days = [(day, f"{day.date:%Y%m%d}") for day in publication.days]
        self._clock = DutyClock(publication.request)
        self._now = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
        self._holidays = {
            day.date: holiday_names.get(day.date) or "Holiday" for day in publication.days if day.is_holiday
        }
        self._about, self._all_day, self._cancelled = cache(_about), cache(_all_day), cache(_as_cancelled)

    def of(self, owner: str, cells: Sequence[str] | None, sent: Mapping[str, Event]) -> Iterator[str]:
        """A date keeps its UID, so a new import replaces its event. A leaver has no `cells`."""
        bodies = {}
        # A calendar must hold at least one event.
        sole_day = self._days[0][0] if cells and set(cells) == {OFF} else None
        for (day, digits), cell in zip(self._days, cells or [OFF] * len(self._days), strict=True):
            is_shown = cell != OFF or (cells and day.is_holiday) or day is sole_day
            was = sent[digits].body if digits in sent else ""
            if was and (not is_shown or (cell in (OFF, ABSENT) and not _NO_WORK.search(was))):
                bodies[digits] = was if was.endswith(_CANCELLED) else self._cancel(was)
            elif is_shown:
                bodies[digits] = self._body(day, cell)
        for digits, body in bodies.items():
            stamp, sequence = self._now, 0
            if event := sent.get(digits):
                stamp, sequence = event[:2] if event.body == body else (stamp, event.sequence + 1)
            head = f"UID:{digits}-{owner}@fairrota\r\nDTSTAMP:{stamp}\r\nSEQUENCE:{sequence}\r\n"
            yield f"BEGIN:VEVENT\r\n{head}{body}END:VEVENT\r\n"

    def _body(self, day: Day, cell: str) -> str:
        holiday = self._holidays.get(day.date, "")
        duty = day.duties.get(cell)
        if duty is None:
            return self._all_day(day.date) + self._about(cell.capitalize(), holiday)
        about = self._about(f"Duty {cell}", holiday, duty.depot, duty.paid_minutes)
        if not (span := span_of(duty)):
            return self._all_day(day.date) + about
        start, end = self._clock.utc(day.date, span[0]), self._clock.utc(day.date, span[1])
        return f"DTSTART:{start}\r\nDTEND:{end}\r\n{about}" if end > start else f"DTSTART:{start}\r\n{about}"

    def _cancel(self, body: str) -> str:
        return _SUMMARY.sub(lambda line: self._cancelled(line[0]), body) + _CANCELLED


def _as_cancelled(summary: str) -> str:
    """The title says so too, as some calendars show an event whatever its status."""
    title = summary.replace("\r\n ", "").removeprefix("SUMMARY:").removesuffix("\r\n")
    return _folded(f"SUMMARY:Cancelled: {title}")


def _all_day(day: date) -> str:
    return f"DTSTART;VALUE=DATE:{day:%Y%m%d}\r\nDTEND;VALUE=DATE:{day + timedelta(1):%Y%m%d}\r\n"


def _about(title: str, holiday: str, depot: str = "", paid: int | None = None) -> str:
    lines = _line("SUMMARY", f"{title} ({holiday})" if holiday else title)
    lines += _line("LOCATION", depot) if depot else ""
    return lines + ("" if paid is None else _line("DESCRIPTION", f"Paid {format_time(paid)}"))


def _line(name: str, text: str) -> str:
    """The library's own escaping would turn the backslash and N of `Depot\\North` into a line break."""
    return _folded(f"{name}:{text.translate(_ESCAPES)}")


def _folded(line: str) -> str:
    from icalendar.parser import Contentline

    return f"{Contentline(line).to_ical().decode()}\r\n"
