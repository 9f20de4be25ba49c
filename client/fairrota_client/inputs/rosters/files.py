"""Roster files: every driver's repeating weeks, or the rotas that they follow from."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

from fairrota.v1 import roster_pb2
from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.roster_pb2 import DriverKind, DriverRoster, Roster, RosterWeek
from fairrota_client.duties.columns import TIME_RANGE
from fairrota_client.errors import BadInput
from fairrota_client.inputs.rosters.cells import read_cell, roster_speller
from fairrota_client.inputs.rosters.dated import (
    ABSENT,
    RosterDay,
    find_date_blocks,
    listed_days,
    lists_dates,
    roster_days,
)
from fairrota_client.inputs.rosters.fortnights import day_texts, week_columns, with_later_weeks
from fairrota_client.inputs.rosters.rotas import find_rotas, is_heading, line_column
from fairrota_client.inputs.rosters.weeks import (
    DAY_COLUMNS,
    DRIVER,
    DRIVERS_PER_WEEK,
    SUBCYCLE,
    WEEK,
    common_value,
    first_day,
    from_monday,
    in_week_order,
    weekday_places,
    with_plain_days,
)
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, Column, choose, column, declare
from fairrota_client.tables.days import DAYS, OFF, RESERVE
from fairrota_client.tables.folding import fold, suggest
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.formats.sheets import read_grids
from fairrota_client.tables.formats.text import MOST_BYTES, StrPath
from fairrota_client.tables.layout.rows import notice_skipped
from fairrota_client.tables.output import csv_text
from fairrota_client.tables.table import (
    Row,
    Table,
    check_choices,
    find_headers,
    find_table,
    table_under,
    whole_number,
)
from fairrota_client.tables.times import is_clock
from fairrota_client.tables.vocabulary import folded

ROSTER_COLUMNS = declare(
    "roster",
    replace(DRIVER, required=False),
    column("kind", required=False),
    *(replace(each, required=False) for each in (SUBCYCLE, WEEK, DRIVERS_PER_WEEK)),
    column("line", required=False),
    column("rota", required=False),
    *DAY_COLUMNS,
)
_KINDS = {
    word: DriverKind.Value(f"DRIVER_KIND_{kind.upper()}")
    for kind in ("fixed", "relief", "rotating")
    for word in folded(f"cells.{kind}")
}


def read_roster(path: StrPath, duties: Iterable[Duty] = (), *, columns: Choices | None = None) -> Roster:
    """Read a roster, its rotas, or its dates. `columns` gives the heading of any column.

    With `duties`, an id whose case or leading zeros a spreadsheet changed is spelt as in the table.
    """
    return roster_from_grids(read_grids(path, MOST_BYTES), str(path), duties, columns)


def roster_from_grids(
    grids: list[Grid], source: str, duties: Iterable[Duty], choices: Choices | None
) -> Roster:
    blocks = find_date_blocks(grids, source)
    # One week of headings, such as `Mon 4 Jan` to `Sun 10 Jan`, may as well stand over a rota.
    is_one_week = (
        len({block.dates[0] for block in blocks}) == 1 and len(weekday_places(blocks[0].written)) == 7
    )
    if blocks and not is_one_week:
        return _whole_weeks(roster_days(blocks, source, duties, choices), source)
    if lists_dates(grids, choices):
        return _whole_weeks(listed_days(grids, source, duties, choices), source)
    tables = _week_tables(list(map(with_plain_days, grids)), source, choose(ROSTER_COLUMNS, choices))
    filled = (row for table in tables for row in table if not row.caption and _has_days(row))
    spell = roster_speller(source, duties, Counter(text for row in filled for text in day_texts(row)))

    def weeks(rows: Sequence[Row], first: int) -> list[list[str]]:
        drawn = ((row, days) for row in rows for days in week_columns(row))
        cells = [[read_cell(row, day, row[day], spell) for day in days] for row, days in drawn]
        return from_monday(cells, first)

    drivers, rotas, fixed = [], [], ""
    for table in tables:
        first = first_day(table)
        unused = _unused_rows(table, are_days_off=_reads_empty_cells(spell))
        if name := line_column(table):
            fixed = _flag_for_fixed_lines(table, name)
            used = ([row for row in rows if row.number not in unused] for rows in find_rotas(table, name))
            rotas += [(rows, weeks(rows, first)) for rows in used if rows]
        else:
            table = replace(table, rows=tuple(row for row in table if row.number not in unused))
            drivers += [_driver(rows, weeks(rows, first)) for rows in _by_driver(table)]
    roster = Roster(drivers=[*drivers, *_rota_drivers(source, fixed, rotas)])
    if not roster.drivers:
        raise BadInput(f"{source}: has no rows below its header; add them, or give another file")
    return roster


def _week_tables(grids: list[Grid], source: str, columns: Sequence[Column]) -> list[Table]:
    """Give the one table of drivers' own weeks, or the rotas of every sheet."""
    headers = [header for header in find_headers(grids, source, columns) if not header.missing]
    if len(headers) > 1 and not any({"driver", "week"} <= header.places.keys() for header in headers):
        tables = [
            table_under(
                each, source, columns, is_one_of_many=True, keeps_captions=True, widen=with_later_weeks
            )
            for each in headers
        ]
    else:
        tables = [find_table(grids, source, columns, keeps_captions=True, widen=with_later_weeks)]
    for table in tables:
        _check_columns(table)
    check_choices(tables)
    return list(map(_without_annotations, tables))


