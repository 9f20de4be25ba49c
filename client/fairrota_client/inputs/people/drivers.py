"""The drivers file: who works which driver's roster."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace

from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.person import EMPLOYEE_ID, NAME, Person
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, Column, declare
from fairrota_client.tables.folding import speller
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.layout.rows import require_distinct
from fairrota_client.tables.table import read_table
from fairrota_client.tables.vocabulary import words

# A word that also heads an employee's id is that column's.
_DRIVER_WORDS = tuple(word for word in words("headings.driver") if EMPLOYEE_ID.rank(word) is None)
DRIVER_NUMBER = Column(
    "driver", words("headings.driver_number"), fallbacks=(*words("headings.bidder"), *_DRIVER_WORDS)
)
DRIVER_COLUMNS = declare("drivers", DRIVER_NUMBER, NAME, EMPLOYEE_ID)
# Any of these may say whom a row is about.
WHO_COLUMNS = (
    replace(DRIVER_NUMBER, required=False),
    EMPLOYEE_ID,
    NAME,
)


def read_people(path: StrPath, drivers: Collection[str], columns: Choices | None = None) -> dict[str, Person]:
    """Read who works each of the roster's drivers. The awards file is such a file."""
    table = read_table(path, DRIVER_COLUMNS, columns)
    if table.columns == {"driver"}:
        advice = f"give {table.declared['name'].flag(table.unread[0])}" if table.unread else "add one"
        raise BadInput(f"{table.source}: needs a column name or employee_id beside driver; {advice}")
    spell = speller(drivers, "driver in the roster")
    rows = [row for row in table if row["driver"]]
    require_distinct(rows, "driver", [row.parse("driver", spell) for row in rows])
    people = {spell(row["driver"]): Person(row["name"], row["employee_id"]) for row in rows}
    unnamed = [driver for driver in drivers if not people.get(driver, Person()).employee_id]
    with_id = [row for row in rows if row["employee_id"]]
    require_distinct(with_id, "employee_id", [row["employee_id"] for row in with_id])
    for row in with_id if unnamed else ():
        if row["employee_id"] in unnamed:
            raise row.error(
                "employee_id",
                f"would also stand for driver {row['employee_id']}, who has no id; give that driver one",
            )
    if left_out := len(table.rows) - len(rows):
        notice(f"{table.source}: {left_out} of the rows name no driver, and so get no work.")
    if missing := len(drivers) - len(people):
        notice(f"{table.source}: nobody is named for {missing} of the roster's drivers.")
    return people


def driver_finder(
    drivers: Collection[str], people: Mapping[str, Person], heading: str = "driver"
) -> Callable[[str], str]:
    """Make a parser that gives the roster's driver whom a cell under one of WHO_COLUMNS means.

    An employee id may look like another driver's number, so the roster's own names count only under `driver`,
    or where nobody has what the heading asks for.
    """
    fields = ("employee_id", "name") if heading == "driver" else (heading,)
    known: dict[str, set[str]] = {}
    for driver, person in people.items():
        for text in filter(None, (getattr(person, field) for field in fields)):
            known.setdefault(text, set()).add(driver)
    spell_person = speller(known, f"{heading.replace('_', ' ')} that the roster or --drivers has")
    spell_driver = speller(drivers, "driver in the roster")

    def find(text: str) -> str:
        if not known:
            return spell_driver(text)
        if heading == "driver":
            with suppress(ValueError):
                return spell_driver(text)
        first, *others = sorted(known[spell_person(text)])
        if others:
            raise ValueError(f"{text!r} could be driver {first} or {others[0]}; write the one that is meant")
        return first

    return find
