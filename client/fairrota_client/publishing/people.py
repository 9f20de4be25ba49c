"""The drivers file: who works which of a roster's drivers."""

import re
from collections.abc import Callable, Collection, Iterable

from fairrota_client.errors import BadInput
from fairrota_client.files.columns import Choices, choose, column
from fairrota_client.files.table import Column, Row, read_table
from fairrota_client.files.text import StrPath, notice
from fairrota_client.files.vocabulary import words
from fairrota_client.publishing.publication import Person

NAME = column("name", required=False, verbatim=True)
EMPLOYEE_ID = column("employee_id", required=False)
DRIVER_COLUMNS = (Column("driver", words("headings.driver_number")), NAME, EMPLOYEE_ID)


def read_people(path: StrPath, drivers: Collection[str], columns: Choices | None = None) -> dict[str, Person]:
    """Who works each of the roster's drivers. The awards file is such a file."""
    table = read_table(path, choose(DRIVER_COLUMNS, columns))
    if table.columns == {"driver"}:
        raise BadInput(f"{table.source}: needs a column name or employee_id beside driver")
    spell = speller(drivers, "driver in the roster")
    rows = [row for row in table if row["driver"]]
    require_distinct(rows, "driver", [row.parse("driver", spell) for row in rows])
    people = {spell(row["driver"]): Person(row["name"], row["employee_id"]) for row in rows}
    unnamed = [driver for driver in drivers if not people.get(driver, Person()).employee_id]
    with_id = [row for row in rows if row["employee_id"]]
    require_distinct(with_id, "employee_id", [row["employee_id"] for row in with_id])
    for row in with_id if unnamed else ():
        if row["employee_id"] in unnamed:
            raise row.error("employee_id", f"would also stand for driver {row['employee_id']}, who has no id")
    if left_out := len(table.rows) - len(rows):
        notice(f"{table.source}: {left_out} of the rows name no driver, and so get no work.")
    if missing := len(drivers) - len(people):
        notice(f"{table.source}: nobody is named for {missing} of the roster's drivers.")
    return people


def require_distinct(rows: Iterable[Row], name: str, values: Iterable[object]) -> None:
    first: dict[object, Row] = {}
    for row, value in zip(rows, values, strict=True):
        if first.setdefault(value, row) is not row:
            raise row.error(name, f"{row[name]!r} is also in row {first[value].number}")


def speller(names: Collection[str], what: str) -> Callable[[str], str]:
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
