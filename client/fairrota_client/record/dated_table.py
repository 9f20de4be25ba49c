"""Reading dates.csv back as a whole, for a publication in the terms of PublishRoster.

A city's year has a million rows, so this keeps to the columns as they were written, and looks at each
distinct text once.
"""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.errors import BadInput
from fairrota_client.handouts import DATED_COLUMNS, describe
from fairrota_client.model.publication import NO_DUTY, Day
from fairrota_client.tables.dates import date_parser
from fairrota_client.tables.days import weekdays
from fairrota_client.tables.folding import speller
from fairrota_client.tables.formats.text import decode, read_bytes
from fairrota_client.tables.output import unescape
from fairrota_client.tables.times import parse_time

_MOST_BYTES = 2**31


@dataclass(frozen=True)
class DatedTable:
    """What dates.csv holds. `cells[driver][n]` is a duty, or one of the words in NO_DUTY."""

    cells: dict[str, list[Duty | str]]
    holiday_names: dict[date, str]


def read_dated_table(
    path: Path, drivers: Sequence[str], days: Sequence[Day], *, own_times: bool = False
) -> DatedTable:
    """Read each row as one of its day's duties. With `own_times`, the row's times count if they differ."""
    text = decode(read_bytes(path, _MOST_BYTES), path)
    parse_date = date_parser(set(re.findall(r'(?m)^"?([^,;\t"\n]+)', text)))
    numbers = {day.date: number for number, day in enumerate(days)}

    @cache
    def number_of(cell: str) -> int:
        if (when := parse_date(cell)) not in numbers:
            raise ValueError(f"{when} is not in this publication")
        return numbers[when]

    spell = speller(drivers, "driver in this publication")
    driver_of = cache(lambda cell: spell(unescape(cell)))
    readers = {day.timetable: day for day in days}
    of_timetable = {key: _cell_reader(day, own_times) for key, day in readers.items()}
    read_cell = [of_timetable[day.timetable] for day in days]
    table = DatedTable({driver: [""] * len(days) for driver in drivers}, {})
    for line, (when, _, holiday, driver, _, *work) in _rows(text, path):
        try:
            number, own = number_of(when), table.cells[driver_of(driver)]
            if own[number]:
                raise ValueError(f"driver {driver} has an earlier row for {days[number].date}")
            own[number] = read_cell[number](*work)
        except ValueError as error:
            raise BadInput(f"{path}, row {line}: {error}") from None
        if holiday not in ("", "holiday"):
            table.holiday_names[days[number].date] = unescape(holiday)
    for driver, own in table.cells.items():
        if not all(own):
            raise BadInput(f"{path}: has no row for driver {driver} on {days[own.index('')].date}")
    return table


def _rows(text: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    header, width = re.match(r'"?date"?([,;\t])', text), len(DATED_COLUMNS)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=header[1] if header else ",")
    try:
        if tuple(next(reader, ()))[:width] != DATED_COLUMNS:
            raise BadInput(f"{path}, row 1: must begin with the columns {', '.join(DATED_COLUMNS)}")
        for line, row in enumerate(reader, start=2):
            if any(row):
                yield line, row if len(row) == width else (row + [""] * width)[:width]
    except csv.Error as error:
        raise BadInput(f"{path}, row {reader.line_num}: {error}") from None


def _cell_reader(day: Day, own_times: bool) -> Callable[..., Duty | str]:
    spell = speller([*day.duties, *NO_DUTY], "duty of that date, nor off, reserve or absent")

    @cache
    def read(cell: str, *about: str) -> Duty | str:
        name = unescape(cell.strip())
        if own_times and about[-1] and name.casefold() not in NO_DUTY:
            return _as_written(name, about, day.duties, day.runs_as)
        name = spell(name)
        return day.duties.get(name, name)

    return read


def _as_written(name: str, about: tuple[str, ...], duties: Mapping[str, Duty], weekday: int) -> Duty:
    day_type, depot, start, end, hours = map(unescape, about)
    duty = Duty(id=name, day_type=day_type, days=weekdays([weekday - 1]), depot=depot)
    duty.paid_minutes = parse_time(hours)
    if start:
        duty.start_minute, duty.end_minute = parse_time(start), parse_time(end)
    return duties[name] if name in duties and describe(duties[name]) == describe(duty) else duty
