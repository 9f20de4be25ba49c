"""Rows that hold for a stretch of dates, as absences and seasons do."""

from collections.abc import Callable
from datetime import date

from fairrota_client.errors import BadInput
from fairrota_client.tables.columns import Column
from fairrota_client.tables.dates import looks_like_date, may_be_date
from fairrota_client.tables.layout.header import is_known
from fairrota_client.tables.layout.rows import Row
from fairrota_client.tables.table import Table
from fairrota_client.tables.vocabulary import words

FROM = Column(
    "from",
    (*words("vague_headings.date"), "first date"),
    fallbacks=("date", *words("headings.date")),
    holds=may_be_date,
)
TO = Column("to", words("headings.last_date"), required=False, holds=may_be_date)


def check_last_dates(table: Table, *, is_strict: bool = False) -> None:
    """Refuse a table without a column of last dates, if a column that was not read has dates.

    If `is_strict`, any is enough that the user did not set aside: it may say how many days each row lasts.
    """
    column = table.declared["to"]
    if "to" in table.columns or column.chosen is not None:
        return
    cause = f"{table.source}: no column to among {', '.join(table.all_headings)}"
    single_days = f"if each row is one day, give {column.flag('')}"
    if dated := table.unread_with(looks_like_date):
        raise BadInput(
            f"{cause}. If {dated[0]!r} is the last date, give {column.flag(dated[0])}; {single_days}"
        )
    set_aside = [each for each in table.declared.values() if each.chosen == ()]
    if is_strict and not all(is_known(heading, set_aside) for heading in table.unread_with(bool)):
        raise BadInput(f"{cause}. Add one with the last dates or, {single_days}")


def date_range(row: Row, parse: Callable[[str], date]) -> tuple[date, date]:
    """Read a row's first and last date, from FROM and TO. Without a last date it is one day."""
    first = row.parse("from", parse)
    last = row.parse("to", parse) if row["to"] else first
    if last < first:
        raise row.error("to", f"{last} is before the first date, {first}; correct one of them")
    return first, last
