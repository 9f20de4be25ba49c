"""Roster files: every driver's repeating weeks, or the rotas that they follow from."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fairrota.v1 import roster_pb2
from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.roster_pb2 import DriverKind, DriverRoster, Roster, RosterWeek
from fairrota_client.errors import BadInput
from fairrota_client.inputs.rosters.cells import read_cell, roster_speller
from fairrota_client.inputs.rosters.rotas import find_rotas, line_column
from fairrota_client.inputs.rosters.weeks import (
    DAY_COLUMNS,
    DRIVERS_PER_WEEK,
    SUBCYCLE,
    WEEK,
    common_value,
    first_day,
    from_monday,
    in_week_order,
    read_week_grids,
)
from fairrota_client.notices import notice, suggest
from fairrota_client.tables.columns import Choices, choose, column
from fairrota_client.tables.days import DAYS
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.grid import Grid
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.output import csv_text
from fairrota_client.tables.table import Row, Table, find_headers, find_table, table_under, whole_number
from fairrota_client.tables.vocabulary import folded

COLUMNS = (
    column("driver", required=False, verbatim=True),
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
    """Read a roster or its rotas. `columns` gives the heading of any column.

    With `duties`, an id whose case or leading zeros a spreadsheet changed is spelt as in the table.
    """
    return roster_from_grids(read_week_grids(path), str(path), duties, columns)


def roster_from_grids(
    grids: list[Grid], source: str, duties: Iterable[Duty], choices: Choices | None
) -> Roster:
    columns = choose(COLUMNS, choices)
    headers = [header for header in find_headers(grids, source, columns) if not header.missing]
    if len(headers) > 1 and not any({"driver", "week"} <= header.places.keys() for header in headers):
        tables = [table_under(header, source, columns, is_one_of_many=True) for header in headers]
    else:
        tables = [find_table(grids, source, columns)]
    for table in tables:
        _check_columns(table, choices or {})
    cells = Counter(row[day] for table in tables for row in table if not row.caption for day in DAYS)
    spell = roster_speller(source, duties, cells)

    def weeks(rows: Sequence[Row], first: int) -> list[list[str]]:
        return from_monday([[read_cell(row, day, row[day], spell) for day in DAYS] for row in rows], first)

    drivers, rotas = [], []
    for table in tables:
        first = first_day(table)
        if name := line_column(table):
            rotas += [(rows, weeks(rows, first)) for rows in find_rotas(table, name)]
        else:
            drivers += [_driver(rows, weeks(rows, first)) for rows in _by_driver(table)]
    roster = Roster(drivers=[*drivers, *_rota_drivers(source, rotas)])
    if not roster.drivers:
        raise BadInput(f"{source}: has no rows below its header")
    return roster


def _check_columns(table: Table, choices: Choices) -> None:
    found = ", ".join(table.layout)
    if table.columns >= {"drivers_per_week", "subcycle"} and "driver" not in table.columns:
        raise BadInput(
            f"{table.source}: is a rotation, and a roster is needed here: no column driver among {found}"
        )
    if table.columns.isdisjoint({"driver", "line", "week"}):
        advice = "give --column line=HEADING for the lines of a rota, or --column driver=HEADING"
        raise BadInput(f"{table.source}: no column driver or line among {found}; {advice}")
    if table.columns >= {"line", "week"} and table.columns.isdisjoint({"driver", "rota"}):
        heading = table.headings["line"][0]
        advice = f'give --column "rota={heading}" or --column "driver={heading}"'
        if len({row["line"] for row in table}) < len(table.rows):
            raise BadInput(
                f"{table.source}: its lines have several weeks, so each is a rota or a driver; {advice}"
            )
    for name in sorted(choices.keys() - table.columns):
        if any(choices[name]):
            notice(f"{table.source}: has no column for --column {name}; its headings are {found}.")


def _by_driver(table: Table) -> Iterator[list[Row]]:
    rows_of: dict[str, list[Row]] = defaultdict(list)
    for row in table:
        rows_of[row.parse("driver", str)].append(row)
    if "week" not in table.columns:
        for row in table:
            if _KINDS.get(fold(row["kind"])) == roster_pb2.DRIVER_KIND_ROTATING:
                raise row.error("week", "is missing, and a rotating driver's weeks need numbers")
        for first, *rest in rows_of.values():
            if rest:
                cause = f"{first['driver']!r} is also in row {first.number}; number the rows in a column week"
                raise rest[0].error("driver", cause)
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


def _rota_drivers(source: str, rotas: Sequence[tuple[list[Row], list[list[str]]]]) -> Iterator[DriverRoster]:
    """Start one driver on each line. Those whom the file does not name are numbered through all rotas."""
    if rotas:
        sizes = ", ".join(str(len(rows)) for rows, _ in rotas)
        count = "one rota" if len(rotas) == 1 else f"{len(rotas)} rotas"
        notice(
            f"{source} was read as {count} of {sizes} lines, with a driver starting on each line and "
            "moving down a line a week. If each keeps one line, give its heading as --column driver=HEADING."
        )
    named = {row["driver"] for rows, _ in rotas for row in rows}
    number = 0
    for position, (rows, lines) in enumerate(rotas, 1):
        weeks = [RosterWeek(days=days) for days in lines]
        for start, row in enumerate(rows):
            number += 1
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
