"""The seven columns of a table of weeks: in any language, and starting on any day."""

from collections.abc import Sequence
from dataclasses import replace

from fairrota_client.tables.days import DAY_NAMES, DAYS, common_day_words, day_words
from fairrota_client.tables.formats.sheets import Grid, read_grids
from fairrota_client.tables.formats.text import MOST_BYTES, StrPath, fold, notice
from fairrota_client.tables.header import MOST_TITLE_ROWS
from fairrota_client.tables.table import Column, Table
from fairrota_client.tables.vocabulary import tokens, words

DAY_COLUMNS = tuple(
    Column(name, tuple(word for word, days in common_day_words().items() if days == (day,)), verbatim=True)
    for day, name in enumerate(DAYS)
)


def read_week_grids(path: StrPath) -> list[Grid]:
    """With the days' headings made plain. `Do` and `Ma` are other days in German than in Spanish."""
    return list(map(_with_plain_days, read_grids(path, MOST_BYTES)))


def _with_plain_days(grid: Grid) -> Grid:
    for header in grid.rows[:MOST_TITLE_ROWS]:
        if days := _named_days(header) or _initials(header):
            plain = [DAYS[days[place]] if place in days else cell for place, cell in enumerate(header)]
            return replace(grid, rows=[plain if row == header else row for row in grid.rows])
    return grid


def _named_days(row: Sequence[str]) -> dict[int, int]:
    """The day at each place, if one language finds all seven. A date may follow, as in `Mon 4 Jan`."""
    if len(row) < len(DAYS):
        return {}
    names = [
        parts[0] if len(parts := tokens(cell)) > 1 and parts[1].isdigit() else fold(cell) for cell in row
    ]
    for meanings in day_words().values():
        days = {
            p: meanings[name][0]
            for p, name in enumerate(names)
            if len(name) > 1 and len(meanings.get(name, ())) == 1
        }
        if len(set(days.values())) == len(DAYS):
            return days
    return {}


def _initials(row: Sequence[str]) -> dict[int, int]:
    """As in S M T W T F S."""
    letters = "".join(fold(cell) if len(fold(cell)) == 1 else " " for cell in row)
    for week in map(fold, words("days.initials")):
        for first in range(len(DAYS)):
            if (place := letters.find(week[first:] + week[:first])) >= 0:
                return {place + step: (first + step) % 7 for step in range(len(DAYS))}
    return {}


def first_day(table: Table) -> int:
    """The day on which the table's weeks begin: Monday, unless its columns run in order from another."""
    places = [table.layout.index(table.headings[day][0]) for day in DAYS]
    between = table.layout[min(places) : max(places)]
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
    """A cycle of weeks that begin on day `first`, with their cells listed by day, as weeks from Monday."""
    if not first:
        return weeks
    return [
        week[:first] + following[first:] for week, following in zip(weeks, weeks[1:] + weeks[:1], strict=True)
    ]
