"""Tables with a row for each week, as rotations and rosters are: in any language, and from any day."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from fairrota_client.inputs.rosters.fortnights import week_columns
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Column, column
from fairrota_client.tables.days import DAY_NAMES, DAYS, common_day_words, day_words
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.formats.sheets import read_grids
from fairrota_client.tables.formats.text import MOST_BYTES, StrPath
from fairrota_client.tables.layout.header import MOST_TITLE_ROWS
from fairrota_client.tables.table import Row, Table, whole_number
from fairrota_client.tables.vocabulary import tokens, words

T = TypeVar("T")

WEEK, SUBCYCLE, DRIVERS_PER_WEEK = map(column, ("week", "subcycle", "drivers_per_week"))
DRIVER = replace(
    column("driver", verbatim=True, is_id=True),
    fallbacks=(*words("vague_headings.driver"), *words("headings.name")),
)
DAY_COLUMNS = tuple(
    Column(name, tuple(word for word, days in common_day_words().items() if days == (day,)), verbatim=True)
    for day, name in enumerate(DAYS)
)


def read_week_grids(path: StrPath) -> list[Grid]:
    """Read a file's grids, with the days' headings made plain."""
    return list(map(with_plain_days, read_grids(path, MOST_BYTES)))


def with_plain_days(grid: Grid) -> Grid:
    """Head the days `mon` to `sun`, as `Do` is another day in German than in Spanish."""
    for header in grid.rows[:MOST_TITLE_ROWS]:
        if days := weekday_places(header):
            plain = [DAYS[days[place]] if place in days else cell for place, cell in enumerate(header)]
            return replace(grid, rows=[plain if row == header else row for row in grid.rows])
    if days := _named_days([row[0] if row else "" for row in grid.rows[:MOST_TITLE_ROWS]]):
        rows = [
            [DAYS[days[index]], *row[1:]] if index in days else row for index, row in enumerate(grid.rows)
        ]
        return replace(grid, rows=rows)
    return grid


def weekday_places(row: Sequence[str]) -> dict[int, int]:
    """Give the day of the week that each place of a row names, if the row names all seven."""
    return _named_days(row) or _initials(row)


def _named_days(row: Sequence[str]) -> dict[int, int]:
    """Give the day at each place, if one language finds all seven."""
    if len(row) < len(DAYS):
        return {}
    names = [_without_date(cell) for cell in row]
    for meanings in day_words().values():
        days = {}
        for place, name in enumerate(names):
            if len(name) > 1 and len(meanings.get(name, ())) == 1:
                days[place] = meanings[name][0]
        if len(set(days.values())) == len(DAYS):
            return days
    return {}


def _without_date(heading: str) -> str:
    """Give `mon` for `Mon 4 Jan`, and any other heading folded."""
    parts = tokens(heading)
    return parts[0] if len(parts) > 1 and parts[1].isdigit() else fold(heading)


def _initials(row: Sequence[str]) -> dict[int, int]:
    """Give the day at each place of a row such as S M T W T F S, for one week or several."""
    letters = "".join(fold(cell) if len(fold(cell)) == 1 else " " for cell in row)
    found = []
    for week in map(fold, words("days.initials")):
        for first in range(len(DAYS)):
            starts = [match.start() for match in re.finditer(week[first:] + week[:first], letters)]
            found.append({start + step: (first + step) % 7 for start in starts for step in range(len(DAYS))})
    return max(found, key=len)


def first_day(table: Table) -> int:
    """Give the day on which a table's weeks begin: Monday, unless its columns run on from another."""
    places = [table.all_headings.index(table.headings[day][0]) for day in DAYS]
    between = table.all_headings[min(places) : max(places)]
    is_interrupted = any(table.headings[name][0] in between for name in table.columns - set(DAYS))
    orders = sorted(places), sorted(places, reverse=True)
    first = next((day for day in range(7) if places[day:] + places[:day] in orders), 0)
    if not first or is_interrupted:
        return 0
    notice(
        f"{table.source}: its weeks begin on {DAY_NAMES[first].title()}. They are read from Monday to "
        "Sunday, each ending with the start of the next week's row."
    )
    return first


def from_monday(weeks: list[list[str]], first: int) -> list[list[str]]:
    """Cut a cycle of weeks that begin on day `first`, with cells listed by day, into weeks from Monday."""
    if not first:
        return weeks
    return [
        week[:first] + following[first:] for week, following in zip(weeks, weeks[1:] + weeks[:1], strict=True)
    ]


def in_week_order(rows: Sequence[Row], owner: str) -> list[Row]:
    """Sort the rows of one subcycle or driver, whose weeks must be 1 to n, each once."""
    ordered = sorted(rows, key=lambda row: row.parse("week", whole_number))
    for expected, row in enumerate(ordered, 1):
        if (week := row.parse("week", whole_number)) < expected:
            raise row.error(
                "week",
                f"{owner} already has a week {week}, in row {ordered[expected - 2].number}; renumber one",
            )
        if week > expected:
            raise row.error(
                "week", f"{owner} has a week {week} but no week {expected}; add it, or renumber the weeks"
            )
    return ordered


def common_value(rows: Sequence[Row], name: str, parser: Callable[[str], T], default: T) -> T:
    """Read a value that belongs to all of `rows`, and so may be written in only some of them."""
    filled = [row for row in rows if row[name]]
    if not filled:
        return default
    value = filled[0].parse(name, parser)
    for row in filled:
        if row.parse(name, parser) != value:
            cause = f"{row[name]!r} differs from {filled[0][name]!r} in row {filled[0].number}"
            raise row.error(name, f"{cause}; make them the same")
    return value


def filled_weeks(rows: Sequence[Row], parser: Callable[[str], str]) -> list[list[str]]:
    """Read the weeks of these rows in turn. No day may be empty."""
    weeks = []
    for row in rows:
        for days in week_columns(row):
            if empty := [day for day in days if not row[day]]:
                raise row.error(empty[0], "is empty; write off for a day off")
            weeks.append([parser(row[day]) for day in days])
    return weeks
