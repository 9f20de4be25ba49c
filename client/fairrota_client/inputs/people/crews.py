"""Crew files: the drivers, with their contracts, qualifications and depots."""

from collections.abc import Sequence

from fairrota.v1.duty_pb2 import CrewMember, Duty
from fairrota_client.notices import notice, suggest
from fairrota_client.tables.columns import Choices, choose, column
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.layout.rows import require_distinct
from fairrota_client.tables.table import Row, check_choices, read_table, whole_number
from fairrota_client.tables.times import DAY, parse_time

_COLUMNS = (
    column("driver"),
    column("days", "contract_days"),
    column("hours", "contract_hours"),
    column("qualifications", required=False),
    column("depot", required=False),
)


def read_crew(
    path: StrPath, duties: Sequence[Duty] | None = None, columns: Choices | None = None
) -> list[CrewMember]:
    """With `duties`, a qualification or depot that none of them has is refused, as it is likely a slip."""
    table = read_table(path, choose(_COLUMNS, columns))
    check_choices(columns, [table])
    require_distinct(table.rows, "driver", [row.parse("driver", str) for row in table])
    if table.unread:
        notice(f"{table.source}: these columns were not read: {', '.join(table.unread)}.")
    needed = None if duties is None else {need for duty in duties for need in duty.needs}
    depots = None if duties is None else {duty.depot for duty in duties}
    return [_member(row, needed, depots) for row in table]


def _member(row: Row, needed: set[str] | None, depots: set[str] | None) -> CrewMember:
    days, minutes = row.parse("days", whole_number), row.parse("hours", parse_time)
    if days > 7:
        raise row.error("days", f"a week has no {days} days")
    if not 0 < minutes <= days * DAY:
        raise row.error("hours", f"must be a week's: over 0, and at most {24 * days} in {days} days")
    held = row["qualifications"].replace(",", " ").split()
    for word in held:
        if needed is not None and word not in needed:
            raise row.error("qualifications", f"no duty needs {word!r}; {suggest(word, sorted(needed))}")
    if depots is not None and row["depot"] and row["depot"] not in depots:
        raise row.error("depot", f"no duty is at {row['depot']!r}; {suggest(row['depot'], sorted(depots))}")
    return CrewMember(
        driver=row["driver"], days=days, weekly_minutes=minutes, qualifications=held, depot=row["depot"]
    )
