"""Crew files: the drivers, with their contracts, qualifications and depots."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from fairrota.v1.duty_pb2 import CrewMember, Duty
from fairrota_client.tables.bare_numbers import length_parser
from fairrota_client.tables.columns import Choices, column, declare
from fairrota_client.tables.folding import suggest
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.layout.rows import require_distinct
from fairrota_client.tables.table import Row, Table, read_table, whole_number
from fairrota_client.tables.times import DAY, may_be_time
from fairrota_client.tables.vocabulary import split_words, words

_LONGEST_WEEK_IN_DAYS = 4


def _may_be_days(text: str) -> bool:
    return bool(re.fullmatch(r"0?[1-7]([.,]0+)?", text))


CONTRACT_COLUMNS = (
    column("days", "contract_days", holds=_may_be_days),
    column("hours", "contract_hours", holds=may_be_time),
    replace(column("qualifications", required=False), fallbacks=words("headings.needs")),
    column("depot", required=False),
)


CREW_COLUMNS = declare("crew", column("driver", is_id=True), *CONTRACT_COLUMNS)


def read_crew(
    path: StrPath, duties: Sequence[Duty] | None = None, columns: Choices | None = None
) -> list[CrewMember]:
    """Read a crew. With `duties`, a qualification or depot that none has is refused, as a likely slip."""
    table = read_table(path, CREW_COLUMNS, columns)
    require_distinct(table.rows, "driver", [row.parse("driver", str) for row in table])
    table.notice_unread()
    hours = weekly_hours_parser(table)
    needed = None if duties is None else {need for duty in duties for need in duty.needs}
    depots = None if duties is None else {duty.depot for duty in duties}
    crew = []
    for row in table:
        days, minutes = read_week(row, hours)
        held = [
            known_word(row, "qualifications", word, needed) for word in split_words(row["qualifications"])
        ]
        depot = row["depot"] and known_word(row, "depot", row["depot"], depots)
        crew.append(
            CrewMember(
                driver=row["driver"], days=days, weekly_minutes=minutes, qualifications=held, depot=depot
            )
        )
    return crew


def weekly_hours_parser(table: Table) -> Callable[[str], int]:
    return length_parser(table, "hours", most_days=_LONGEST_WEEK_IN_DAYS)


def read_week(row: Row, hours: Callable[[str], int]) -> tuple[int, int]:
    """Read the working days and the paid minutes of a contract's week."""
    days, minutes = row.parse("days", whole_number), row.parse("hours", hours)
    if days > 7:
        raise row.error("days", f"a week has no {days} days; write the days worked in one week")
    if not 0 < minutes <= days * DAY:
        raise row.error("hours", f"must be a week's: over 0, and at most {24 * days} in {days} days")
    return days, minutes


def known_word(row: Row, name: str, text: str, known: set[str] | None, kind: str = "crew") -> str:
    """Give a qualification or a depot as the duties spell it. `kind` is that of the row's file."""
    if known is None or text in known:
        return text
    if len(alike := [each for each in known if each.casefold() == text.casefold()]) == 1:
        return alike[0]
    cause = f"no duty is at {text!r}" if name == "depot" else f"no duty needs {text!r}"
    unread = f"leave the column unread with --column {kind}.{name}="
    advice = f"{suggest(text, sorted(known - {''}))} Or {unread}" if known - {""} else unread
    raise row.error(name, f"{cause}; {advice}")
