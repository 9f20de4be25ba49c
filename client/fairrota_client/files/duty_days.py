"""On which days each row of a duty table runs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from fairrota_client.errors import BadInput
from fairrota_client.files.advice import command
from fairrota_client.files.days import Days, days_parser, is_holiday_word, name_days
from fairrota_client.files.duty_columns import DutyChoices, DutySource
from fairrota_client.files.pieces import without_allowances
from fairrota_client.files.table import Row, Table
from fairrota_client.files.text import notice
from fairrota_client.files.titles import days_in_title
from fairrota_client.files.vocabulary import truth


class UnknownDays(Exception):
    """Nothing in or about a table says when its duties run."""


@dataclass(frozen=True)
class DatedTable:
    """A table's rows of duties, each with its days. A row without a duty's id goes with the row above."""

    table: Table
    rows: list[tuple[Row, Days]]

    @cached_property
    def _work(self) -> set[tuple[str, int]]:
        return {(row["depot"].casefold(), day) for row, days in self.rows for day in days}

    def clashes_with(self, other: "DatedTable") -> bool:
        """Whether both have duties for one depot on one day. A table without depots may be for any."""
        if "depot" in self.table.columns & other.table.columns:
            return bool(self._work & other._work)
        return bool({day for _, day in self._work} & {day for _, day in other._work})


def date_table(
    table: Table, source: DutySource, choices: DutyChoices, *, may_use_file_name: bool
) -> DatedTable:
    table = _with_day_flags(without_allowances(table))
    has_column = "day_type" in table.columns
    days = source.days
    if not days and not has_column:
        days = _named_days(table, [source.path.stem] * may_use_file_name, choices)
    rows = list(_dated_rows(table, days, source, choices))
    return DatedTable(replace(table, rows=tuple(row for row, _ in rows)), rows)


def _named_days(table: Table, file_names: list[str], choices: DutyChoices) -> Days:
    if told := next(filter(None, map(choices.days_of, filter(None, [table.sheet, *table.titles]))), ()):
        return told
    for names in ([table.sheet, *table.titles], file_names):
        if found := {days: name for name in names if (days := days_in_title(name))}:
            days = min(found, key=len)
            if not all(set(days) <= set(other) for other in found):
                return ()
            notice(
                f"{table.source} has no day column; going by {found[days]!r}, "
                f"its duties run on {name_days(days)}."
            )
            return days
    return ()


def _dated_rows(
    table: Table, default: Days, source: DutySource, choices: DutyChoices
) -> Iterator[tuple[Row, Days]]:
    parse = days_parser(row["day_type"] for row in table if choices.days_of(row["day_type"]) is None)
    has_column = "day_type" in table.columns
    above: Days | None = None
    section: Days | None = default or None
    left_out = 0
    for row in table:
        if (opened := _section(row, table, source, choices)) is not None:
            section, above = opened, None
            continue
        if _is_caption(row, table):
            notice(f"{row.source}, row {row.number} was skipped as a caption: {row.caption!r}")
            continue
        if row["day_type"]:
            days = _own_days(row, parse, source, choices)
        elif (inherited := above if not row["duty"] and above is not None else section) is not None:
            days = inherited
        elif has_column:
            raise row.error("day_type", "is empty")
        else:
            raise UnknownDays
        if source.days and days and days != source.days:
            cause = f"says {name_days(days)}, but the file was named as {name_days(source.days)}"
            raise row.error("day_type", f"{cause}; name it without, or add --column day_type= to overrule it")
        above = days
        left_out += not days
        if days:
            yield row, days
    if left_out:
        notice(f"{table.source}: {left_out} of the rows were left out for their day type, as asked.")


def _section(row: Row, table: Table, source: DutySource, choices: DutyChoices) -> Days | None:
    """The days of the rows below a caption such as `Saturdays`; None for any other row."""
    if not row.caption:
        return None
    if (told := choices.days_of(row.caption)) is not None:
        return told
    if days := days_in_title(row.caption):
        notice(
            f"{row.source}: going by {row.caption!r}, the duties below row {row.number} "
            f"run on {name_days(days)}."
        )
        return days
    if "day_type" not in table.columns and not source.days and _is_caption(row, table):
        raise _unknown_word(
            f"{row.source}, row {row.number}: {row.caption!r} names no days", row.caption, source, choices
        )
    return None


def _is_caption(row: Row, table: Table) -> bool:
    """A lone cell at the left, unless it looks like the id of a duty whose other cells are missing."""
    is_leftmost = table.layout[0] in table.headings["duty"] or not row.others.get(table.layout[0])
    is_wordy = " " in row.caption or (row.caption.isalpha() and len(row.caption) > 3)
    return is_wordy and (row["duty"] == row.caption or not is_leftmost)


def _own_days(row: Row, parse: Callable[[str], Days], source: DutySource, choices: DutyChoices) -> Days:
    if (told := choices.days_of(row["day_type"])) is not None:
        return told
    try:
        return row.parse("day_type", parse)
    except BadInput as error:
        raise _unknown_word(str(error), row["day_type"], source, choices) from None


def _unknown_word(cause: str, word: str, source: DutySource, choices: DutyChoices) -> BadInput:
    example = "sunday" if is_holiday_word(word) else "DAYS"
    advice = "Say which days it means, or put nothing after = to leave its duties out:"
    return BadInput(f"{cause}. {advice}{command([source], choices, day_types={word: example})}")


def _with_day_flags(table: Table) -> Table:
    """A column for each day, marked where the duty runs, as one column of day types."""
    if "day_type" in table.columns:
        return table
    parse, flags = days_parser(table.unread), {}
    for heading in table.unread:
        try:
            flags[heading] = parse(heading)
        except ValueError:
            continue
    if len(flags) < 2 or any(
        truth(row.others[heading]) is None for row in table for heading in flags if not row.caption
    ):
        return table

    def dated(row: Row) -> Row:
        days = sorted({day for heading in flags if truth(row.others[heading]) for day in flags[heading]})
        return replace(row, cells={**row.cells, "day_type": name_days(tuple(days)) if days else ""})

    return replace(
        table, headings={**table.headings, "day_type": tuple(flags)}, rows=tuple(map(dated, table))
    )
