"""The holidays file: a table of dates or ranges, a whole calendar, an iCalendar file or GTFS exceptions."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.inputs.holidays.gtfs import exception_holidays
from fairrota_client.inputs.holidays.ical import calendar_holidays, is_calendar
from fairrota_client.inputs.holidays.rows import dated_rows, holiday_rows, only_holidays
from fairrota_client.tables.columns import Choices
from fairrota_client.tables.days import SUNDAY, Days, days_of, days_parser, is_holiday_word, name_days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.sheets import text_grids
from fairrota_client.tables.formats.text import MOST_TABLE_BYTES, StrPath, decode, read_bytes
from fairrota_client.tables.formats.workbooks import is_workbook, read_workbook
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
) -> list[NamedHoliday]:
    """Read the holidays. `period` bounds calendars and feeds, which may run on for ever."""
    data, source = read_bytes(path, MOST_TABLE_BYTES), str(path)
    text = "" if is_workbook(data) else decode(data, path)
    if is_calendar(text):
        names = dict(reversed(calendar_holidays(text, source, *period)))
        return [NamedHoliday(day, names[day], SUNDAY) for day in sorted(names)]
    grids = read_workbook(data, path) if is_workbook(data) else text_grids(text, path)
    dated = dated_rows(holiday_rows(grids, source, columns))
    if dated and "exception_type" in dated[0][1].cells:
        dated = [(day, row) for day, row in dated if period[0] <= day <= period[1]]
        return [
            NamedHoliday(day, "", runs_as) for day, runs_as in exception_holidays(dated, Path(path), duties)
        ]
    dated = only_holidays(dated, source)
    own = {fold(duty.day_type): days_of(duty) for duty in duties}
    parse = days_parser(row["day_type"] for _, row in dated)
    found: dict[date, NamedHoliday] = {}
    for day, row in dated:
        days = own.get(fold(row["day_type"]), ())
        is_closed = not days and fold(row["day_type"]) in folded("days.no_duties")
        if not days and row["day_type"] and not is_closed and not is_holiday_word(row["day_type"]):
            days = row.parse("day_type", parse)
        runs_as = None if is_closed else _runs_as(row, day, days or (SUNDAY,), duties)
        holiday = NamedHoliday(day, row["name"], runs_as)
        if found.setdefault(day, holiday).runs_as != holiday.runs_as:
            raise row.error("date", f"{day} is also in an earlier row, with another day type")
    return list(found.values())


def _runs_as(row: Row, day: date, days: Days, duties: Sequence[Duty]) -> int:
    if day.weekday() in days:
        return day.weekday()
    if any(0 < len(set(days) & set(days_of(duty))) < len(days) for duty in duties):
        raise row.error("day_type", f"the days of {name_days(days)} differ in their duties; name one day")
    return days[0]
