"""Rotas as planners draw them: a line for each week, which its drivers work one after another."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fairrota_client.errors import BadInput
from fairrota_client.inputs.rosters.fortnights import day_texts
from fairrota_client.notices import notice
from fairrota_client.tables.layout.pages import title_text
from fairrota_client.tables.table import Row, Table, whole_number

MOST_LINES = 1000

_NUMBER = re.compile(r"\d+([.,]\d+)?([eE]\+\d+)?")


def line_column(table: Table) -> str:
    """Name the column that numbers a rota's lines, or give "" for a table of drivers' own weeks."""
    if "driver" not in table.columns:
        return next((name for name in ("line", "week") if name in table.columns), "")
    drivers = [row["driver"] for row in table if row["driver"] and not row.caption]
    is_driver_a_line = len(set(drivers)) == len(drivers)
    if "week" in table.columns:
        return "week" if is_driver_a_line and len({row["week"] for row in table if row["week"]}) > 1 else ""
    return "line" if is_driver_a_line and "line" in table.columns else ""


def find_rotas(table: Table, column: str) -> Iterator[list[Row]]:
    """Give each rota's lines in order. A caption, a new name under `rota` or another line 1 begins one."""
    groups: dict[tuple[int, str], list[Row]] = defaultdict(list)
    section, name, caption = 0, "", ""
    for row in table:
        if is_heading(row):
            # A caption that says the same again heads the rota's next page.
            if title_text([row.caption]) != caption:
                section, caption = section + 1, title_text([row.caption])
            continue
        name = (row["rota"] or row["subcycle"]).casefold() or name
        groups[section, name].append(row)
    for rows in groups.values():
        if len(rows) > MOST_LINES:
            raise BadInput(f"{table.source}: a rota has over {MOST_LINES} lines; name each in a column rota")
        yield from _in_line_order(rows, column)


def is_heading(row: Row) -> bool:
    """Tell whether a row is a caption, and neither a line's bare number nor a lone day of work."""
    is_lone_day = sum(map(bool, day_texts(row))) == 1 and " " not in row.caption
    is_bare_number = bool(_NUMBER.fullmatch(row.caption)) and not row["rota"]
    return bool(row.caption) and not is_bare_number and not is_lone_day


def _in_line_order(rows: Sequence[Row], column: str) -> Iterator[list[Row]]:
    """Sort numbered lines, and begin another rota wherever the numbers start again."""
    is_numbered = any(row.parse(column, str).isdecimal() for row in rows)
    if not is_numbered and not rows[0][column].endswith((".0", ",0")):
        yield list(rows)
        return
    numbers = [row.parse(column, whole_number) for row in rows]
    starts = [0]
    if numbers[0] == min(numbers):
        starts = [index for index, number in enumerate(numbers) if number == numbers[0]]
    for start, stop in pairwise([*starts, len(rows)]):
        lines = sorted(zip(numbers[start:stop], rows[start:stop], strict=True), key=lambda line: line[0])
        _check_numbers(lines, column)
        yield [row for _, row in lines]


def _check_numbers(lines: Sequence[tuple[int, Row]], column: str) -> None:
    """Give notice of a few numbers that no line has. Refuse a repeat, a long leap or a lacking week."""
    doubts = []
    for (before, earlier), (number, row) in pairwise(lines):
        if number == before:
            raise row.error(
                column, f"there is already a line {number}, in row {earlier.number}; renumber one"
            )
        if number > before + 1:
            cause = f"there is a line {number} but no line {before + 1}"
            advice = "if another rota begins here, name each in a column rota"
            if column == "week" or number - before > len(lines):
                raise row.error(column, f"{cause}; renumber the lines or, {advice}")
            doubts.append(row.error(column, f"{cause}, so it follows line {before}; {advice}."))
    if doubts:
        notice(str(doubts[0]))