def _without_annotations(table: Table) -> Table:
    """Drop the pages' titles, and the rows below a line that only give its duties' times or hours."""
    rows = [row for row in table if not row.is_page_title]
    skipped = {}
    for row in rows[1:]:
        times = [text for text in day_texts(row) if TIME_RANGE.fullmatch(text) or is_clock(text)]
        has_words_only = not any(re.search(r"\d", text) for text in day_texts(row) if text not in times)
        if times and has_words_only and not (row["driver"] or row["line"] or row["week"]):
            skipped[row.number] = times[0]
    notice_skipped(table.source, skipped, "the times of the line above")
    return replace(table, rows=tuple(row for row in rows if row.number not in skipped))


def _flag_for_fixed_lines(table: Table, numbered_by: str) -> str:
    """Give the option with which a rota's rows are read as drivers who each keep one line."""
    if "driver" in table.columns:
        return table.declared[numbered_by].flag("")
    return table.declared["driver"].flag(table.headings[numbered_by][0])


def _has_days(row: Row) -> bool:
    return any(day_texts(row))


def _reads_empty_cells(spell: Callable[[str], str]) -> bool:
    with suppress(ValueError):
        return spell("") == OFF
    return False


def _unused_rows(table: Table, *, are_days_off: bool) -> set[int]:
    """Give the numbers of the lines with no day filled in, with a notice.

    A driver's odd empty week stays, and so does every line of a file whose empty cells `are_days_off`.
    """
    at_work = {row["driver"] for row in table if row["driver"] and _has_days(row)}
    unused = [row for row in table if not _has_days(row) and row["driver"] not in at_work]
    numbered = {
        row.number: row["driver"] or row["line"] or row["week"] for row in unused if not is_heading(row)
    }
    if are_days_off:
        if numbered:
            notice(
                f"{table.source}: a line with no day filled in, as in row {min(numbered)}, is a week off. "
                "If it is not in use, delete it and renumber the lines."
            )
        return set()
    notice_skipped(table.source, numbered, "an unused line")
    return {row.number for row in unused}


def _whole_weeks(days: Sequence[RosterDay], source: str) -> Roster:
    """Make repeating weeks of a dated roster. Dates that do not make up whole weeks are left out."""
    first, last = min(day.date for day in days), max(day.date for day in days)
    length = (last - first).days + 1
    if length % 7:
        first += timedelta(-first.weekday() % 7)
        length = ((last - first).days + 1) // 7 * 7
    if length <= 0:
        raise BadInput(
            f"{source}: has no whole week from Monday to Sunday; add columns or rows for the dates lacking"
        )
    dates = [first + timedelta(step) for step in range(length)]
    work: dict[str, dict[date, str]] = defaultdict(dict)
    for day in days:
        work[day.driver][day.date] = RESERVE if day.work == ABSENT else day.work
    roster = Roster()
    for driver, own in work.items():
        if lacking := [day for day in dates if day not in own]:
            raise BadInput(
                f"{source}: driver {driver} has no row for {lacking[0]}; add one, or delete the driver's"
            )
        # The days before the first Monday close the cycle.
        cycle = [own[day] for day in dates]
        monday = -first.weekday() % 7
        cycle = cycle[monday:] + cycle[:monday]
        roster.drivers.add(
            driver=driver, weeks=[RosterWeek(days=cycle[n : n + 7]) for n in range(0, length, 7)]
        )
    absences = " An absence counts as a day in reserve." if any(day.work == ABSENT for day in days) else ""
    notice(
        f"{source}: its dates from {dates[0]} to {dates[-1]} are taken as weeks that then repeat.{absences}"
    )
    return roster


