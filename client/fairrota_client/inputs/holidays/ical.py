"""Holidays from an iCalendar file."""

import re
from datetime import date, datetime, time, timedelta, tzinfo

from fairrota_client.errors import BadInput
from fairrota_client.notices import notice

_NEARLY_A_DAY = timedelta(hours=23)
# With no zone given, a midnight is taken to lie between Hawaii's and that of New Zealand's summer.
_FURTHEST_AHEAD = timedelta(hours=13)


def is_calendar(text: str) -> bool:
    return text.lstrip().upper().startswith("BEGIN:VCALENDAR")


def calendar_holidays(
    text: str, source: str, first: date, last: date, zone: tzinfo | None = None
) -> list[tuple[date, str]]:
    """Give each date from `first` to `last` of each whole-day event, recurring ones too, with its name.

    `zone` is the depot's, in which an event written in UTC has its date.
    """
    from icalendar import Calendar
    from recurring_ical_events import of

    if re.search(r"FREQ=(SECOND|MINUTE|HOUR)LY", text, re.IGNORECASE):
        raise BadInput(
            f"{source}: has an event that recurs within a day, which is no holiday; delete that event"
        )
    try:
        calendars = Calendar.from_ical(re.sub(r"[ \t]+(?=\n\S|$)", "", text.strip()), multiple=True)
        if not calendars:
            raise ValueError("it ends early")
        reach = first - timedelta(1), last + timedelta(2)
        events = [event for calendar in calendars for event in of(calendar).between(*reach)]
        dates = [
            (_whole_days(event["DTSTART"].dt, event["DTEND"].dt, zone), str(event.get("SUMMARY", "")))
            for event in events
            if event.get("STATUS") != "CANCELLED"
        ]
    except Exception as error:  # the libraries raise many kinds for a damaged event
        advice = "export it again, or list the dates in a table"
        raise BadInput(f"{source}: is not a readable iCalendar file: {error}; {advice}") from error
    if brief := [name for days, name in dates if not days]:
        notice(
            f"{source}: {len(brief)} of its events, such as {brief[0]!r}, are under a day, so no holidays."
        )
    found = sorted((day, name) for days, name in dates for day in days if first <= day <= last)
    names = ", ".join(dict.fromkeys(name for _, name in found if name))
    notice(f"{source}: each whole-day event from {first} to {last} is a holiday: {names or len(found)}.")
    return found


def _whole_days(start: date, end: date, zone: tzinfo | None) -> list[date]:
    """Give the dates of an event that lasts whole days, or that only marks a midnight."""
    length = end - start
    if not isinstance(start, datetime):
        return [start + timedelta(step) for step in range(max(1, length.days))]
    # Some programs write a whole day as local midnight to midnight, in UTC.
    is_shifted = start.utcoffset() == timedelta() and start.time() != time()
    if is_shifted and zone:
        start = start.astimezone(zone)
    if length < _NEARLY_A_DAY and (length or start.time() != time()):
        return []
    lead = _FURTHEST_AHEAD if is_shifted and not zone else timedelta(hours=12)
    first = (start + lead).date()
    return [first + timedelta(step) for step in range(max(1, round(length / timedelta(1))))]
