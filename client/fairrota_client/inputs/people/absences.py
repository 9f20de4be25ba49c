"""The absences file: who is away, when, and for what kind of absence."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from fairrota.v1.publishing_pb2 import Absence
from fairrota.v1.schedule_pb2 import PersonAbsence
from fairrota_client.inputs.people.absence_kinds import absence_kind
from fairrota_client.inputs.people.person import Holder, Person
from fairrota_client.inputs.people.staff import WHO_COLUMNS, Subjects, lifelong_holders
from fairrota_client.notices import notice
from fairrota_client.tables.bare_numbers import clock_parser
from fairrota_client.tables.columns import Choices, Column, column, declare
from fairrota_client.tables.dates import looks_like_date
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.layout.rows import notice_skipped
from fairrota_client.tables.periods import FROM, TO, check_last_dates
from fairrota_client.tables.table import Row, Table, read_table
from fairrota_client.tables.times import DAY, format_time, may_be_time, parse_time
from fairrota_client.tables.vocabulary import folded, words

_STATUSES = ("approved", "pending", "rejected", "cancelled")
_TIME_OF_DAY = re.compile(r"\d\d?[:h]\d\d[\d:.]*(?: ?[ap]m)?", re.IGNORECASE)
_DATE_AND_TIME = re.compile(rf"(.+?),?[ T]({_TIME_OF_DAY.pattern})(Z?)", re.IGNORECASE)
_SERIAL_WITH_TIME = re.compile(r"(\d{5})[.,](\d+)")


def _time_column(name: str, key: str) -> Column:
    headings = (*words(f"headings.{key}"), *words(f"vague_headings.{key}"), key)
    return Column(name, required=False, fallbacks=headings, holds=_may_be_time_of_day)


def _may_be_time_of_day(text: str) -> bool:
    return may_be_time(text) and not looks_like_date(text)


ABSENCE_COLUMNS = declare(
    "absences",
    *WHO_COLUMNS,
    FROM,
    TO,
    _time_column("start_time", "start"),
    _time_column("end_time", "end"),
    column("status", required=False),
    column("kind", "absence_kind", required=False),
    column("reason", required=False),
)


class AbsenceRow(NamedTuple):
    """An absence of the person with a holder's id, and the file and row that give it."""

    absence: PersonAbsence
    status: str
    place: str

    @property
    def stands(self) -> bool:
        """Whether it is approved, and not rejected or cancelled."""
        return self.status == "approved"


def read_person_absences(
    path: StrPath, holders: Sequence[Holder], columns: Choices | None = None
) -> list[AbsenceRow]:
    """Read absences, but for those that are pending. That of a line is each holder's, on their own dates."""
    table = read_table(path, ABSENCE_COLUMNS, columns, allow_empty=True)
    subjects = Subjects(table, holders)
    subjects.require_column()
    check_last_dates(table, is_strict=True)
    table.notice_unread()
    if "to" in table.columns and (single := [row.number for row in table if not row["to"]]):
        notice(f"{table.source}: a row with no last date, as row {single[0]}, is an absence of one day.")
    dates = table.date_parser("from", "to", texts=(_split(text)[0] for text in table.texts("from", "to")))
    clock = clock_parser(table, "start_time", "end_time")
    found, void = [], {}
    for row in table:
        if (status := _status(row, table)) != "approved":
            void[row.number] = row["status"]
        if status != "pending":
            absence = _absence(row, dates, clock)
            for holder in subjects.of(row, absence.first_date, absence.last_date):
                found.append(AbsenceRow(_share(absence, holder), status, row.place))
    notice_skipped(table.source, void, "no absence, by its status")
    return found


