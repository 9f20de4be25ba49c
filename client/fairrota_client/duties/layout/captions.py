"""The rows of a duty table that are no duties: captions, sub-headings and numbers that are not worked."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from fairrota_client.duties.columns import TIME_RANGE, DutyChoices
from fairrota_client.tables.days import OFF_WORDS, Days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.layout.header import is_known
from fairrota_client.tables.layout.rows import notice_skipped, says_total, sums_up_an_entry, without_totals
from fairrota_client.tables.layout.titles import days_in_title
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.times import may_be_time
from fairrota_client.tables.vocabulary import folded

_TIMES = ("hours", "spread", "platform", "times")
_LONGEST_ABBREVIATION = 3
# A time with a sign or a short word before it, as `ca. 6:00`, is to be refused and not skipped.
_ABOUT = re.compile(r"\D{1,7}\d\d?[:.h]\d\d\W*")


def caption_days(row: Row, table: Table, choices: DutyChoices) -> Days | None:
    """Give the days that a row's lone text names, or None if it names none."""
    if not row.caption or row.caption == row["activity"] != row["duty"]:
        return None
    if (told := choices.days_of(row.caption)) is not None:
        return told
    # `SU` under a column that is not read is that column's sub-heading, and no Sunday.
    is_aside = not any(row.cells.values()) and not row.others.get(table.all_headings[0])
    if is_aside and not row.is_page_title and len(fold(row.caption)) <= _LONGEST_ABBREVIATION:
        return None
    return days_in_title(row.caption) or None


def is_caption(row: Row, table: Table) -> bool:
    """Tell whether a row is a lone text, unless that looks like the id of a duty with nothing filled in."""
    if row.is_page_title:
        return True
    first = table.all_headings[0]
    is_leftmost = first in table.headings["duty"] or not row.others.get(first)
    is_wordy = " " in row.caption or (row.caption.isalpha() and len(row.caption) > _LONGEST_ABBREVIATION)
    return is_wordy and (row["duty"] == row.caption or not is_leftmost or ": " in row.caption)


def with_own_totals(table: Table) -> Table:
    """Leave the totals out. But where most duties have one of their own below them, it is their last row."""
    own, duties = set(), 0
    since_total: set[str] = set()
    for row in table:
        if row.is_total:
            if len(since_total) == 1 and _has_work(row):
                own.add(row.number)
            since_total = set()
        elif row["duty"] and row["duty"] not in since_total and not is_caption(row, table):
            since_total.add(row["duty"])
            duties += 1
    if len(own) < 2 or 2 * len(own) <= duties:
        own.clear()
    rows = [
        replace(
            row, cells={**row.cells, "duty": "", "day_type": "", "activity": ""}, caption="", is_total=False
        )
        if row.number in own
        else row
        for row in table
    ]
    return replace(table, rows=tuple(without_totals(rows, table.source)))


def with_plain_rows(table: Table, choices: DutyChoices) -> Table:
    """Keep the rows of duties and the captions, and make each look like what it is."""
    for row in table:
        _check_order(row, table)
    rows = [_as_caption(row, table) for row in table]
    totals = {row.number: row["duty"] for row in rows if says_total(row["duty"]) and sums_up_an_entry(row)}
    # Where several each stand just below a duty, they are part of it. Any other is the table's.
    own = {row.number for above, row in pairwise(rows) if row.number in totals and above.number not in totals}
    if len(own) == 1:
        own.clear()
    skipped = {number: label for number, label in totals.items() if number not in own}
    notice_skipped(table.source, skipped, "a total or footnote")
    rows = [
        replace(row, cells={**row.cells, "duty": ""}) if row.number in own else row
        for row in rows
        if row.number not in skipped
    ]
    return _without_idle_rows(replace(table, rows=tuple(rows)), choices)


