"""Which rows of a table of dates are holidays, and on which dates they fall."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, Column, choose, column, declare
from fairrota_client.tables.dates import date_parser, looks_like_date, may_be_date
from fairrota_client.tables.days import is_day_type, is_holiday_word, parse_days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.table import (
    Row,
    check_choices,
    find_headers,
    find_table,
    has_columns,
    table_under,
)
from fairrota_client.tables.vocabulary import is_nothing, truth, words

DatedRows = list[tuple[date, Row]]


HOLIDAY_COLUMNS = declare(
    "holidays",
    column("date", holds=may_be_date),
    column("last_date", required=False, holds=may_be_date),
    column("name", "holiday_name", required=False),
    column("day_type", "runs_as", required=False),
    column("is_holiday", required=False),
    column("is_workday", required=False),
    Column("exception_type", required=False),
)
_IS_HOLIDAY = next(each for each in HOLIDAY_COLUMNS if each.name == "is_holiday")
_LONGEST_RANGE = 366
# So many dates close together may be a calendar, are likely to be one, and can be nothing else.
_WEEK, _MONTH, _SEASON = 7, 28, 93
_RANGE = re.compile(rf"\s(?:-|{'|'.join(words('days.to'))})\s|[–—]|\.\.", re.IGNORECASE)


def dated_rows(grids: list[Grid], source: str, choices: Choices | None) -> DatedRows:
    """Give each row of a table once for each of its dates. A workbook may have a sheet for each year."""
    columns = choose(HOLIDAY_COLUMNS, choices)
    if not has_columns(grids, columns) and not choices and (bare := list(_headerless_rows(grids, source))):
        return _on_each_date(bare, date_parser(_date_texts(bare)))
    headers = [header for header in find_headers(grids, source, columns) if not header.missing]
    if len(headers) > 1 and all(re.fullmatch(r"\D*\d{4}\D*", header.grid.sheet) for header in headers):
        tables = [table_under(header, source, columns, is_one_of_many=True) for header in headers]
    else:
        tables = [find_table(grids, source, columns, allow_empty=True)]
    check_choices(tables)
    tables[0].notice_unread()
    rows = [row for table in tables for row in table]
    return _on_each_date(rows, tables[0].date_parser("date", "last_date", texts=_date_texts(rows)))


def _date_texts(rows: Sequence[Row]) -> list[str]:
    return [text for row in rows for text in _range_texts(row)]


def _on_each_date(rows: Sequence[Row], parse: Callable[[str], date]) -> DatedRows:
    dated = []
    for row in rows:
        first, last = (row.parse("date", parse, text) for text in _range_texts(row))
        if last < first:
            raise row.error("date", f"{first} to {last} runs backwards; correct one of them")
        if (last - first).days >= _LONGEST_RANGE:
            raise row.error("date", f"{first} to {last} is over a year; correct one of them")
        dated += [(first + timedelta(step), row) for step in range((last - first).days + 1)]
    return dated


def _range_texts(row: Row) -> tuple[str, str]:
    """Give a row's first and last date as written: in two columns, as a range in one, or as one date."""
    parts = [part.strip() for part in _RANGE.split(row["date"], maxsplit=1)]
    return parts[0], row["last_date"] or parts[-1]


def only_holidays(dated: DatedRows, source: str) -> DatedRows:
    """Keep the holidays of a whole calendar, which marks them by a flag, a name or another day type."""
    rows = [row for _, row in dated]
    for name in ("is_holiday", "name", "is_workday"):
        if rows and name in rows[0].cells and (name != "name" or _are_flags([row[name] for row in rows])):
            kept = [(day, row) for day, row in dated if _is_flagged(day, row, name)]
            notice(f"{source}: {len(kept)} of its {len(dated)} dates are marked as holidays.")
            return [(day, replace(row, cells={**row.cells, name: ""})) for day, row in kept]
    days = {day for day, _ in dated}
    if len({row.number for row in rows}) < _WEEK or 2 * len(days) < (max(days) - min(days)).days:
        return dated
    kept = [(day, row) for day, row in dated if _is_named(row) or _runs_otherwise(day, row)]
    if len(days) >= _MONTH and 0 < 2 * len(kept) < len(dated):
        notice(
            f"{source} is a whole calendar: its holidays are the {len(kept)} dates "
            "that have a name or another day's duties."
        )
        return kept
    doubt = f"{source}: nearly every date from {min(days)} to {max(days)} is listed"
    flags = [
        heading for heading in rows[0].others if _are_flags([row.others.get(heading, "") for row in rows])
    ]
    if flags or (
        len(days) >= _SEASON and not all(_runs_otherwise(*each) or each[0].weekday() > 4 for each in dated)
    ):
        advice = "List the holidays alone"
        if flags:
            advice += f", or say which column marks them, as in {_IS_HOLIDAY.flag(flags[0])}"
        raise BadInput(f"{doubt}, and all would be holidays. {advice}")
    notice(f"{doubt}, and each is taken to be a holiday.")
    return dated


def _flag(text: str) -> bool | None:
    """Read a flag. A column may also say `holiday` against `weekday`, `saturday` and `sunday`."""
    if is_holiday_word(text):
        return True
    return False if truth(text) is None and is_day_type(text) else truth(text)


def _are_flags(cells: Sequence[str]) -> bool:
    flags = set(map(_flag, cells))
    says_yes_or_no = any(truth(cell) is not None for cell in cells if cell)
    return None not in flags and (says_yes_or_no or (flags == {True, False} and all(cells)))


def _is_flagged(day: date, row: Row, name: str) -> bool:
    flag = _flag(row[name])
    if flag is None and name == "is_holiday":
        return not is_nothing(row[name])  # such as the holiday's name
    if flag is None or (name == "is_workday" and truth(row[name]) is None):
        raise row.error(name, f"{row[name]!r} is neither yes nor no; write one of those")
    return not flag and day.weekday() < 5 if name == "is_workday" else flag


def _is_named(row: Row) -> bool:
    return bool(row["name"]) and not is_day_type(row["name"])


def _runs_otherwise(day: date, row: Row) -> bool:
    text = row["day_type"]
    return bool(fold(text)) and not (is_day_type(text) and day.weekday() in parse_days(text))


def _headerless_rows(grids: list[Grid], source: str) -> Iterator[Row]:
    """Give the rows from the first that begins with a date, judging each further cell by its form."""
    grid = max(
        grids,
        key=lambda each: sum(looks_like_date(cell) for row in each.rows[:100] for cell in row),
        default=None,
    )
    if grid is None or grid.fault or (len(grids) > 1 and grid.sheet):
        return
    started = False
    for number, raw in enumerate(grid.rows, start=1):
        first, *rest = list(filter(None, raw)) or ["#"]
        started = (
            started or (first[0].isdigit() and not re.match(r"\d{4} \D", first)) or looks_like_date(first)
        )
        if started and not first.startswith("#"):
            cells = {"date": first, "name": ""}
            for cell in rest:
                name = "last_date" if looks_like_date(cell) else "day_type" if is_day_type(cell) else "name"
                cells[name] = cells.get(name) or cell
            yield Row(source, number, cells, {})
