"""The duty tables of one file: a table for each sheet, or for each day type where they stand side by side."""

from dataclasses import replace

from fairrota_client.duties.columns import DUTY_COLUMNS, DutyChoices, DutySource
from fairrota_client.duties.layout.days import DutyTable, UnknownDays, with_days
from fairrota_client.duties.layout.refusals import import_command, lacking_columns, refusal
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice, suggest
from fairrota_client.tables.columns import choose
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.formats.sheets import read_grids
from fairrota_client.tables.layout.header import Header
from fairrota_client.tables.layout.side_by_side import side_by_side
from fairrota_client.tables.layout.titles import days_in_title
from fairrota_client.tables.table import find_headers, table_under
from fairrota_client.tables.times import is_clock


def find_duty_tables(source: DutySource, choices: DutyChoices) -> list[DutyTable]:
    """Read or refuse every sheet of duties, but for a lesser one beside a table that names its days."""
    columns = choose(DUTY_COLUMNS, choices.columns)
    sheets = find_headers(_named_sheet(read_grids(source.path), source), str(source.path), columns)
    headers = [
        h for sheet in sheets for h in side_by_side(sheet, columns) if not _is_left_out(h, source, choices)
    ]
    lacking = [lacking_columns(header, choices) for header in headers]
    best_first = sorted(range(len(headers)), key=lambda n: (not lacking[n], headers[n].fit), reverse=True)
    is_one_of_many = len(headers) > 1 or bool(source.sheet)
    tables: dict[int, DutyTable] = {}
    for number in best_first:
        header, best = headers[number], headers[best_first[0]]
        sheet = header.grid.sheet if is_one_of_many else ""
        is_lesser = header.fit < best.fit and "day_type" in best.places
        if lacking[number]:
            if header is best or (_has_times(header) and days_in_title(sheet)):
                raise refusal(header, source, choices, lacking[number], sheet)
            continue
        table = table_under(header, str(source.path), columns, is_one_of_many=is_one_of_many)
        try:
            duty_table = with_days(table, source, choices, may_use_file_name=len(headers) == 1)
        except UnknownDays:
            if is_lesser:
                continue
            raise refusal(header, source, choices, ["day_type"], sheet) from None
        rival = next((each.table.sheet for each in tables.values() if each.clashes_with(duty_table)), "")
        if rival and not is_lesser:
            raise BadInput(
                f"{source.path}: the sheets {rival} and {sheet} hold duties for the same days. "
                f"Name each that is to be read:{import_command([replace(source, sheet=rival)], choices)}"
            )
        if duty_table.rows and not rival:
            tables[number] = duty_table
    if headers and not tables:
        raise BadInput(f"{source.path}: has no rows of duties below its header")
    for number, header in enumerate(headers):
        if number not in tables and (
            not lacking[number] or _has_times(header) or days_in_title(header.grid.sheet)
        ):
            notice(f"{source.path}: no duties were taken from the sheet {header.grid.sheet}.")
    return [tables[number] for number in sorted(tables)]


def _has_times(header: Header) -> bool:
    return any(sum(map(is_clock, row)) > 1 for _, row in header.body())


def _named_sheet(grids: list[Grid], source: DutySource) -> list[Grid]:
    if not source.sheet:
        return grids
    if named := [grid for grid in grids if fold(grid.sheet) == fold(source.sheet)]:
        return named
    hint = (
        suggest(source.sheet, (grid.sheet for grid in grids)) if grids and grids[0].sheet else "it has none"
    )
    raise BadInput(f"{source.path}: shows no sheet {source.sheet!r}; {hint}")


def _is_left_out(header: Header, source: DutySource, choices: DutyChoices) -> bool:
    if is_left_out := bool(header.grid.sheet) and choices.days_of(header.grid.sheet) == ():
        notice(f"{source.path}: the sheet {header.grid.sheet} was left out, as asked.")
    return is_left_out
