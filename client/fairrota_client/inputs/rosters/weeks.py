"""What rotation and roster files have in common: numbered weeks, one to a row."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from fairrota_client.tables.columns import column
from fairrota_client.tables.days import DAYS
from fairrota_client.tables.table import Row, whole_number

T = TypeVar("T")

WEEK, SUBCYCLE, DRIVERS_PER_WEEK = map(column, ("week", "subcycle", "drivers_per_week"))


def in_week_order(rows: Sequence[Row], owner: str) -> list[Row]:
    """The rows of one subcycle or driver, whose weeks must be 1 to n, each once."""
    ordered = sorted(rows, key=lambda row: row.parse("week", whole_number))
    for expected, row in enumerate(ordered, 1):
        if (week := row.parse("week", whole_number)) < expected:
            raise row.error(
                "week", f"{owner} already has a week {week}, in row {ordered[expected - 2].number}"
            )
        if week > expected:
            raise row.error("week", f"{owner} has a week {week} but no week {expected}")
    return ordered


def common_value(rows: Sequence[Row], name: str, parser: Callable[[str], T], default: T) -> T:
    """A value that belongs to all of `rows`, so may be written in only some of them."""
    filled = [row for row in rows if row[name]]
    if not filled:
        return default
    value = filled[0].parse(name, parser)
    for row in filled:
        if row.parse(name, parser) != value:
            raise row.error(name, f"{row[name]!r} differs from {filled[0][name]!r} in row {filled[0].number}")
    return value


def day_cells(row: Row, parser: Callable[[str], str]) -> list[str]:
    if empty := [day for day in DAYS if not row[day]]:
        raise row.error(empty[0], "is empty; write off for a day off")
    return [parser(row[day]) for day in DAYS]
