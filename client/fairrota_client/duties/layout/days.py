"""On which days each row of a duty table runs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from fairrota_client.duties.columns import DutyChoices, DutySource
from fairrota_client.duties.layout.refusals import import_command
from fairrota_client.duties.layout.reshaping import reshaped
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.tables.days import Days, days_parser, is_holiday_word, name_days
from fairrota_client.tables.layout.titles import days_in_title
from fairrota_client.tables.table import Row, Table


class UnknownDays(Exception):
    """Nothing in or about a table says when its duties run."""


@dataclass(frozen=True)
class DutyTable:
    """A table's rows of duties, each with its days. A row without a duty's id goes with the row above."""

    table: Table
    rows: list[tuple[Row, Days]]

    @cached_property
    def _work(self) -> set[tuple[str, str, int]]:
        """Each depot, season and day with duties. A row that goes with the one above need not repeat them."""
        own = ((row, days) for row, days in self.rows if row["duty"])
        return {(row["depot"].casefold(), row["season"].casefold(), day) for row, days in own for day in days}

    def clashes_with(self, other: "DutyTable") -> bool:
        """Tell whether both have duties on one day of one season, at one depot if both name depots."""
        if "depot" in self.table.columns & other.table.columns:
            return bool(self._work & other._work)
        return bool({work[1:] for work in self._work} & {work[1:] for work in other._work})


def with_days(
    table: Table, source: DutySource, choices: DutyChoices, *, may_use_file_name: bool
) -> DutyTable:
    table = reshaped(table, choices)
    has_column = "day_type" in table.columns
    days = source.days
    if not days and not has_column:
        days = _named_days(table, [source.path.stem] if may_use_file_name else [], choices)
    rows = list(_rows_with_days(table, days, source, choices))
    return DutyTable(replace(table, rows=tuple(row for row, _ in rows)), rows)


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


def _rows_with_days(
    table: Table, default: Days, source: DutySource, choices: DutyChoices
) -> Iterator[tuple[Row, Days]]:
    parse = days_parser(row["day_type"] for row in table if choices.days_of(row["day_type"]) is None)
    has_column = "day_type" in table.columns
    above: Days | None = None
    section: Days | None = default or None
    left_out = 0
    for row, opened in _under_captions(table, source, choices):
        if opened is not None:
            section, above = opened, None
        if row["day_type"]:
            days = _own_days(row, parse, source, choices)
        elif not row["duty"] and above is not None:
            days = above
        elif section is not None:
            days = section
        elif has_column:
            raise row.error("day_type", "is empty")
        else:
            raise UnknownDays
        if source.days and days and days != source.days:
            cause = f"says {name_days(days)}, but the file was named as {name_days(source.days)}"
            raise row.error("day_type", f"{cause}; name it without, or add --column day_type= to overrule it")
        above = days
        if days:
            yield row, days
        else:
            left_out += 1
    if left_out:
        notice(f"{table.source}: {left_out} of the rows were left out for their day type, as asked.")


def _under_captions(
    table: Table, source: DutySource, choices: DutyChoices
) -> Iterator[tuple[Row, Days | None]]:
    """Give each row of duties, with the days that the captions just above it name, as `Saturdays` does."""
    has_days = "day_type" in table.columns or bool(
        source.days or days_in_title(table.sheet or source.path.stem)
    )
    captions: list[Row] = []
    for row in table:
        if _is_caption(row, table) or _names_days(row, choices) is not None:
            captions.append(row)
            continue
        named = [(each, days) for each in captions if (days := _names_days(each, choices)) is not None]
        for each in captions:
            if named or each.caption in table.titles:
                continue
            if not has_days or (is_holiday_word(each.caption) and "day_type" not in table.columns):
                cause = f"{each.source}, row {each.number}: {each.caption!r} names no days"
                raise _unknown_word(cause, each.caption, source, choices)
            notice(f"{each.source}, row {each.number} was skipped as a caption: {each.caption!r}")
        for each, days in named[-1:]:
            if days:
                notice(
                    f"{each.source}: going by {each.caption!r}, the duties from row {row.number} "
                    f"run on {name_days(days)}."
                )
        yield row, named[-1][1] if named else None
        captions = []
    for each in captions:
        notice(f"{each.source}, row {each.number} was skipped, as no duties follow it: {each.caption!r}")


def _names_days(row: Row, choices: DutyChoices) -> Days | None:
    if not row.caption or row.caption == row["activity"] != row["duty"]:
        return None
    told = choices.days_of(row.caption)
    return (days_in_title(row.caption) or None) if told is None else told


def _is_caption(row: Row, table: Table) -> bool:
    """Tell whether a row is a lone text, unless that looks like the id of a duty with nothing filled in."""
    is_leftmost = table.layout[0] in table.headings["duty"] or not row.others.get(table.layout[0])
    is_wordy = " " in row.caption or (row.caption.isalpha() and len(row.caption) > 3)
    return is_wordy and (row["duty"] == row.caption or not is_leftmost or ": " in row.caption)


def _own_days(row: Row, parse: Callable[[str], Days], source: DutySource, choices: DutyChoices) -> Days:
    if (told := choices.days_of(row["day_type"])) is not None:
        return told
    try:
        return row.parse("day_type", parse)
    except BadInput as error:
        if source.days:
            raise BadInput(f"{error}. If the column is not about days, add --column day_type=") from None
        raise _unknown_word(str(error), row["day_type"], source, choices) from None


def _unknown_word(cause: str, word: str, source: DutySource, choices: DutyChoices) -> BadInput:
    example = "sunday" if is_holiday_word(word) else "DAYS"
    advice = "Say which days it means, or put nothing after = to leave its duties out:"
    return BadInput(f"{cause}. {advice}{import_command([source], choices, day_types={word: example})}")
