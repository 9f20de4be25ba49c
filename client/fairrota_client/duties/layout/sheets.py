"""The duty tables of one file: a table for each sheet, or for each day type where they stand side by side."""

from collections.abc import Sequence

from fairrota_client.duties.columns import TIME_RANGE, DutyChoices, DutySource
from fairrota_client.duties.layout.days import DutyTable, UnknownDays, with_days
from fairrota_client.duties.layout.refusals import import_command, lacking_columns, refusal
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Column
from fairrota_client.tables.days import is_day_type
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.formats.sheets import parse_grids
from fairrota_client.tables.formats.text import MOST_TABLE_BYTES, read_bytes
from fairrota_client.tables.layout.header import Header, find_header
from fairrota_client.tables.layout.side_by_side import check_blocks_agree, check_captions, side_by_side
from fairrota_client.tables.layout.titles import days_in_title
from fairrota_client.tables.table import find_headers, name_source, table_under
from fairrota_client.tables.times import is_clock
from fairrota_client.tables.vocabulary import is_nothing


def find_duty_tables(source: DutySource, choices: DutyChoices) -> list[DutyTable]:
    """Read or refuse every sheet of duties, but for a lesser one beside a table that names its days."""
    columns = choices.chosen_columns()
    headers = _headers(source, choices, columns)
    lacking = [lacking_columns(header, columns) for header in headers]
    best_first = sorted(range(len(headers)), key=lambda n: (not lacking[n], headers[n].fit), reverse=True)
    sheet_count = len({header.grid.sheet for header in headers})
    is_one_of_many = sheet_count > 1 or bool(source.sheet)
    tables: dict[int, DutyTable] = {}
    for number in best_first:
        header, best = headers[number], headers[best_first[0]]
        sheet = header.grid.sheet if is_one_of_many else ""
        is_lesser = header.fit < best.fit and "day_type" in best.places
        if lacking[number]:
            if header is best or (_has_times(header) and days_in_title(sheet)):
                raise refusal(header, source, choices, lacking[number], sheet)
            continue
        place = name_source(header.grid, source.path, is_one_of_many)
        check_captions(header, place, columns)
        check_blocks_agree(header, place, columns)
        table = table_under(
            header,
            str(source.path),
            columns,
            is_one_of_many=is_one_of_many,
            keeps_captions=True,
            keeps_totals=True,
        )
        try:
            duty_table = with_days(table, source, choices, may_use_file_name=sheet_count == 1)
        except UnknownDays:
            if is_lesser:
                continue
            names = (each.grid.sheet for each in headers)
            known = (choices.days_of(name) or days_in_title(name) for name in names)
            raise refusal(header, source, choices, ["day_type"], sheet, known) from None
        others = (each for each in tables.values() if each.table.sheet != table.sheet)
        rival = next((each.table.sheet for each in others if each.clashes_with(duty_table)), "")
        if rival and not is_lesser:
            # Blocks that stand side by side are no sheets, so they can be left out but not named.
            command = import_command([source], choices, day_types={sheet: ""})
            raise BadInput(
                f"{source.path}: the sheets {rival} and {sheet} hold duties for the same days. "
                f"Name each that is to be read as FILE#SHEET, or leave one out:{command}"
            )
        if duty_table.rows and not rival:
            tables[number] = duty_table
    if headers and not tables:
        raise BadInput(
            f"{source.path}: has no rows of duties below its header; add them, or give another file"
        )
    passed_over = [
        header.grid.sheet
        for number, header in enumerate(headers)
        if number not in tables
        and (not lacking[number] or _has_times(header) or days_in_title(header.grid.sheet))
    ]
    if passed_over:
        notice(f"{source.path}: no duties were taken from the sheet {' or '.join(passed_over)}.")
    return [tables[number] for number in sorted(tables)]


def _headers(source: DutySource, choices: DutyChoices, columns: Sequence[Column]) -> list[Header]:
    """Give the header of each sheet, or of each block where day types stand side by side."""
    grids = parse_grids(read_bytes(source.path, MOST_TABLE_BYTES), source.path, source.sheet)
    sheets = find_headers(grids, str(source.path), columns)
    blocks = (
        block for sheet in sheets for block in _day_columns(sheet, columns) or side_by_side(sheet, columns)
    )
    return [block for block in blocks if not _is_left_out(block, source, choices)]


def _day_columns(header: Header, columns: Sequence[Column]) -> list[Header]:
    """Give a table for each column that a day type heads, where its cells are times such as 06:00-14:00."""
    if header.missing or header.places.keys() & {"start", "end", "times", "day_type"}:
        return []
    body = [row for _, row in header.body()]
    days = [
        place
        for place in header.headings
        if any(TIME_RANGE.search(row[place]) for row in body if place < len(row))
    ]
    if not any(is_day_type(header.headings[place]) for place in days):
        return []

    def day_grid(day: int) -> Grid:
        kept = [
            place for place, each in header.headings.items() if place not in days and not is_day_type(each)
        ]
        rows: list[list[str]] = [[] for _ in range(header.rows.stop - 1)]
        rows.append([*(header.headings[place] for place in kept), "times"])
        for row in header.grid.rows[header.rows.stop :]:
            cells = dict(enumerate(row))
            runs = not is_nothing(cells.get(day, "")) and cells[day] != header.headings[day]
            rows.append([cells.get(place, "") for place in (*kept, day)] if runs else [])
        return Grid(rows, header.headings[day], header.grid.fault)

    return [find_header(day_grid(day), columns) for day in days]


def _has_times(header: Header) -> bool:
    return any(sum(map(is_clock, row)) > 1 for _, row in header.body())


def _is_left_out(header: Header, source: DutySource, choices: DutyChoices) -> bool:
    if is_left_out := bool(header.grid.sheet) and choices.days_of(header.grid.sheet) == ():
        notice(f"{source.path}: the sheet {header.grid.sheet} was left out, as asked.")
    return is_left_out
