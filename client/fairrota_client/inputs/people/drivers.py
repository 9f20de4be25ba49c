"""The drivers file: who holds which line of the roster, from when to when, and on what contract."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date

from fairrota.v1.schedule_pb2 import Contract
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.crews import CONTRACT_COLUMNS, read_week, weekly_hours_parser
from fairrota_client.inputs.people.person import EMPLOYEE_ID, NAME, Holder, Person
from fairrota_client.inputs.people.staff import LINE, Staff, lifelong_holders
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, declare
from fairrota_client.tables.folding import fold, speller
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.periods import FROM, TO, check_last_dates
from fairrota_client.tables.table import Row, Table, read_table
from fairrota_client.tables.vocabulary import split_words

DRIVER_COLUMNS = declare(
    "drivers",
    LINE,
    NAME,
    EMPLOYEE_ID,
    *(replace(each, required=False, yields_name=True) for each in (FROM, TO, *CONTRACT_COLUMNS)),
)


def read_holders(
    path: StrPath, lines: Collection[str], columns: Choices | None = None, *, known: Sequence[Holder] = ()
) -> list[Holder]:
    """Read who holds each of the roster's `lines`, a holder for each row. The awards file is such a file.

    A line that the file leaves out keeps its `known` holder.
    """
    table = read_table(path, DRIVER_COLUMNS, columns)
    if table.columns.isdisjoint({"name", "employee_id"}):
        advice = f"give {table.declared['name'].flag(table.unread[0])}" if table.unread else "add one"
        raise BadInput(f"{table.source}: needs a column name or employee_id beside driver; {advice}")
    if "from" in table.columns:
        check_last_dates(table)
    spell, dates = speller(lines, "driver in the roster"), table.date_parser("from", "to")
    rows = [row for row in table if row["driver"]]
    holders = _with_contracts([_holder(row, spell, dates) for row in rows], rows, table)
    _check_one_at_a_time(holders, rows)
    listed = {holder.line for holder in holders}
    kept = [holder for holder in known if holder.line not in listed]
    _check_ids([*holders, *kept], rows, lines)
    if left_out := len(table.rows) - len(rows):
        notice(f"{table.source}: {left_out} of the rows name no driver, and so get no work.")
    if missing := len(set(lines) - listed - {holder.line for holder in kept if holder.person != Person()}):
        notice(f"{table.source}: nobody is named for {missing} of the roster's drivers.")
    return holders


def read_people(path: StrPath, drivers: Collection[str], columns: Choices | None = None) -> dict[str, Person]:
    """Read the last person to hold each of the roster's lines."""
    holders = sorted(read_holders(path, drivers, columns), key=lambda holder: holder.first_date)
    return {holder.line: holder.person for holder in holders}


def find_holder(holders: Sequence[Holder], text: str, on: str) -> str:
    """Give the id of whoever holds a line on a date, or has an employee id or a name; else a ValueError."""
    return Staff(holders).find(text, on)


def _check_one_at_a_time(holders: Sequence[Holder], rows: Sequence[Row]) -> None:
    """Refuse two people on one line, or one employee id on two lines, on the same date."""
    seen: dict[tuple[str, str], list[tuple[Holder, Row]]] = defaultdict(list)
    for holder, row in zip(holders, rows, strict=True):
        for name, value in (("driver", holder.line), ("employee_id", holder.person.employee_id)):
            for earlier, earlier_row in seen[name, value]:
                if earlier.holds_on(holder.first_date, holder.last_date):
                    advice = "delete one, or give them dates under from and to that do not overlap"
                    raise row.error(name, f"{row[name]!r} is also in row {earlier_row.number}; {advice}")
            if value:
                seen[name, value].append((holder, row))


def _check_ids(holders: Sequence[Holder], rows: Sequence[Row], lines: Collection[str]) -> None:
    """Refuse an id with two names, or one that is also the number by which someone without an id goes."""
    unnamed = set(lines) - {holder.line for holder in holders if holder.person.employee_id}
    named: dict[str, Row] = {}
    for row in rows:
        if row["employee_id"] in unnamed:
            cause = f"would also stand for driver {row['employee_id']}, who has no id"
            raise row.error("employee_id", f"{cause}; give that driver one")
        if row["employee_id"] and row["name"]:
            first = named.setdefault(row["employee_id"], row)
            if fold(first["name"]) != fold(row["name"]):
                cause = f"{row['employee_id']!r} is {first['name']!r} in row {first.number}"
                raise row.error("employee_id", f"{cause}; give each person one id and one name")


def _holder(row: Row, spell: Callable[[str], str], dates: Callable[[str], date]) -> Holder:
    first, last = (str(row.parse(name, dates)) if row[name] else "" for name in ("from", "to"))
    if last and last < first:
        raise row.error("to", f"{last} is before the first date, {first}; correct one of them")
    return Holder(
        row.parse("driver", spell), Person(row["name"], row["employee_id"]), first, last, place=row.place
    )


def _with_contracts(holders: list[Holder], rows: Sequence[Row], table: Table) -> list[Holder]:
    """Add the contract of each row that has one. Hours without days may be a period's, and are none."""
    if not {"days", "hours"} <= table.columns:
        if not table.columns.isdisjoint({"days", "qualifications"}):
            notice(f"{table.source}: gives no contracts, as those need both the columns days and hours.")
        return holders
    hours = weekly_hours_parser(table)

    def contract(holder: Holder, row: Row) -> Contract | None:
        if not (row["days"] or row["hours"] or row["qualifications"]):
            return None
        days, minutes = read_week(row, hours)
        held = split_words(row["qualifications"])
        return Contract(
            first_date=holder.first_date,
            days=days,
            weekly_minutes=minutes,
            qualifications=held,
            depot=row["depot"],
        )

    return [
        replace(holder, contract=contract(holder, row)) for holder, row in zip(holders, rows, strict=True)
    ]


def driver_finder(drivers: Collection[str], people: Mapping[str, Person]) -> Callable[[str], str]:
    """Make a parser that gives the line that a text means, by its name or that of its one person."""
    return Staff(lifelong_holders(drivers, people)).find
