"""Holidays from an iCalendar file."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from fairrota_client.errors import BadInput
from fairrota_client.notices import notice

_NEARLY_A_DAY = timedelta(hours=23)


def is_calendar(text: str) -> bool:
    return text.lstrip().upper().startswith("BEGIN:VCALENDAR")


def calendar_holidays(text: str, source: str, first: date, last: date) -> list[tuple[date, str]]:
    """Each date from `first` to `last` of each whole-day event, recurring ones included, with its name."""
    from icalendar import Calendar
    from recurring_ical_events import of

    if re.search(r"FREQ=(SECOND|MINUTE|HOUR)LY", text, re.IGNORECASE):
        raise BadInput(f"{source}: has an event that recurs within a day, which is no holiday")
    try:
        calendars = Calendar.from_ical(re.sub(r"[ \t]+(?=\n\S|$)", "", text.strip()), multiple=True)
        if not calendars:
            raise ValueError("it ends early")
        events = [e for each in calendars for e in of(each).between(first, last + timedelta(1))]
        dates = [
            (list(_whole_days(e)), str(e.get("SUMMARY", "")))
            for e in events
            if e.get("STATUS") != "CANCELLED"
        ]
    except Exception as error:  # the libraries raise many kinds for a damaged event
        raise BadInput(f"{source}: is not a readable iCalendar file: {error}") from error
    if brief := [name for days, name in dates if not days]:
        notice(
            f"{source}: {len(brief)} of its events, such as {brief[0]!r}, are under a day, so no holidays."
        )
    found = sorted((day, name) for days, name in dates for day in days if first <= day <= last)
    names = ", ".join(dict.fromkeys(name for _, name in found if name))
    notice(f"{source}: each whole-day event from {first} to {last} is a holiday: {names or len(found)}.")
    return found


def _whole_days(event: Any) -> Iterator[date]:
    start, end = event["DTSTART"].dt, event["DTEND"].dt
    if isinstance(start, datetime):
        if end - start < _NEARLY_A_DAY and (start != end or start.time() != time()):
            return
        # Some programs write a whole day as local midnight to midnight, in UTC.
        start, end = ((each + timedelta(hours=12)).date() for each in (start, end))
    yield from (start + timedelta(step) for step in range(max(1, (end - start).days)))
