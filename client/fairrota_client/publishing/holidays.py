"""The holidays file: a date in each row, and perhaps a name and the day type that runs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.files.days import name_days, parse_days
from fairrota_client.files.duties import days_of
from fairrota_client.files.sheets import Grid, read_grids
from fairrota_client.files.table import Column, Row, find_table, has_columns
from fairrota_client.files.text import StrPath, fold, notice
from fairrota_client.publishing.dates import date_parser, looks_like_date

_DATE = Column("date", ("dates", "holiday date", "fecha", "fechas"))
_COLUMNS = (
    _DATE,
    Column("name", ("holiday", "description", "nombre", "festivo", "fiesta", "descripción"), required=False),
    Column("day_type", ("runs as", "service", "service id", "tipo de día", "servicio"), required=False),
)


@dataclass(frozen=True)
class NamedHoliday:
    """`runs_as` is the day of the week, from Monday = 0, whose duties run."""

    date: date
    name: str
    runs_as: int


def read_holidays(path: StrPath, duties: Sequence[Duty]) -> list[NamedHoliday]:
    grids = read_grids(path)
    bare = [] if has_columns(grids, [_DATE]) else list(_headerless_rows(grids, str(path)))
    rows = bare or find_table(grids, str(path), _COLUMNS, allow_empty=True).rows
    if rows and rows[0].others:
        notice(f"{path}: only date, name and day_type are read, and not {', '.join(rows[0].others)}.")
    parse_date = date_parser(row["date"] for row in rows)
    day_types = {fold(duty.day_type): days_of(duty) for duty in duties}
    found: dict[date, NamedHoliday] = {}
    for row in rows:
        day = row.parse("date", parse_date)
        holiday = NamedHoliday(day, row["name"], _runs_as(row, day, day_types, duties))
        if found.setdefault(day, holiday).runs_as != holiday.runs_as:
            raise row.error("date", f"{day} is also in an earlier row, with another day type")
    return list(found.values())


def _runs_as(row: Row, day: date, day_types: dict[str, tuple[int, ...]], duties: Sequence[Duty]) -> int:
    if not row["day_type"]:
        return 6
    days = day_types.get(fold(row["day_type"])) or row.parse("day_type", parse_days)
    if day.weekday() in days:
        return day.weekday()
    if any(0 < len(set(days) & set(days_of(duty))) < len(days) for duty in duties):
        raise row.error("day_type", f"the days of {name_days(days)} differ in their duties; name one day")
    return days[0]


def _headerless_rows(grids: list[Grid], source: str) -> Iterator[Row]:
    """From the first row that begins with a date. A cell after the date is a day type or else a name."""
    started = False
    for number, raw in enumerate(grids[0].rows if len(grids) == 1 and not grids[0].fault else [], start=1):
        first, *rest = [cell.strip() for cell in raw if cell.strip()] or ["#"]
        started = started or first[0].isdigit() or looks_like_date(first)
        if started and not first.startswith("#"):
            cells = {"date": first}
            for cell in rest:
                cells.setdefault("day_type" if _is_day_type(cell) else "name", cell)
            yield Row(source, number, cells, {})


def _is_day_type(text: str) -> bool:
    with suppress(ValueError):
        return bool(parse_days(text))
    return False
