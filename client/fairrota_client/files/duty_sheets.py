"""The duty tables of one file: a table for each sheet, or for each day type where they stand side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from fairrota_client.errors import BadInput
from fairrota_client.files.advice import command, guess_columns
from fairrota_client.files.columns import Column, choose
from fairrota_client.files.duty_columns import DUTY_COLUMNS, DutyChoices, DutySource
from fairrota_client.files.duty_days import DatedTable, UnknownDays, date_table
from fairrota_client.files.header import Header, find_header
from fairrota_client.files.sheets import Grid, read_grids
from fairrota_client.files.table import find_headers, lacks, table_under
from fairrota_client.files.text import fold, notice, suggest
from fairrota_client.files.times import is_clock
from fairrota_client.files.titles import days_in_title
from fairrota_client.files.vocabulary import is_nothing


def find_duty_tables(source: DutySource, choices: DutyChoices) -> list[DatedTable]:
    columns, grids = choose(DUTY_COLUMNS, choices.columns), read_grids(source.path)
    headers = find_headers(_named_sheet(grids, source), str(source.path), columns)
    headers = [part for header in headers for part in list(_side_by_side(header, columns)) or [header]]
    headers = [header for header in headers if not _is_left_out(header, source, choices)]
    if not headers:
        return []
    best = max(headers, key=lambda header: (not _lacking(header), header.fit))
    is_one_of_many = len(headers) > 1 or bool(source.sheet)
    tables: list[tuple[Header, DatedTable]] = []
    for header in sorted(headers, key=lambda header: (header is not best, -len(header.places))):
        sheet = header.grid.sheet
        has_times = sum(is_clock(cell) for _, row in header.body() for cell in row) > 1
        if _lacking(header) and (header is best or (has_times and days_in_title(sheet))):
            raise _refusal(header, source, choices, _lacking(header), is_one_of_many)
        table = (
            None
            if _lacking(header)
            else table_under(header, str(source.path), columns, is_one_of_many=is_one_of_many)
        )
        try:
            dated = date_table(table, source, choices, may_use_file_name=len(headers) == 1) if table else None
        except UnknownDays:
            if len(header.places) == len(best.places):
                raise _refusal(header, source, choices, ["day_type"], is_one_of_many) from None
            dated = None
        rival = next((other for other, earlier in tables if dated and earlier.clashes_with(dated)), None)
        if rival and len(rival.places) == len(header.places):
            raise BadInput(
                f"{source.path}: the sheets {rival.grid.sheet} and {sheet} hold duties for the same days. "
                f"Name each that is to be read:{command([replace(source, sheet=rival.grid.sheet)], choices)}"
            )
        if dated and dated.rows and not rival:
            tables.append((header, dated))
        elif len(headers) > 1 and (has_times or table or days_in_title(sheet)):
            notice(f"{source.path}: no duties were taken from the sheet {sheet}.")
    if not tables:
        raise BadInput(f"{source.path}: has no rows of duties below its header")
    return [dated for header in headers for other, dated in tables if other is header]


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


def _lacking(header: Header) -> list[str]:
    has = header.places.keys()
    if "start" in has:
        return header.missing + ["end"] * has.isdisjoint({"end", "spread"})
    if "end" in has:
        return [*header.missing, "start"]
    return header.missing + ["hours"] * has.isdisjoint({"hours", "spread", "platform"})


def _refusal(
    header: Header, source: DutySource, choices: DutyChoices, lacking: Sequence[str], is_one_of_many: bool
) -> BadInput:
    sheet = header.grid.sheet if is_one_of_many else ""
    place = f"{source.path}, sheet {sheet}" if sheet else str(source.path)
    if header.grid.fault:
        return BadInput(f"{place}, {header.grid.fault}")
    guesses = guess_columns(header)
    unguessed = set(lacking) - {"day_type"} - guesses.keys() - ({"hours"} if "start" in guesses else set())
    guesses |= dict.fromkeys(sorted(unguessed), "HEADING")
    words = f"{lacks(header, place, lacking)}. "
    titles = [
        source.path.stem,
        header.grid.sheet,
        *(" ".join(row) for row in header.grid.rows[: header.rows.start]),
    ]
    knows_days = "day_type" in header.places or any(map(days_in_title, titles)) or source.days
    if "day_type" in guesses or (knows_days and "day_type" not in lacking):
        return BadInput(
            f"{words}Say which column is which; check this guess:{command([source], choices, guesses)}"
        )
    if sheet:
        advice = "Say on which days the sheet's duties run, or put nothing after = to leave it out:"
        return BadInput(words + advice + command([source], choices, guesses, {sheet: "weekday"}))
    advice = "Say on which days its duties run, and add any other days' files as in saturday=FILE:"
    return BadInput(words + advice + command([replace(source, days=(0, 1, 2, 3, 4))], choices, guesses))


def _side_by_side(header: Header, columns: Sequence[Column]) -> Iterator[Header]:
    """Day types that each head a block of columns. The columns to the left of them belong to all."""
    rows = header.grid.rows
    for top in range(max(0, header.rows.start - 1), min(header.rows.stop, len(rows) - 1)):
        upper, lower = rows[top : top + 2]
        named = {
            p: cell for p, cell in enumerate(upper) if cell not in upper[p - 1 : p] and days_in_title(cell)
        }
        blocks = list(pairwise([*named, max(map(len, rows))]))
        if len(named) < 2 or not all(
            any(each.rank(cell) is not None for cell in lower[left:right] for each in columns)
            for left, right in blocks
        ):
            continue
        shared = min(named)
        headings = [
            below or above for above, below in zip_longest(upper[:shared], lower[:shared], fillvalue="")
        ]
        for left, right in blocks:
            body = [
                [] if all(map(is_nothing, row[left:right])) else row[:shared] + row[left:right]
                for row in rows[top + 2 :]
            ]
            own = [*[[]] * (top + 1), headings + lower[left:right], *body]
            yield find_header(Grid(own, named[left], header.grid.fault), columns)
        return
