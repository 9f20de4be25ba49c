"""The files that name people: who works which roster, and who bids for which lists."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from fairrota_client.errors import BadInput
from fairrota_client.files.sheets import Grid, read_grids
from fairrota_client.files.table import Column, Row, Table, find_table, read_table, whole_number
from fairrota_client.files.text import StrPath, fold, notice
from fairrota_client.publishing.dates import date_parser
from fairrota_client.publishing.publication import Person

_NAMES = ("driver name", "employee name", "full name", "nombre", "nombre completo")
_EMPLOYEE_ID = Column("employee_id", ("employee no", "payroll no", "badge", "matrícula"), required=False)
_DRIVER_COLUMNS = (
    Column("driver", ("driver no", "driver id", "conductor")),
    Column("name", _NAMES, required=False),
    _EMPLOYEE_ID,
)
_BID_COLUMNS = (
    Column("name", (*_NAMES, "driver", "employee", "bidder", "conductor", "empleado")),
    _EMPLOYEE_ID,
    Column("seniority", ("seniority no", "seniority rank", "rank", "antigüedad", "orden"), required=False),
    Column("hired", ("hire date", "date hired", "seniority date", "fecha de ingreso"), required=False),
    Column("choices", ("preferences", "opciones", "preferencias"), required=False),
)
_CHOICE = r"(?:choice|preference|pick|bid|option|opcion|preferencia|eleccion)"
_RANKED = re.compile(rf"{_CHOICE}?(\d+)(?:st|nd|rd|th|a)?{_CHOICE}?")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


@dataclass(frozen=True)
class Bidder:
    person: Person
    choices: tuple[str, ...]


def read_people(path: StrPath, drivers: Collection[str]) -> dict[str, Person]:
    """Who works each of the roster's drivers. The awards file is such a file."""
    table = read_table(path, _DRIVER_COLUMNS)
    if table.columns == {"driver"}:
        raise BadInput(f"{table.source}: needs a column name or employee_id beside driver")
    spell = _speller(drivers, "driver in the roster")
    rows = [row for row in table if row["driver"]]
    _require_distinct(rows, "driver", [row.parse("driver", spell) for row in rows])
    people = {spell(row["driver"]): Person(row["name"], row["employee_id"]) for row in rows}
    unnamed = [driver for driver in drivers if not people.get(driver, Person()).employee_id]
    with_id = [row for row in rows if row["employee_id"]]
    _require_distinct(with_id, "employee_id", [row["employee_id"] for row in with_id])
    for row in with_id if unnamed else ():
        if row["employee_id"] in unnamed:
            raise row.error("employee_id", f"would also stand for driver {row['employee_id']}, who has no id")
    if left_out := len(table.rows) - len(rows):
        notice(f"{table.source}: {left_out} of the rows name no driver, and so get no work.")
    if missing := len(drivers) - len(people):
        notice(f"{table.source}: nobody is named for {missing} of the roster's drivers.")
    return people


def read_bids(path: StrPath, lists: Collection[str]) -> list[Bidder]:
    """Most senior first."""
    grids = read_grids(path)
    table = find_table(grids, str(path), _BID_COLUMNS)
    ranked = _ranked_headings(table, grids)
    if bool(ranked) == ("choices" in table.columns):
        raise BadInput(
            f"{table.source}: needs the columns choice 1, choice 2 and so on, or else one, choices"
        )
    _require_distinct(table.rows, "name", [(row.parse("name", str), row["employee_id"]) for row in table])
    spell = _speller(lists, "list in this plan")
    return [
        Bidder(Person(row["name"], row["employee_id"]), _choices(row, ranked, lists, spell))
        for row in _by_seniority(table)
    ]


def _ranked_headings(table: Table, grids: list[Grid]) -> list[str]:
    ranks = {heading: rank for heading in table.rows[0].others if (rank := _rank(heading))}
    repeated = any(
        [cell.strip() for cell in row].count(heading) > 1
        for grid in grids
        for row in grid.rows[: table.rows[0].number - 1]
        for heading in ranks
    )
    if repeated or len(set(ranks.values())) < len(ranks):
        raise BadInput(f"{table.source}: two columns of choices have the same number")
    if others := [heading for heading in table.rows[0].others if heading not in ranks]:
        notice(f"{table.source}: these columns were not read: {', '.join(others)}.")
    return sorted(ranks, key=ranks.__getitem__)


def _rank(heading: str) -> int:
    text = fold(heading)
    for number, word in enumerate(_ORDINALS, start=1):
        text = text.replace(word, str(number))
    return int(match[1]) if (match := _RANKED.fullmatch(text)) else 0


def _choices(
    row: Row, ranked: list[str], lists: Collection[str], spell: Callable[[str], str]
) -> tuple[str, ...]:
    cells = [(heading, row.others[heading]) for heading in ranked]
    for part in [row["choices"]] if row["choices"] in lists else re.split(r"\s*[;,|\n]\s*", row["choices"]):
        cells += [("choices", name) for name in ([part] if part in lists else part.split())]
    chosen: dict[str, None] = {}
    for heading, text in cells:
        try:
            if text and spell(text) in chosen:
                raise ValueError(f"list {text} is chosen twice")
            chosen |= {spell(text): None} if text else {}
        except ValueError as error:
            raise row.error(heading, str(error)) from None
    return tuple(chosen)


def _by_seniority(table: Table) -> Sequence[Row]:
    column = next((name for name in ("seniority", "hired") if name in table.columns), None)
    if column is None:
        return table.rows
    parser: Callable[[str], int | date] = whole_number
    if column == "hired":
        parser = date_parser(row[column] for row in table)
    places = [row.parse(column, parser) for row in table]
    _require_distinct(table.rows, column, places)
    if column == "seniority" and 1 not in places:
        notice(f"{table.source}: the lowest number was taken to be the most senior, as in a ranking.")
    return [table.rows[index] for _, index in sorted(zip(places, range(len(places)), strict=True))]


def _require_distinct(rows: Iterable[Row], column: str, values: Iterable[object]) -> None:
    first: dict[object, Row] = {}
    for row, value in zip(rows, values, strict=True):
        if first.setdefault(value, row) is not row:
            raise row.error(column, f"{row[column]!r} is also in row {first[value].number}")


def _speller(names: Collection[str], what: str) -> Callable[[str], str]:
    """Gives the name that a cell means, though a spreadsheet changed its case or its zeros."""

    def loose(name: str) -> str:
        return re.sub(r"^0+|[.,]0+$", "", name.casefold())

    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault(loose(name), []).append(name)

    def spell(text: str) -> str:
        meant = alike.get(loose(text), [])
        if text not in meant and len(meant) != 1:
            raise ValueError(f"{text!r} is no {what}")
        return text if text in meant else meant[0]

    return spell
