"""The events of the drivers' calendars. A date keeps its UID, so that a new import replaces its event.

Each distinct text is escaped and folded once. Events are then joined from those lines, since a
city's year has a million and building each as an object would take minutes.
"""

import re
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, timedelta
from functools import cache
from typing import NamedTuple

from fairrota_client.handouts.clock import NEARBY, DutyClock, shared_by
from fairrota_client.handouts.days import Day
from fairrota_client.handouts.edition import Edition
from fairrota_client.handouts.ical.sent import Event, SentCalendar
from fairrota_client.handouts.period import Period
from fairrota_client.handouts.work import IS_ABSENT, IS_OFF, NOT_EMPLOYED, Work
from fairrota_client.tables.times import format_time

_CANCELLED = "STATUS:CANCELLED\r\n"
_PLAIN_DAY_OFF = "\nSUMMARY:Off\r\n"
_NO_WORK = re.compile(r"^SUMMARY:(Off|Absent)", re.MULTILINE)
_SUMMARY = re.compile(r"^SUMMARY:.*\r\n(?: .*\r\n)*", re.MULTILINE)
_ESCAPES = str.maketrans(
    dict.fromkeys(map(chr, [*range(32), 127]), "")
    | {"\t": "\t", "\n": r"\n", ";": r"\;", ",": r"\,", "\\": r"\\"}
)
# No line of up to this many bytes is folded.
_SHORT_LINE = 70


class _Date(NamedTuple):
    """A day with its date and the `NEARBY` ones as YYYYMMDD, and the cached parts of its events."""

    day: Day
    digits: str
    nearby: list[str]
    parts: Callable[[Work], tuple[str, str]]


class Events:
    def __init__(self, edition: Edition) -> None:
        self._days, self._clock = edition.days, DutyClock(edition.schedule)
        self._now = f"{edition.issued.astimezone(UTC):%Y%m%dT%H%M%SZ}"
        self._about, self._dates, self._moment = cache(_about), cache(self._dates_of), cache(self._moment_of)
        self._shared = shared_by(lambda day: (self._clock.utc_setting(day.date), day.holiday), self._parts)

    def update(self, calendar: SentCalendar, position: int, dates: Period) -> None:
        """Bring a calendar's events on some dates up to date with the work of the person at `position`."""
        for day, digits, nearby, parts in self._dates(dates):
            work = day.work[position]
            was = Event.read(calendar.events[digits]) if digits in calendar.events else None
            if was and not work.is_duty and _is_called_off(was, work, day):
                calendar.send(digits, was, _as_cancelled(was.body), self._now)
            elif was or work.is_duty or _is_shown(work, day):
                when, about = parts(work)
                calendar.send(digits, was, when.format(*nearby) + about, self._now)

    def cancel(self, calendar: SentCalendar, dates: Iterable[str]) -> bool:
        """Cancel a calendar's events on some dates, written YYYYMMDD, and say whether any still stood."""
        before = dict(calendar.events)
        for digits in dates:
            if was := Event.read(calendar.events[digits]):
                calendar.send(digits, was, _as_cancelled(was.body), self._now)
        return calendar.events != before

    def add_day_off(self, calendar: SentCalendar, day: date) -> None:
        """Add the one event that a calendar must hold, however little its driver works."""
        body = _ALL_DAY.format(*_nearby(day)) + _about(IS_OFF, "")
        calendar.send(f"{day:%Y%m%d}", None, body, self._now)

    def _dates_of(self, dates: Period) -> list[_Date]:
        days = self._days.on(dates)
        return [_Date(day, f"{day.date:%Y%m%d}", _nearby(day.date), self._shared(day)) for day in days]

    def _parts(self, day: Day, work: Work) -> tuple[str, str]:
        """Give an event's times, with places for the `NEARBY` dates, and its other lines."""
        about = self._about(work, day.holiday)
        if not work.span:
            return _ALL_DAY, about
        (start, begins), (end, ends) = (self._moment(day.date, minute) for minute in work.span)
        return f"DTSTART:{begins}\r\n" + (f"DTEND:{ends}\r\n" if end > start else ""), about

    def _moment_of(self, day: date, minute: int) -> tuple[datetime, str]:
        """Give a duty's minute as an instant, and as an event writes it, with a place for its date."""
        at, mark = self._clock.utc(day, minute), "Z" if self._clock.zone else ""
        return at, f"{_place((at.date() - day).days)}T{at:%H%M%S}{mark}"


def _is_shown(work: Work, day: Day) -> bool:
    return bool(day.holiday) if work is IS_OFF else work is not NOT_EMPLOYED


def _is_called_off(was: Event, work: Work, day: Day) -> bool:
    """Say whether an event is cancelled and not replaced, as when work falls away or a date is left empty."""
    if work is IS_OFF and was.body.endswith(_PLAIN_DAY_OFF):
        return False
    if work is IS_OFF or work is IS_ABSENT:
        return not (_is_shown(work, day) and _NO_WORK.search(was.body))
    return work is NOT_EMPLOYED


def _nearby(day: date) -> list[str]:
    return [f"{day + timedelta(step):%Y%m%d}" for step in NEARBY]


def _place(days_later: int) -> str:
    return f"{{{NEARBY.index(days_later)}}}"


_ALL_DAY = f"DTSTART;VALUE=DATE:{_place(0)}\r\nDTEND;VALUE=DATE:{_place(1)}\r\n"


def _as_cancelled(body: str) -> str:
    """Cancel an event, in its title too, as some calendars show an event whatever its status."""

    def retitled(summary: re.Match[str]) -> str:
        title = summary[0].replace("\r\n ", "").removeprefix("SUMMARY:").removesuffix("\r\n")
        return _folded(f"SUMMARY:Cancelled: {title}")

    return body if body.endswith(f"\n{_CANCELLED}") else _SUMMARY.sub(retitled, body) + _CANCELLED


def _about(work: Work, holiday: str) -> str:
    title = f"Duty {work.name}" if work.is_duty else work.name.capitalize()
    lines = text_line("SUMMARY", f"{title} ({holiday})" if holiday else title)
    if work.depot:
        lines += text_line("LOCATION", work.depot)
    if work.is_duty:
        note = f" ({work.note})" if work.note else ""
        lines += text_line("DESCRIPTION", f"Paid {format_time(work.paid)}{note}")
    return lines


def text_line(name: str, text: str) -> str:
    """Escape and fold a line. The library's escaping would break `Depot\\North` into two lines."""
    return _folded(f"{name}:{text.translate(_ESCAPES)}")


def _folded(line: str) -> str:
    """Fold a line. The library is slow to import, so it is left until a line is long."""
    if len(line.encode()) <= _SHORT_LINE:
        return f"{line}\r\n"
    from icalendar.parser import Contentline

    return f"{Contentline(line).to_ical().decode()}\r\n"