def read_absences(
    path: StrPath,
    drivers: Collection[str],
    people: Mapping[str, Person] | None = None,
    columns: Choices | None = None,
) -> list[Absence]:
    """Read absences as whole dates. A row names one of the roster's `drivers`, or one of the `people`."""
    rows = read_person_absences(path, lifelong_holders(drivers, people or {}), columns)
    absences = [row.absence for row in rows if row.stands]
    if any(each.HasField("start_minute") or each.HasField("end_minute") for each in absences):
        notice(f"{path}: an absence for some hours of a date is taken for the whole date.")
    return [
        Absence(driver=each.driver, first_date=each.first_date, last_date=each.last_date) for each in absences
    ]


def _status(row: Row, table: Table) -> str:
    if not row["status"]:
        return "approved"
    for status in _STATUSES:
        if fold(row["status"]) in folded(f"cells.{status}"):
            return status
    advice = f"write {', '.join(_STATUSES[:-1])} or {_STATUSES[-1]}"
    unread = f"to count every row, give {table.declared['status'].flag('')}"
    raise row.error("status", f"{row['status']!r} is no known status; {advice} or, {unread}")


def _share(absence: PersonAbsence, holder: Holder) -> PersonAbsence:
    """Give the part of an absence that lies within a holder's dates."""
    own = PersonAbsence(driver=holder.id)
    own.MergeFrom(absence)
    if holder.first_date > own.first_date:
        own.first_date = holder.first_date
        own.ClearField("start_minute")
    if holder.last_date and holder.last_date < own.last_date:
        own.last_date = holder.last_date
        own.ClearField("end_minute")
    return own


def _absence(row: Row, dates: Callable[[str], date], clock: Callable[[str], int]) -> PersonAbsence:
    first_date, first_time = row.parse("from", _split)
    last_date, last_time = row.parse("to", _split) if row["to"] else ("", "")
    first = row.parse("from", dates, first_date)
    last = row.parse("to", dates, last_date) if last_date else first
    start = _minute(row, "from", first_time, "start_time", clock)
    end = _minute(row, "to", last_time, "end_time", clock)
    if start and end is not None and end <= start and not last_date:
        last += timedelta(1)  # hours of one night
    if end == 0 and start and last > first:
        last -= timedelta(1)
    # A spreadsheet writes a bare date with 0:00 after it.
    if not end or end >= DAY - 1:
        end = None
    if (last, end or DAY) <= (first, start or 0):
        ends, starts = (_moment(*each) for each in ((last, end), (first, start)))
        raise row.error(
            "to", f"the absence ends on {ends}, before it starts on {starts}; correct one of them"
        )
    kind = absence_kind(row["kind"])
    return PersonAbsence(
        first_date=str(first),
        last_date=str(last),
        start_minute=start or None,
        end_minute=end,
        kind=row["kind"] if kind is None else kind,
        unforeseen="sickness" in (kind, absence_kind(row["reason"])),
    )


def _split(text: str) -> tuple[str, str]:
    """Give the date and the time of day in a cell, either of which may be lacking."""
    if _TIME_OF_DAY.fullmatch(text):
        return "", text
    if serial := _SERIAL_WITH_TIME.fullmatch(text):
        return serial[1], format_time(round(DAY * float(f"0.{serial[2]}")))
    if both := _DATE_AND_TIME.fullmatch(text):
        return both[1], both[2] + both[3]
    return text, ""


def _minute(
    row: Row, date_column: str, time: str, time_column: str, clock: Callable[[str], int]
) -> int | None:
    """Read a time of day from its own column, or else the `time` that follows the date."""
    if row[time_column]:
        name, minute = time_column, row.parse(time_column, clock)
    elif time:
        name, minute = date_column, row.parse(date_column, parse_time, time.rstrip("Zz"))
        if minute and time[-1] in "Zz":
            raise row.error(name, f"{row[name]} is in UTC; write the local time, without its Z")
    else:
        return None
    if minute > DAY or (minute == DAY and date_column == "from"):
        raise row.error(
            name, f"{format_time(minute)} is no time of that date; write the next date and its time"
        )
    return minute


def _moment(day: date, minute: int | None) -> str:
    return f"{day} at {format_time(minute)}" if minute else str(day)
