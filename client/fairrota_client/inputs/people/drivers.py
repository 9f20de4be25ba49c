"""The files that name people: who works which roster, and who bids for which lists."""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.bids import SENIORITY, by_seniority, ranked_headings, row_choices
from fairrota_client.record.publication import Person
from fairrota_client.tables.columns import Choices, choose, column
from fairrota_client.tables.formats.text import StrPath, notice
from fairrota_client.tables.rows import require_distinct
from fairrota_client.tables.table import Column, check_choices, read_table
from fairrota_client.tables.vocabulary import words

_NAME = column("name", required=False, verbatim=True)
_EMPLOYEE_ID = column("employee_id", required=False)
DRIVER_COLUMNS = (Column("driver", words("headings.driver_number")), _NAME, _EMPLOYEE_ID)
# Any of these may say whom a row is about.
WHO_COLUMNS = (
    replace(DRIVER_COLUMNS[0], required=False, fallbacks=words("headings.bidder")),
    _EMPLOYEE_ID,
    _NAME,
)
_BID_COLUMNS = (
    replace(
        _NAME,
        required=True,
        aliases=_NAME.aliases + words("headings.bidder"),
        fallbacks=words("headings.driver"),
    ),
    _EMPLOYEE_ID,
    *(column(name, required=False) for name in (*SENIORITY, "choices")),
    # Only ever chosen by the user, once for each choice, best first.
    Column("choice", required=False, chosen=(), repeats=True),
)


def read_people(path: StrPath, drivers: Collection[str], columns: Choices | None = None) -> dict[str, Person]:
    """Who works each of the roster's drivers. The awards file is such a file."""
    table = read_table(path, choose(DRIVER_COLUMNS, columns))
    check_choices(columns, [table])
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


def driver_finder(
    drivers: Collection[str], people: Mapping[str, Person], heading: str = "driver"
) -> Callable[[str], str]:
    """Gives the roster's driver that a text means. `heading` is that of one of WHO_COLUMNS.

    An employee id may look like another driver's number, so the roster's own names count only under
    `driver`, or where nobody has what the heading asks for.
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
            raise ValueError(f"{text!r} could be driver {first} or {others[0]}")
        return first

    return find


@dataclass(frozen=True)
class Bidder:
    person: Person
    choices: tuple[str, ...]


def read_bids(path: StrPath, lists: Collection[str], columns: Choices | None = None) -> list[Bidder]:
    """Most senior first."""
    table = read_table(path, choose(_BID_COLUMNS, columns))
    check_choices(columns, [table])
    ranked = list(table.headings.get("choice", ())) or ranked_headings(table)
    if bool(ranked) == ("choices" in table.columns):
        raise BadInput(
            f"{table.source}: needs the columns choice 1, choice 2 and so on, or else one, choices. It has "
            f"{', '.join(table.layout)}; give --column choice=HEADING for each choice, best first"
        )
    if unread := [heading for heading in table.unread if heading not in ranked]:
        notice(f"{table.source}: these columns were not read: {', '.join(unread)}.")
        if table.columns.isdisjoint(SENIORITY):
            notice("The first row is the most senior, unless you give --column years=, seniority= or hired=.")
    require_distinct(table.rows, "name", [(row.parse("name", str), row["employee_id"]) for row in table])
    spell = speller(lists, "list in this plan")
    return [
        Bidder(Person(row["name"], row["employee_id"]), row_choices(row, ranked, lists, spell))
        for row in by_seniority(table)
    ]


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