def _check_order(row: Row, table: Table) -> None:
    """Refuse a further header that has its times in other places than the first."""
    if row.caption or _has_work(row) or not is_known(row["duty"], list(table.declared.values()), surely=True):
        return
    cells = [
        (name, row.repeated.get(heading, row[name]))
        for name in table.headings
        for heading in table.headings[name]
    ]
    timed = [table.declared[name] for name in table.columns & {"start", "end", "hours"}]
    for name, text in cells:
        is_misplaced = text and not is_known(text, [table.declared[name]])
        if is_misplaced and (table.declared[name] in timed or is_known(text, timed, surely=True)):
            advice = "put the columns in one order, or each table in a file or sheet of its own"
            raise row.error(name, f"is headed {text!r} from here on; {advice}")


def _as_caption(row: Row, table: Table) -> Row:
    """Make one text of a caption in several cells that names days, or that varies the table's title."""
    if row.caption or row["day_type"] or row["activity"] or _has_work(row):
        return row
    if re.search(r"\d", re.sub(r" 20\d\d\b", "", row["duty"])):
        return row
    varies_title = " " in row["duty"] and any(title.startswith(f"{row['duty']} ") for title in table.titles)
    texts = list(dict.fromkeys(filter(None, [*row.cells.values(), *row.others.values()])))
    for text in texts:
        if len(fold(text)) > (1 if varies_title else _LONGEST_ABBREVIATION) and days_in_title(text):
            return replace(row, caption=text)
    if varies_title:
        return replace(row, cells={**row.cells, "duty": " ".join(texts)}, caption=" ".join(texts))
    return row


def _without_idle_rows(table: Table, choices: DutyChoices) -> Table:
    """Leave out sub-headings, and the ids that have no times and no pay, as `2,REST` has."""
    idle: dict[int, str] = {}
    sub_headings: dict[int, str] = {}
    for rows in _runs(table, choices):
        if any(map(_has_work, rows)):
            continue
        first = rows[0]
        if not first["duty"]:
            sub_headings |= {row.number: _first_text(row) for row in rows}
        elif "start" in table.columns or first.caption or _says_off(first):
            idle |= {
                row.number: " ".join(filter(None, [first["duty"], *_time_cells(first)[:1]])) for row in rows
            }
    notice_skipped(table.source, sub_headings, "a sub-heading")
    notice_skipped(table.source, idle, "no duty, having no times and no pay")
    return replace(table, rows=tuple(row for row in table if row.number not in idle | sub_headings))


def _runs(table: Table, choices: DutyChoices) -> Iterator[list[Row]]:
    """Give the rows that stand together under one id and day type, without the captions."""
    run: list[Row] = []
    days_above = days_in_title(" ".join(table.titles))
    for row in table:
        if (days := caption_days(row, table, choices)) is not None:
            # A page that repeats the days above may go on with a duty.
            if run and days != days_above:
                yield run
                run = []
            days_above = days
        if days is not None or is_caption(row, table):
            continue
        is_another = run and any(row[name] and row[name] != run[0][name] for name in ("duty", "day_type"))
        if is_another:
            yield run
            run = []
        run.append(row)
    if run:
        yield run


def _time_cells(row: Row) -> list[str]:
    return list(filter(None, [*row.repeated.values(), *(row[name] for name in _TIMES)]))


def _has_work(row: Row) -> bool:
    """Tell whether a row has a time or pay. Zeros beside a word such as `REST` are neither."""
    cells = _time_cells(row)
    times = [cell for cell in cells if may_be_time(cell) or TIME_RANGE.search(cell) or _ABOUT.fullmatch(cell)]
    return bool(times) and (len(times) == len(cells) or any(re.search("[1-9]", cell) for cell in times))


def _says_off(row: Row) -> bool:
    return any(fold(cell) in OFF_WORDS | folded("cells.off_codes") for cell in _time_cells(row))


def _first_text(row: Row) -> str:
    return next(filter(None, [*row.cells.values(), *row.repeated.values(), *row.others.values()]), "")