def _check_columns(table: Table) -> None:
    found = ", ".join(table.all_headings)
    if table.columns >= {"drivers_per_week", "subcycle"} and "driver" not in table.columns:
        raise BadInput(
            f"{table.source}: is a rotation, and a roster is needed here: no column driver among {found}. "
            "Give the roster.csv that `lists` makes of it"
        )
    driver, line, rota = (table.declared[name] for name in ("driver", "line", "rota"))
    if table.columns.isdisjoint({"driver", "line", "week"}):
        advice = "add a column headed line for the lines of a rota, or one headed driver"
        if table.unread:
            guess = table.unread[0]
            advice = f"give {line.flag(guess)} for the lines of a rota, or {driver.flag(guess)}"
        raise BadInput(f"{table.source}: no column driver or line among {found}; {advice}")
    if table.columns >= {"line", "week"} and table.columns.isdisjoint({"driver", "rota"}):
        heading = table.headings["line"][0]
        if len({row["line"] for row in table}) < len(table.rows):
            cause = "its lines have several weeks, so each is a rota or a driver"
            raise BadInput(f"{table.source}: {cause}; give {rota.flag(heading)} or {driver.flag(heading)}")


def _by_driver(table: Table) -> Iterator[list[Row]]:
    rows_of: dict[str, list[Row]] = defaultdict(list)
    for row in table:
        rows_of[row.parse("driver", str)].append(row)
    if "week" not in table.columns:
        for row in table:
            if _KINDS.get(fold(row["kind"])) == roster_pb2.DRIVER_KIND_ROTATING:
                raise row.error(
                    "week", "is missing, and a rotating driver's weeks need numbers; add a column week"
                )
        for first, *rest in rows_of.values():
            if rest:
                cause = f"{first['driver']!r} is also in row {first.number}; number the rows in a column week"
                raise rest[0].error("driver", cause)
        if all(len(week_columns(row)) == 1 for row in table):
            notice(f"{table.source} has no week column, so each driver works the same week again and again.")
    for driver, rows in rows_of.items():
        yield in_week_order(rows, f"driver {driver}") if "week" in table.columns else rows


def _driver(rows: Sequence[Row], weeks: list[list[str]]) -> DriverRoster:
    return DriverRoster(
        driver=rows[0]["driver"],
        kind=common_value(rows, "kind", _parse_kind, roster_pb2.DRIVER_KIND_UNSPECIFIED),
        subcycle=common_value(rows, "subcycle", whole_number, 0),
        weeks=[RosterWeek(days=days) for days in weeks],
    )


def _rota_drivers(
    source: str, fixed: str, rotas: Sequence[tuple[list[Row], list[list[str]]]]
) -> Iterator[DriverRoster]:
    """Start one driver on each line. Those whom the file does not name are numbered through all rotas."""
    if rotas:
        sizes = ", ".join(str(len(rows)) for rows, _ in rotas)
        count = "one rota" if len(rotas) == 1 else f"{len(rotas)} rotas"
        pace = "a week" if all(len(rows) == len(weeks) for rows, weeks in rotas) else "at the end of each"
        notice(
            f"{source} was read as {count} of {sizes} lines, with a driver starting on each line and "
            f"moving down a line {pace}. If each keeps one line, give {fixed}"
        )
    named = {row["driver"] for rows, _ in rotas for row in rows}
    number = 0
    for position, (rows, lines) in enumerate(rotas, 1):
        weeks = [RosterWeek(days=days) for days in lines]
        for line, row in enumerate(rows):
            number += 1
            start = line * len(week_columns(row))
            yield DriverRoster(
                driver=row["driver"] or (f"line {number}" if str(number) in named else str(number)),
                kind=roster_pb2.DRIVER_KIND_ROTATING,
                subcycle=position if len(rotas) > 1 else 0,
                weeks=weeks[start:] + weeks[:start],
            )


def _parse_kind(text: str) -> DriverKind.ValueType:
    if fold(text) not in _KINDS:
        raise ValueError(
            f"{text!r} is not a kind of driver; {suggest(text, ('fixed', 'relief', 'rotating'))}"
        )
    return _KINDS[fold(text)]


def kind_name(kind: DriverKind.ValueType) -> str:
    return DriverKind.Name(kind).removeprefix("DRIVER_KIND_").lower() if kind else ""


def roster_csv(roster: Roster) -> str:
    rows = (
        [driver.driver, kind_name(driver.kind), driver.subcycle or "", number, *week.days]
        for driver in roster.drivers
        for number, week in enumerate(driver.weeks, 1)
    )
    return csv_text(("driver", "kind", "subcycle", "week", *DAYS), rows)
