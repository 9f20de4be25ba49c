"""Roster files: every driver's repeating weeks."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache

from fairrota.v1 import roster_pb2
from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.roster_pb2 import DriverKind, DriverRoster, Roster, RosterWeek
from fairrota_client.files.days import DAY_COLUMNS, DAYS, OFF, OFF_WORDS, RESERVE
from fairrota_client.files.output import csv_text
from fairrota_client.files.table import Column, Row, Table, read_table, whole_number
from fairrota_client.files.text import StrPath, fold, suggest
from fairrota_client.files.weeks import SUBCYCLE_NAMES, WEEK, common_value, day_cells, in_week_order

COLUMNS = (
    Column(
        "driver", ("driver id", "driver no", "employee", "employee id", "operator", "conductor", "empleado")
    ),
    Column("kind", ("type", "driver kind", "driver type", "tipo", "clase"), required=False),
    Column("subcycle", SUBCYCLE_NAMES, required=False),
    WEEK,
    *DAY_COLUMNS,
)
_KINDS = {
    word: kind
    for kind, words in {
        roster_pb2.DRIVER_KIND_FIXED: ("fixed", "fijo", "fija"),
        roster_pb2.DRIVER_KIND_RELIEF: ("relief", "suplente", "suplencias", "correturnos"),
        roster_pb2.DRIVER_KIND_ROTATING: ("rotating", "rotativo", "rotativa", "rotatorio"),
    }.items()
    for word in words
}


def read_roster(path: StrPath, duties: Iterable[Duty] = ()) -> Roster:
    """With `duties`, an id whose case or leading zeros a spreadsheet changed is spelt as in the table."""
    return roster_from_table(read_table(path, COLUMNS), duties)


def roster_from_table(table: Table, duties: Iterable[Duty]) -> Roster:
    rows_of: dict[str, list[Row]] = defaultdict(list)
    for row in table:
        rows_of[row.parse("driver", str)].append(row)
    cell_of = duty_speller(duties)
    return Roster(
        drivers=(
            DriverRoster(
                driver=driver,
                kind=common_value(rows, "kind", _parse_kind, roster_pb2.DRIVER_KIND_UNSPECIFIED),
                subcycle=common_value(rows, "subcycle", whole_number, 0),
                weeks=[
                    RosterWeek(days=day_cells(row, cell_of))
                    for row in in_week_order(rows, f"driver {driver}")
                ],
            )
            for driver, rows in rows_of.items()
        )
    )


def _parse_kind(text: str) -> DriverKind.ValueType:
    if fold(text) not in _KINDS:
        raise ValueError(
            f"{text!r} is not a kind of driver; {suggest(text, ('fixed', 'relief', 'rotating'))}"
        )
    return _KINDS[fold(text)]


def duty_speller(duties: Iterable[Duty]) -> Callable[[str], str]:
    """Gives the id, `off` or `reserve` that a cell means. An unknown id stays, for evaluation to report."""
    ids = {duty.id for duty in duties}
    alike = defaultdict(list)
    for name in ids:
        alike[name.casefold().lstrip("0")].append(name)

    @cache
    def spell(cell: str) -> str:
        if cell in ids:
            return cell
        if len(meant := alike.get(cell.casefold().removesuffix(".0").lstrip("0"), [])) == 1:
            return meant[0]
        if fold(cell) in OFF_WORDS:
            return OFF
        return RESERVE if fold(cell) in (RESERVE, "reserva") else cell

    return spell


def kind_name(kind: DriverKind.ValueType) -> str:
    return DriverKind.Name(kind).removeprefix("DRIVER_KIND_").lower() if kind else ""


def roster_csv(roster: Roster) -> str:
    rows = (
        [driver.driver, kind_name(driver.kind), driver.subcycle or "", number, *week.days]
        for driver in roster.drivers
        for number, week in enumerate(driver.weeks, 1)
    )
    return csv_text(("driver", "kind", "subcycle", "week", *DAYS), rows)
