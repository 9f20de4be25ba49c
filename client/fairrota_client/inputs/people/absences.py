"""The absences file: who is away, and when."""

from collections.abc import Callable, Collection, Mapping

from fairrota.v1.publishing_pb2 import Absence
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.drivers import WHO_COLUMNS, driver_finder
from fairrota_client.inputs.people.person import Person
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Choices, column, declare
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.periods import FROM, TO, check_last_dates
from fairrota_client.tables.table import Row, read_table

ABSENCE_COLUMNS = declare("absences", *WHO_COLUMNS, FROM, TO, column("reason", required=False))


def read_absences(
    path: StrPath,
    drivers: Collection[str],
    people: Mapping[str, Person] | None = None,
    columns: Choices | None = None,
) -> list[Absence]:
    """A row names one of the roster's `drivers`, or one of the `people`. Its reason goes no further."""
    table = read_table(path, ABSENCE_COLUMNS, columns, allow_empty=True)
    who = [each.name for each in WHO_COLUMNS if each.name in table.columns]
    if not who:
        advice = f"give {table.declared['driver'].flag(table.unread[0])}" if table.unread else "add one"
        raise BadInput(f"{table.source}: no column driver among {', '.join(table.all_headings)}; {advice}")
    check_last_dates(table, is_strict=True)
    table.notice_unread()
    if "to" in table.columns and (single := [row.number for row in table if not row["to"]]):
        notice(f"{table.source}: a row with no last date, as row {single[0]}, is an absence of one day.")
    finders = {name: driver_finder(drivers, people or {}, name) for name in who}
    parse = table.date_parser("from", "to")
    absences = []
    for row in table:
        first = row.parse("from", parse)
        last = row.parse("to", parse) if row["to"] else first
        if last < first:
            cause = f"the absence ends on {last}, before it starts on {first}"
            raise row.error("to", f"{cause}; correct one of them")
        absences.append(Absence(driver=_driver(row, finders), first_date=str(first), last_date=str(last)))
    return absences


def _driver(row: Row, finders: Mapping[str, Callable[[str], str]]) -> str:
    """By the first of the columns that is filled."""
    name = next((name for name in finders if row[name]), next(iter(finders)))
    return row.parse(name, finders[name])
