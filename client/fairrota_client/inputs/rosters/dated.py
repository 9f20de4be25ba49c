"""Rosters by date: a column for each date, as on a depot's wall, or a row for each driver and date."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.absence_kinds import absence_kind
from fairrota_client.inputs.people.person import EMPLOYEE_ID, NAME, Person
from fairrota_client.inputs.rosters.cells import read_cell, roster_speller
from fairrota_client.inputs.rosters.weeks import DAY_COLUMNS, DRIVER, weekday_places, with_plain_days
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, Column, choices_for, choose, column, declare
from fairrota_client.tables.folding import fold, fold_id
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.formats.sheets import read_grids
from fairrota_client.tables.formats.text import MOST_BYTES, StrPath
from fairrota_client.tables.layout.date_headings import full_dates, partial_dates
from fairrota_client.tables.layout.header import MOST_TITLE_ROWS, find_header, is_known
from fairrota_client.tables.layout.pages import title_text
from fairrota_client.tables.layout.rows import notice_skipped
from fairrota_client.tables.table import Row, Table, check_choices, find_table, table_under
from fairrota_client.tables.vocabulary import words

ABSENT = "absent"

DATED_ROSTER_COLUMNS = declare("roster", DRIVER, NAME, EMPLOYEE_ID)
_LISTED_COLUMNS = (
    *DATED_ROSTER_COLUMNS,
    Column("date", words("headings.date")),
    column("duty", verbatim=True),
)


@dataclass(frozen=True)
class RosterDay:
    """What one driver does on one date.

    `work` is a duty's id, `off`, `reserve` or `absent`. An id that no duty has stays as it is written.
    `absence_kind` is leave, sickness or training, where the cell says so. `place` is its file and row.
    """

    driver: str
    date: date
    work: str
    absence_kind: str = ""
    person: Person = field(default_factory=Person)
    place: str = field(default="", compare=False)


class DateBlock(NamedTuple):
    """A grid cut down to one row of dates and the drivers' rows below it. `written` is that row as it was."""

    grid: Grid
    dates: list[date]
    written: list[str]


def read_dated_roster(
    path: StrPath, duties: Iterable[Duty] = (), columns: Choices | None = None
) -> list[RosterDay]:
    """Read each driver's days in order of date. Further dates may follow below, or on further sheets."""
    grids = read_grids(path, MOST_BYTES)
    blocks = find_date_blocks(grids, path)
    if not blocks and lists_dates(grids, columns):
        return listed_days(grids, str(path), duties, columns)
    if not blocks:
        raise BadInput(
            f"{path}: has no row of dates, one after another; "
            "head each day's column with its date, such as 2027-02-01, "
            "or give the columns driver, date and duty"
        )
    return roster_days(blocks, str(path), duties, columns)


def find_date_blocks(grids: Sequence[Grid], path: StrPath) -> list[DateBlock]:
    """Find the blocks of each sheet. A text has those under the separator that gives the most dates."""
    found = [list(_blocks(grid, Path(path).stem)) for grid in grids]
    if grids and grids[0].separator:
        return max(found, key=lambda blocks: sum(len(block.dates) for block in blocks))
    return [block for blocks in found for block in blocks]


def _blocks(grid: Grid, file_name: str) -> Iterator[DateBlock]:
    starts: dict[int, dict[int, date]] = {}
    titles: list[str] = []
    for index, row in enumerate(grid.rows):
        if not starts and index >= MOST_TITLE_ROWS:
            return
        dates = full_dates(row)
        if not dates and _may_be_headings(row[:1]):
            dates = partial_dates(row, [*titles[::-1], *(() if starts else (grid.sheet, file_name))])
        if dates:
            starts[index], titles = dates, []
        elif len(set(row) - {""}) == 1:
            titles.append(title_text(row))
    for start, stop in pairwise([*starts, len(grid.rows)]):
        yield _block(grid, start, stop, starts[start])


def _may_be_headings(cells: Sequence[str]) -> bool:
    return all(not cell or is_known(cell, DATED_ROSTER_COLUMNS) for cell in cells)


def _block(grid: Grid, start: int, stop: int, dates: Mapping[int, date]) -> DateBlock:
    """Make one header of the dates and of any row of weekdays next to them. Rows keep their numbers."""
    headings = [str(dates.get(place, cell)) for place, cell in enumerate(grid.rows[start])]
    for index in (start - 1, start + 1):
        if 0 <= index < stop and weekday_places(grid.rows[index]):
            for place, cell in enumerate(grid.rows[index][: min(dates)]):
                headings[place] = headings[place] or cell
    body = [[] if _names_weekdays(row) else row for row in grid.rows[start + 1 : stop]]
    if not any(headings[: min(dates)]):
        filled = (place for place in range(min(dates)) if any(any(row[place : place + 1]) for row in body))
        if (first := next(filled, None)) is not None:
            headings[first] = DRIVER.name
    rows = [*([] for _ in range(start)), headings, *body]
    return DateBlock(replace(grid, rows=rows), list(dates.values()), grid.rows[start])


