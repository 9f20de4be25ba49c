"""Headings that are dates, one after another, as over the columns of a roster."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from itertools import pairwise

from fairrota_client.tables.dates import date_parser, may_be_date, month_in, parse_date

_FEWEST_DATES = 3
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")
_DAY_AND_MONTH = re.compile(r"\d\d?([-/.])\d\d?\.?")
_WEEKDAY_FIRST = re.compile(r"([^\W\d]+)\W+(.+)")

Reading = Callable[[str], date]


def full_dates(row: Sequence[str]) -> dict[int, date]:
    """Give the date at each place of a row of dates, whose order tells the day from the month."""
    if sum(map(may_be_date, row)) < _FEWEST_DATES:
        return {}
    return _first_run(row, (partial(parse_date, day_first=day_first) for day_first in (True, False)))


def partial_dates(row: Sequence[str], titles: Sequence[str]) -> dict[int, date]:
    """Give the dates of a row of serial numbers, or of dates whose year, or month too, stands in a title."""
    if serials := _first_run(row, [date_parser(())]):
        return serials
    month = next(filter(None, map(month_in, titles)), None)
    if year := next(filter(None, map(_YEAR.search, titles)), None):
        dates = _first_run(row, [partial(_in_year, year[0], day_first) for day_first in (True, False)])
        if dates:
            return _across_new_year(dates, is_januarys=bool(month and month.month == 1))
    return _first_run(row, [partial(_in_month, month)]) if month else {}


def _across_new_year(dates: dict[int, date], *, is_januarys: bool) -> dict[int, date]:
    """Mend dates that were all given one year, which is either their January's or their December's."""
    turns = (
        later for earlier, later in pairwise(dates) if (dates[earlier].month, dates[later].month) == (12, 1)
    )
    if (new_year := next(turns, None)) is None:
        return dates
    start = dates[new_year] if is_januarys else dates[new_year].replace(year=dates[new_year].year + 1)
    offset = list(dates).index(new_year)
    mended = {place: start + timedelta(step - offset) for step, place in enumerate(dates)}
    is_same = all(
        (day.month, day.day) == (dates[place].month, dates[place].day) for place, day in mended.items()
    )
    return mended if is_same else dates


def _in_year(year: str, day_first: bool, text: str) -> date:
    numbers = _DAY_AND_MONTH.fullmatch(text)
    return parse_date(f"{text.rstrip('.')}{numbers[1] if numbers else ' '}{year}", day_first)


def _in_month(month: date, text: str) -> date:
    return month.replace(day=int(text.rstrip(".")[:9]))


def _first_run(row: Sequence[str], readings: Iterable[Reading]) -> dict[int, date]:
    """Give the first reading under which most dates are the day after the one before."""
    for reading in readings:
        dates = {place: day for place, cell in enumerate(row) if cell and (day := _read(cell, reading))}
        steps = [(later - earlier).days for earlier, later in pairwise(dates.values())]
        if len(dates) >= _FEWEST_DATES and 2 * steps.count(1) > len(steps):
            return dates
    return {}


def _read(cell: str, reading: Reading) -> date | None:
    """Read a heading, perhaps after the name of its day."""
    text = " ".join(cell.split())
    after_weekday = _WEEKDAY_FIRST.fullmatch(text)
    for each in [text, after_weekday[2]] if after_weekday else [text]:
        with suppress(ValueError):
            return reading(each)
    return None
