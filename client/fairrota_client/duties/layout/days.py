"""On which days each row of a duty table runs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from fairrota_client.duties.columns import DutyChoices, DutySource
from fairrota_client.duties.layout.captions import caption_days, is_caption, with_own_totals, with_plain_rows
from fairrota_client.duties.layout.refusals import unknown_words
from fairrota_client.duties.layout.reshaping import reshaped
from fairrota_client.errors import BadInput
from fairrota_client.notices import notice
from fairrota_client.tables.days import Days, days_parser, is_day_type, is_holiday_word, name_days
from fairrota_client.tables.layout.rows import notice_skipped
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
    """Give each row of duties its days: from its own cell, a caption, the user, or the table's names."""
    table = with_own_totals(table)
    table = with_plain_rows(reshaped(table, reads_day_flags=not _is_overruled(table, source)), choices)
    days = source.days
    if not days and "day_type" not in table.columns:
        days = _named_days(table, [source.path.stem] if may_use_file_name else [], choices)
    rows = list(_rows_with_days(table, days, source, choices))
    return DutyTable(replace(table, rows=tuple(row for row, _ in rows)), rows)


def _is_overruled(table: Table, source: DutySource) -> bool:
    """Tell whether `DAY_TYPE=FILE --column day_type=` sets aside all that the table says of its days."""
    return bool(source.days) and table.declared["day_type"].chosen == ()


def _named_days(table: Table, file_names: list[str], choices: DutyChoices) -> Days:
    """Give the days that a table's sheet or titles name, or else its file. Names that disagree give none."""
    own_names = list(filter(None, [table.sheet, *table.titles]))
    for name in own_names:
        if told := choices.days_of(name):
            return told
    for names in (own_names, file_names):
        if found := {days: name for name in names if (days := days_in_title(name))}:
            days = min(found, key=len)
            if not all(set(days) <= set(other) for other in found):
                return ()
            if names is file_names or not is_day_type(found[days]):
                notice(
                    f"{table.source} has no day column; going by {found[days]!r}, "
                    f"its duties run on {name_days(days)}."
                )
            return days
    return ()


def _rows_with_days(
    table: Table, default: Days, source: DutySource, choices: DutyChoices
) -> Iterator[tuple[Row, Days]]:
    meanings = _day_words(table, source, choices)
    above: Days | None = None
    section: Days | None = default or None
    left_out = 0
    for row, opened in _under_captions(table, default, source, choices):
        if opened is not None and not (opened and _is_overruled(table, source)):
            section, above = opened, None
        if row["day_type"]:
            days = meanings[row["day_type"]]
        elif not row["duty"] and above is not None:
            days = above
        elif section is not None:
            days = section
        elif "day_type" in table.columns:
            raise row.error("day_type", "is empty; write the duty's days in it, such as weekday")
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


def _day_words(table: Table, source: DutySource, choices: DutyChoices) -> dict[str, Days]:
    """Give the days of each word in the day column. One refusal names all the words that are not known."""
    rows: dict[str, Row] = {}
    for row in table:
        if row["day_type"] and not is_caption(row, table) and caption_days(row, table, choices) is None:
            rows.setdefault(row["day_type"], row)
    parse = days_parser(word for word in rows if choices.days_of(word) is None)
    meanings, unknown = {}, {}
    for word, row in rows.items():
        told = choices.days_of(word)
        try:
            meanings[word] = row.parse("day_type", parse) if told is None else told
        except BadInput as error:
            unknown[word] = str(error)
    if not unknown:
        return meanings
    cause = next(iter(unknown.values()))
    if source.days:
        raise BadInput(f"{cause}. If the column is not about days, add --column day_type=")
    raise unknown_words(cause, list(unknown), meanings.values(), source, choices)


def _under_captions(
    table: Table, default: Days, source: DutySource, choices: DutyChoices
) -> Iterator[tuple[Row, Days | None]]:
    """Give each row of duties, with the days that the captions just above it name, as `Saturdays` does."""
    has_column = "day_type" in table.columns
    has_days = has_column or source.days or days_in_title(table.sheet or source.path.stem)
    captions: list[tuple[Row, Days | None]] = []
    met = [default]
    skipped: dict[int, str] = {}
    guessed: dict[str, Days] = {}
    for row in table:
        days = caption_days(row, table, choices)
        if days is not None or is_caption(row, table):
            captions.append((row, days))
            continue
        opened = None
        if named := [(each.caption, days) for each, days in captions if days is not None]:
            text, opened = named[-1]
            if opened and opened != met[-1] and not is_day_type(text) and choices.days_of(text) is None:
                guessed[text] = opened
            met.append(opened)
        else:
            for each in (each for each, _ in captions if not each.is_page_title):
                is_holidays = is_holiday_word(each.caption) and not has_column
                if (is_holidays or not has_days) and not _is_overruled(table, source):
                    cause = f"{each.source}, row {each.number}: {each.caption!r} names no days"
                    raise unknown_words(cause, [each.caption], met, source, choices)
                skipped[each.number] = each.caption
        yield row, opened
        captions = []
    skipped |= {each.number: each.caption for each, _ in captions if not each.is_page_title}
    notice_skipped(table.source, skipped, "a caption")
    if guessed and not _is_overruled(table, source):
        readings = "; ".join(f"under {text!r} on {name_days(days)}" for text, days in guessed.items())
        notice(f"{table.source}: going by its captions, the duties run {readings}.")
