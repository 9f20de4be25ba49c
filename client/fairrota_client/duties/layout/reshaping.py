"""A duty table's odder columns, turned into the usual ones or set aside."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from fairrota_client.duties.columns import HOURS, TIME_RANGE
from fairrota_client.duties.times import row_pieces, time_columns
from fairrota_client.notices import muted
from fairrota_client.tables.bare_numbers import time_parsers
from fairrota_client.tables.columns import FIRST_FALLBACK, piece_number
from fairrota_client.tables.days import days_parser, name_days
from fairrota_client.tables.pieces import span
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.times import dotted_reading, is_clock, parse_time
from fairrota_client.tables.vocabulary import folded, tokens, truth

_LONGEST_GUARANTEE = 8 * 60
_ALLOWANCE = re.compile(r"0?0:\d\d(:00)?|0?1:00(:00)?|\d\d?|0?[.,]\d\d?")


def reshaped(table: Table, *, reads_day_flags: bool) -> Table:
    table = _with_minutes_joined(_with_ranges_split(_without_allowances(table)))
    if reads_day_flags:
        table = _with_day_flags(table)
    return _without_other_totals(table) if table.declared["hours"].chosen is None else table


def _without_allowances(table: Table) -> Table:
    """Leave a length of time unread, such as `Report 0:10` beside `Start 5:20`."""
    headings, unread = dict(table.headings), []
    for name in table.columns & {"start", "end"}:
        clocks = [heading for heading in headings[name] if not _is_allowance(table, heading)]
        if any(row.repeated[heading] for heading in clocks for row in table):
            unread += [heading for heading in headings[name] if heading not in clocks]
            headings[name] = tuple(clocks)
    if not unread:
        return table
    rows = (
        replace(row, others={**row.others, **{each: row.repeated[each] for each in unread}}) for row in table
    )
    return replace(table, headings=headings, rows=tuple(rows))


def _is_allowance(table: Table, heading: str) -> bool:
    if piece_number(heading) > 1 or "#" in heading:
        return False
    return all(_ALLOWANCE.fullmatch(row.repeated[heading] or "0") for row in table)


def _with_ranges_split(table: Table) -> Table:
    """Turn `06:00-09:30 / 14:30-18:30` in one cell into a start and an end for each piece."""
    if "times" not in table.columns or "start" in table.columns:
        return table
    ranges = [TIME_RANGE.findall(row["times"]) for row in table]
    pieces = range(1, max([1, *map(len, ranges)]) + 1)
    names = [f"{name} {piece}" for piece in pieces for name in ("start", "end")]

    def split(row: Row, pairs: list[tuple[str, str]]) -> Row:
        if re.search(r"\d", TIME_RANGE.sub("", row["times"])):
            raise row.error("times", f"{row['times']!r} is not written as 06:00-09:30 / 14:30-18:30")
        times = dict.fromkeys(names, "") | dict(
            zip(names, (time for pair in pairs for time in pair), strict=False)
        )
        return replace(
            row, cells={**row.cells, "start": times[names[0]], "end": times[names[1]]}, repeated=times
        )

    headings = {**table.headings, "start": tuple(names[::2]), "end": tuple(names[1::2])}
    return replace(table, headings=headings, rows=tuple(map(split, table, ranges)))


def _with_minutes_joined(table: Table) -> Table:
    """Make one paid time of whole hours and the column of minutes that follows them."""
    if "hours" not in table.columns:
        return table
    hours = table.headings["hours"][0]
    following = dict(pairwise(table.all_headings)).get(hours, "")
    if following not in table.unread or not _heads_minutes_of(following, hours):
        return table
    pairs = {
        row.number: f"{row['hours']}:{row.others[following]:0>2}"
        for row in table
        if row["hours"] and not row.caption
    }
    if not all(re.fullmatch(r"\d\d?:[0-5]\d", text) for text in pairs.values()):
        return table
    rows = (replace(row, cells={**row.cells, "hours": pairs.get(row.number, row["hours"])}) for row in table)
    return replace(table, headings={**table.headings, "hours": (hours, following)}, rows=tuple(rows))


def _heads_minutes_of(heading: str, hours: str) -> bool:
    """Tell `Minutes` or `Paid min` beside `Paid hours` from `Break min`."""
    own_words = set(tokens(heading)) - set(tokens(hours))
    return bool(own_words) and own_words <= folded("heading_parts.minutes")


def _without_other_totals(table: Table) -> Table:
    """Leave numbers under `Total` or `Pay` unread unless they fit start and end: they may be money."""
    if not {"start", "end", "hours"} <= table.columns:
        return table
    heading, rows = table.headings["hours"][0], [row for row in table if row["hours"] and row["start"]]
    if (HOURS.rank(heading) or 0) < FIRST_FALLBACK or any(is_clock(row["hours"]) for row in rows):
        return table
    with muted():
        parsers = time_parsers(table)
    columns, fitting = time_columns(table), 0
    for row in rows:
        with suppress(ValueError):
            length = span(row_pieces(row, columns, parsers["start"])).length
            readings = [parse_time(dotted_reading(row["hours"]) or "0:00")]
            with suppress(ValueError):
                readings.append(parsers["hours"](row["hours"]))
            fitting += any(length / 3 < paid <= max(length + 60, _LONGEST_GUARANTEE) for paid in readings)
    if 2 * fitting >= len(rows):
        return table
    headings = {name: each for name, each in table.headings.items() if name != "hours"}
    unread = (
        replace(row, cells={**row.cells, "hours": ""}, others={**row.others, heading: row["hours"]})
        for row in table
    )
    return replace(table, headings=headings, rows=tuple(unread))


def _with_day_flags(table: Table) -> Table:
    """Turn a column for each day, marked where the duty runs, into one column of day types."""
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

    def with_day_type(row: Row) -> Row:
        days = sorted({day for heading in flags if truth(row.others[heading]) for day in flags[heading]})
        return replace(row, cells={**row.cells, "day_type": name_days(tuple(days)) if days else ""})

    return replace(
        table, headings={**table.headings, "day_type": tuple(flags)}, rows=tuple(map(with_day_type, table))
    )
