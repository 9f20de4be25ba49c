"""The holidays file: a table of dates or ranges, a whole calendar, an iCalendar file or GTFS exceptions."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.inputs.holidays.gtfs import exception_holidays
from fairrota_client.inputs.holidays.ical import calendar_holidays, is_calendar
from fairrota_client.inputs.holidays.rows import DatedRows, dated_rows, only_holidays
from fairrota_client.notices import muted
from fairrota_client.tables.columns import Choices
from fairrota_client.tables.days import SUNDAY, Days, days_of, days_parser, is_holiday_word, name_days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.sheets import parse_grids, split_sheet
from fairrota_client.tables.formats.text import MOST_TABLE_BYTES, StrPath, decode, read_bytes
from fairrota_client.tables.formats.workbooks import is_workbook
from fairrota_client.tables.table import Row
from fairrota_client.tables.vocabulary import folded

_ANY_PERIOD = date(2000, 1, 1), date(2099, 12, 31)


@dataclass(frozen=True)
class NamedHoliday:
    """A holiday. `runs_as` is the day of the week, from Monday = 0, whose duties run; None if none do."""

    date: date
    name: str
    runs_as: int | None


def read_holidays(
    path: StrPath,
    duties: Sequence[Duty],
    period: tuple[date, date] = _ANY_PERIOD,
    columns: Choices | None = None,
    zone: tzinfo | None = None,
) -> list[NamedHoliday]:
    """Read the holidays. `period` bounds calendars and feeds, and `zone` gives a time in UTC its date."""
    (file, sheet), source = split_sheet(path), str(path)
    data = read_bytes(file, MOST_TABLE_BYTES)
    with muted():
        is_icalendar = not is_workbook(data) and is_calendar(decode(data, file))
    if is_icalendar:
        names = dict(reversed(calendar_holidays(decode(data, file), source, *period, zone)))
        return [NamedHoliday(day, names[day], SUNDAY) for day in sorted(names)]
    dated = dated_rows(parse_grids(data, file, sheet), source, columns)
    if dated and "exception_type" in dated[0][1].cells:
        dated = [(day, row) for day, row in dated if period[0] <= day <= period[1]]
        return [
            NamedHoliday(day, "", runs_as) for day, runs_as in exception_holidays(dated, Path(file), duties)
        ]
    return _listed_holidays(only_holidays(dated, source), duties)


def _listed_holidays(dated: DatedRows, duties: Sequence[Duty]) -> list[NamedHoliday]:
    own_day_types = {fold(duty.day_type): days_of(duty) for duty in duties if duty.day_type}
    parse = days_parser(row["day_type"] for _, row in dated)
    found: dict[date, NamedHoliday] = {}
    for day, row in dated:
        word = fold(row["day_type"])
        runs_as: int | None
        if days := own_day_types.get(word):
            runs_as = _runs_as(row, day, days, duties)
        elif word in folded("days.no_duties"):
            runs_as = None
        elif not row["day_type"] or is_holiday_word(word):
            runs_as = SUNDAY
        else:
            runs_as = _runs_as(row, day, row.parse("day_type", parse), duties)
        if found.setdefault(day, NamedHoliday(day, row["name"], runs_as)).runs_as != runs_as:
            raise row.error(
                "date", f"{day} is also in an earlier row, with another day type; delete one of them"
            )
    return list(found.values())


def _runs_as(row: Row, day: date, days: Days, duties: Sequence[Duty]) -> int:
    if day.weekday() in days:
        return day.weekday()
    if any(0 < len(set(days) & set(days_of(duty))) < len(days) for duty in duties):
        raise row.error("day_type", f"the days of {name_days(days)} differ in their duties; name one day")
    return days[0]
