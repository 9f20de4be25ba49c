"""The events file: what is otherwise on a single date, read as edits to a schedule."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.schedule_edits_pb2 import (
    Assignment,
    DutyOnDate,
    Edit,
    ExtraDuty,
    PersonDates,
    Retiming,
    WorkedTimes,
)
from fairrota.v1.schedule_pb2 import DutyTimes
from fairrota_client.inputs.people.person import Holder
from fairrota_client.inputs.people.staff import WHO_COLUMNS, Subjects
from fairrota_client.tables.bare_numbers import time_parsers
from fairrota_client.tables.columns import Choices, column, declare
from fairrota_client.tables.dates import may_be_date
from fairrota_client.tables.days import OFF, RESERVE, check_duty_id
from fairrota_client.tables.folding import fold, suggest
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.table import Row, read_table
from fairrota_client.tables.times import DAY, may_be_time
from fairrota_client.tables.vocabulary import folded, split_words

EVENT_COLUMNS = declare(
    "events",
    column("date", holds=may_be_date),
    column("event"),
    *WHO_COLUMNS,
    column("duty", required=False),
    column("start", required=False, holds=may_be_time),
    column("end", required=False, holds=may_be_time),
    column("hours", required=False, holds=may_be_time),
    column("depot", required=False),
    column("needs", required=False),
)

_WHO, _TIMES = ("driver", "employee_id", "name"), ("start", "end", "hours")
# The cells that each event has no use for. A filled one is refused, as it was meant to do something.
_UNUSED = {
    "cancel": (*_WHO, *_TIMES, "needs"),
    "extra": (),
    "retime": (*_WHO, "needs"),
    "assign": (*_TIMES, "needs"),
    "worked": ("needs",),
    "lock": ("duty", *_TIMES, "needs"),
    "unlock": ("duty", *_TIMES, "needs"),
}
_OF_A_DRIVER = ("assign", "worked", "lock", "unlock")


class EventRow(NamedTuple):
    """An edit, its date as YYYY-MM-DD, and the file and row that ask for it."""

    edit: Edit
    date: str
    place: str


def read_events(path: StrPath, holders: Sequence[Holder], columns: Choices | None = None) -> list[EventRow]:
    """Read the edits in the order of their rows. It is for the service to say whether a duty runs."""
    table = read_table(path, EVENT_COLUMNS, columns, allow_empty=True)
    table.notice_unread()
    dates, parsers, subjects = table.date_parser("date"), time_parsers(table), Subjects(table, holders)
    events = []
    for row in table:
        day, event = str(row.parse("date", dates)), row.parse("event", _parse_event)
        for name in _UNUSED[event]:
            if row[name]:
                advice = "empty the cell, or give it a row with another event"
                raise row.error(name, f"means nothing to the event {event}; {advice}")
        driver = ""
        if event in _OF_A_DRIVER or any(row[name] for name in _WHO):
            driver = subjects.of(row, day, day)[0].id
        edits = _edits(row, event, day, driver, _times(row, parsers))
        events += [EventRow(edit, day, row.place) for edit in edits]
    return events


def _parse_event(text: str) -> str:
    for event in _UNUSED:
        if fold(text) in folded(f"events.{event}"):
            return event
    raise ValueError(f"{text!r} is no event; {suggest(text, _UNUSED)}")


def _times(row: Row, parsers: Mapping[str, Callable[[str], int]]) -> DutyTimes:
    start, end, paid = (row.parse(name, parsers[name]) if row[name] else None for name in _TIMES)
    if paid and paid > DAY:
        raise row.error("hours", f"{row['hours']} is more than 24 hours; write paid time as 7:30 or 7.5")
    if start is not None and end is not None and end < start:
        end += DAY
    return DutyTimes(start_minute=start, end_minute=end, paid_minutes=paid)


def _edits(row: Row, event: str, day: str, driver: str, times: DutyTimes) -> Iterator[Edit]:
    """Give a row's edits. A row that names a driver and a duty also gives them that duty, and locks it."""
    if event in ("retime", "worked") and not times.ListFields():
        raise row.error("end", "is empty, as start and hours are; write the time that was otherwise")
    if event == "cancel":
        yield Edit(cancel_duty=DutyOnDate(date=day, duty=row.parse("duty", str)))
    elif event == "retime":
        yield Edit(retime_duty=Retiming(date=day, duty=row.parse("duty", str), times=times))
    elif event == "extra":
        yield Edit(add_duty=ExtraDuty(date=day, duty=_extra_duty(row, times)))
    elif event == "lock":
        yield Edit(lock=PersonDates(driver=driver, first_date=day, last_date=day))
    elif event == "unlock":
        yield Edit(unlock=PersonDates(driver=driver, first_date=day, last_date=day))
    if event == "assign" or (driver and row["duty"]):
        duty = row.parse("duty", str)
        if event == "assign" and fold(duty) in (OFF, RESERVE):
            duty = fold(duty)
        yield Edit(assign=Assignment(date=day, driver=driver, duty=duty, lock=True))
    if event == "worked":
        yield Edit(record_worked=WorkedTimes(date=day, driver=driver, times=times))


def _extra_duty(row: Row, times: DutyTimes) -> Duty:
    """Make a duty that is paid its hours, or else from its start to its end."""
    duty = Duty(id=row.parse("duty", check_duty_id), depot=row["depot"], needs=split_words(row["needs"]))
    if row["start"] or row["end"] or not row["hours"]:
        for name in ("start", "end"):
            if not row[name]:
                raise row.error(name, "is empty; give an extra duty a start and an end, or its hours alone")
        duty.start_minute, duty.end_minute = times.start_minute, times.end_minute
    duty.paid_minutes = times.paid_minutes if row["hours"] else times.end_minute - times.start_minute
    return duty