def _names_weekdays(row: list[str]) -> bool:
    return _may_be_headings(row[:1]) and bool(weekday_places(row))


def roster_days(
    blocks: Sequence[DateBlock], source: str, duties: Iterable[Duty], choices: Choices | None
) -> list[RosterDay]:
    columns = choose(DATED_ROSTER_COLUMNS, choices)
    has_sheets = len({block.grid.sheet for block in blocks}) > 1
    tables = [_table(block, source, columns, has_sheets) for block in blocks]
    check_choices(tables)
    cells = []
    for block, table in zip(blocks, tables, strict=True):
        rows = [row for row in table if not row.caption and any(row[str(day)] for day in block.dates)]
        kept = {row.number for row in rows}
        skipped = {row.number: row.caption or row["driver"] for row in table if row.number not in kept}
        notice_skipped(table.source, skipped, "a caption or a driver without days")
        cells += [(row, day, row[str(day)]) for row in rows for day in block.dates]
    if not cells:
        raise BadInput(f"{source}: has no rows below its dates; add them, or give another file")
    return _read_days(cells, source, list(duties))


def lists_dates(grids: list[Grid], choices: Choices | None) -> bool:
    """Tell whether a file has a row for each driver and date, and no columns for the days of a week."""
    columns = choose(_LISTED_COLUMNS, choices_for(DATED_ROSTER_COLUMNS, choices or {}))
    filled = [grid for grid in grids if any(map(any, grid.rows))]
    if all(find_header(grid, columns).missing for grid in filled):
        return False
    return all(find_header(with_plain_days(grid), DAY_COLUMNS).missing for grid in filled)


def listed_days(
    grids: list[Grid], source: str, duties: Iterable[Duty], choices: Choices | None
) -> list[RosterDay]:
    """Read a row for each driver and date. A driver's dates may have no gap."""
    table = find_table(grids, source, choose(_LISTED_COLUMNS, choices))
    check_choices([table])
    parse_date = table.date_parser("date")
    cells = [(row, row.parse("date", parse_date), row["duty"]) for row in table]
    days = _read_days(cells, table.source, list(duties), heading="duty")
    for earlier, later in pairwise(days):
        if earlier.driver == later.driver and (later.date - earlier.date).days > 1:
            raise BadInput(
                f"{table.source}: driver {earlier.driver} has no row for {earlier.date + timedelta(1)}; "
                "add one, with off for a day off"
            )
    return days


def _read_days(
    cells: Sequence[tuple[Row, date, str]], source: str, duties: Sequence[Duty], heading: str = ""
) -> list[RosterDay]:
    """Give each driver's days in order of date. A refusal names a cell by `heading`, or else by its date."""
    ids = {fold_id(duty.id) for duty in duties}
    kinds = {text: absence_kind(text) for _, _, text in cells if fold_id(text) not in ids}
    absent = {text: kind for text, kind in kinds.items() if kind is not None}
    spell = roster_speller(source, duties, Counter(text for _, _, text in cells if text not in absent))
    if codes := [repr(text) for text in absent if fold(text) != ABSENT]:
        notice(f"{source}: {' or '.join(codes)} was read as an absence.")
    days: dict[str, dict[date, tuple[Row, RosterDay]]] = defaultdict(dict)
    for row, day, text in cells:
        driver = row.parse("driver", str)
        if day in days[driver]:
            earlier = days[driver][day][0]
            raise row.error(
                "driver", f"{driver!r} also has {day} in row {earlier.number}; delete one of them"
            )
        work = ABSENT if text in absent else read_cell(row, heading or str(day), text, spell)
        person = Person(row["name"], row["employee_id"])
        days[driver][day] = row, RosterDay(driver, day, work, absent.get(text, ""), person, row.place)
    return [own[day][1] for own in days.values() for day in sorted(own)]


def _table(block: DateBlock, source: str, columns: Sequence[Column], has_sheets: bool) -> Table:
    for earlier, later in pairwise(block.dates):
        if (later - earlier).days != 1:
            raise BadInput(
                f"{source}: the column after {earlier} is headed {later}; "
                f"give every date one column, with {earlier + timedelta(1)} next"
            )
    columns = [*columns, *(Column(str(day), verbatim=True) for day in block.dates)]
    return table_under(find_header(block.grid, columns), source, columns, is_one_of_many=has_sheets)
