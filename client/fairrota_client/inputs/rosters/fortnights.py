"""Tables whose rows each hold a fortnight or more, under the seven days' headings again and again."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fairrota_client.duties.columns import TIME_RANGE
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Column
from fairrota_client.tables.days import DAYS
from fairrota_client.tables.layout.header import Header, is_known
from fairrota_client.tables.table import Row
from fairrota_client.tables.times import is_clock

_DECIMAL_HOURS = re.compile(r"\d\d?[.,]\d*[1-9]0?")


def with_later_weeks(
    header: Header, source: str, columns: Sequence[Column]
) -> tuple[Header, Sequence[Column]]:
    """Give each further set of seven days columns of its own, such as `mon of week 2`."""
    day_at = {place: day for day in DAYS for place in header.places.get(day, ())}
    places = sorted(day_at)
    order = [day_at[place] for place in places]
    is_chosen = any(each.chosen for each in columns if each.name in DAYS)
    if is_chosen or len(set(order[:7])) < 7 or not _has_later_work(header):
        return header, columns
    count = len(places) // 7
    headings = header.grid.rows[header.rows.stop - 1]
    between = (headings[place] for place in range(places[6], places[-1]) if place not in day_at)
    if order != order[:7] * count or any(is_known(cell, columns) for cell in between if cell):
        raise BadInput(
            f"{source}: the days' headings stand again to the right, but not as whole further weeks of the "
            "same row; give each week a row of its own, under one set of headings"
        )
    notice(
        f"{source}: each row was read as {count} weeks, one after another, as its days stand {count} times."
    )
    named = {_day_column(day_at[place], index // 7 + 1): [place] for index, place in enumerate(places)}
    later = [Column(name, verbatim=True) for name in named if name not in DAYS]
    return replace(header, places={**header.places, **named}), [*columns, *later]


def _has_later_work(header: Header) -> bool:
    """Tell whether the days that stand again say something new, other than the first week's hours."""
    first: set[str] = set()
    later: set[str] = set()
    for _, row in header.body():
        cells = dict(enumerate(row))
        for day in DAYS:
            own, *others = (cells.get(place, "") for place in header.places[day])
            first.add(own)
            later.update(cell for cell in others if cell != own)
    are_hours = 2 * sum(map(_is_time, later)) >= sum(map(_has_digit, later)) and any(map(_is_time, later))
    return bool(later) and (not are_hours or any(map(_is_time, first)))


def _is_time(cell: str) -> bool:
    return is_clock(cell) or bool(TIME_RANGE.fullmatch(cell) or _DECIMAL_HOURS.fullmatch(cell))


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _day_column(day: str, week: int) -> str:
    return day if week == 1 else f"{day} of week {week}"


def week_columns(row: Row) -> list[list[str]]:
    """Give the names of the seven columns of each week in a row, from Monday to Sunday."""
    count = 1
    while _day_column(DAYS[0], count + 1) in row.cells:
        count += 1
    return [[_day_column(day, week) for day in DAYS] for week in range(1, count + 1)]


def day_texts(row: Row) -> list[str]:
    """Give the cell of every day in a row, through all its weeks."""
    return [row[name] for week in week_columns(row) for name in week]
