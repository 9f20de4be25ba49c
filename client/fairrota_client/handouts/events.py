"""The events of the drivers' calendars (RFC 5545).

Each distinct text is escaped and folded once. Events are then joined from those lines, since a
city's year has a million and building each as an object would take minutes.
"""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cache

from fairrota_client.handouts.duty_clock import NEARBY, DutyClock, by_day, span_of
from fairrota_client.handouts.sent_calendars import Event
from fairrota_client.model.publication import ABSENT, Day, Publication
from fairrota_client.tables.days import OFF
from fairrota_client.tables.times import format_time

_CANCELLED = "STATUS:CANCELLED\r\n"
_NO_WORK = re.compile(r"^SUMMARY:(Off|Absent)", re.MULTILINE)
_SUMMARY = re.compile(r"^SUMMARY:.*\r\n(?: .*\r\n)*", re.MULTILINE)
_ESCAPES = str.maketrans(
    dict.fromkeys(map(chr, [*range(32), 127]), "")
    | {"\t": "\t", "\n": r"\n", ";": r"\;", ",": r"\,", "\\": r"\\"}
)


class Events:
    def __init__(self, publication: Publication, holiday_names: Mapping[date, str]) -> None:
        days, self._clock = publication.days, DutyClock(publication.request)
        self._now = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
        self._holidays = {
            day.date: holiday_names.get(day.date) or "Holiday" for day in days if day.is_holiday
        }
        self._about, self._cancelled = cache(_about), cache(_as_cancelled)
        self._days = [
            (
                f"{day.date:%Y%m%d}",
                [f"{day.date + timedelta(n):%Y%m%d}" for n in NEARBY],
                day.is_holiday,
                parts,
            )
            for day, parts in zip(days, by_day(days, self._setting, self._parts), strict=True)
        ]

    def texts(self, owner: str, cells: Sequence[str] | None, sent: Mapping[str, Event]) -> Iterator[str]:
        """Give a calendar's events. A date keeps its UID, so that a new import replaces its event.

        A driver who has left has no `cells`, and gets only cancellations.
        """
        # A calendar must hold at least one event.
        sole_date = self._days[0][0] if cells and all(cell == OFF for cell in cells) else None
        for (digits, nearby, is_holiday, parts), cell in zip(
            self._days, cells or [OFF] * len(self._days), strict=True
        ):
            is_shown = cell != OFF or (cells and is_holiday) or digits == sole_date
            was = sent.get(digits)
            if was and (not is_shown or (cell in (OFF, ABSENT) and not _NO_WORK.search(was.body))):
                body = self._cancel(was.body)
            elif is_shown:
                when, about = parts(cell)
                body = when.format(*nearby) + about
            else:
                continue
            if was is None:
                stamp, sequence = self._now, 0
            elif was.body == body:
                stamp, sequence = was.stamp, was.sequence
            else:
                stamp, sequence = self._now, was.sequence + 1
            yield (
                f"BEGIN:VEVENT\r\nUID:{digits}-{owner}@fairrota\r\nDTSTAMP:{stamp}\r\n"
                f"SEQUENCE:{sequence}\r\n{body}END:VEVENT\r\n"
            )

    def _setting(self, day: Day) -> Hashable:
        return self._clock.utc_setting(day.date), self._holidays.get(day.date)

    def _parts(self, day: Day, cell: str) -> tuple[str, str]:
        """An event's times, with places for the `NEARBY` dates, and its other lines."""
        holiday = self._holidays.get(day.date, "")
        duty = day.duties.get(cell)
        if duty is None:
            return _ALL_DAY, self._about(cell.capitalize(), holiday)
        about = self._about(f"Duty {cell}", holiday, duty.depot, duty.paid_minutes)
        if not (span := span_of(duty)):
            return _ALL_DAY, about
        start, end = (self._clock.utc(day.date, minute) for minute in span)
        times = {"DTSTART": start, "DTEND": end} if end > start else {"DTSTART": start}
        mark = "Z" if self._clock.zone else ""
        lines = (
            f"{name}:{_place((at.date() - day.date).days)}T{at:%H%M%S}{mark}\r\n"
            for name, at in times.items()
        )
        return "".join(lines), about

    def _cancel(self, body: str) -> str:
        if body.endswith(_CANCELLED):
            return body
        return _SUMMARY.sub(lambda line: self._cancelled(line[0]), body) + _CANCELLED


def _place(days_later: int) -> str:
    return f"{{{NEARBY.index(days_later)}}}"


_ALL_DAY = f"DTSTART;VALUE=DATE:{_place(0)}\r\nDTEND;VALUE=DATE:{_place(1)}\r\n"


def _as_cancelled(summary: str) -> str:
    """Put "Cancelled" in an event's title, as some calendars show an event whatever its status."""
    title = summary.replace("\r\n ", "").removeprefix("SUMMARY:").removesuffix("\r\n")
    return _folded(f"SUMMARY:Cancelled: {title}")


def _about(title: str, holiday: str, depot: str = "", paid: int | None = None) -> str:
    lines = text_line("SUMMARY", f"{title} ({holiday})" if holiday else title)
    lines += text_line("LOCATION", depot) if depot else ""
    return lines + ("" if paid is None else text_line("DESCRIPTION", f"Paid {format_time(paid)}"))


def text_line(name: str, text: str) -> str:
    """Escape and fold a line. The library's escaping would break `Depot\\North` into two lines."""
    return _folded(f"{name}:{text.translate(_ESCAPES)}")


def _folded(line: str) -> str:
    from icalendar.parser import Contentline

    return f"{Contentline(line).to_ical().decode()}\r\n"
