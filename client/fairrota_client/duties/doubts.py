"""A duty table's reading, checked against itself. Each doubt says what follows from it."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import pairwise

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.duties.advice import quoted
from fairrota_client.duties.columns import HOURS
from fairrota_client.duties.rows import LABELS, paid_column
from fairrota_client.tables.formats.text import fold, notice
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.times import DAY, format_time, is_clock, parse_time
from fairrota_client.tables.vocabulary import folded

Read = Sequence[tuple[Row, Duty]]

_LONGEST_LIKELY_PAY = 14 * 60


def notice_doubts(table: Table, read: Read, *, is_start_chosen: bool) -> None:
    _unread_labels(table)
    _paid_time(table, read)
    _unread_times(table, read)
    _spread(table, read)
    if not is_start_chosen:
        _check_no_piece_is_lost(table, read)


def _unread_labels(table: Table) -> None:
    for heading in table.unread:
        for name in get_close_matches(fold(heading), set(LABELS) - table.columns, cutoff=0.6):
            advice = f"If it is the {name}, add --column {quoted(f'{name}={heading}')}."
            notice(f"{table.source}: the column {heading!r} is not read. {advice}")


def _paid_time(table: Table, read: Read) -> None:
    if (paid_by := paid_column(table)) != "hours":
        basis = (
            f"for its {paid_by} time" if paid_by else "from its start to its end, less any gap between pieces"
        )
        unread = f" Not read: {', '.join(table.unread)}." if table.unread else ""
        notice(f"{table.source} has no hours column, so each duty is paid {basis}.{unread}")
    timed = [
        (row, duty, duty.end_minute - duty.start_minute)
        for row, duty in read
        if duty.HasField("start_minute")
    ]
    for cases, words, effect in (
        (
            [(row, duty, span) for row, duty, span in timed if duty.paid_minutes > span],
            "for longer than they last",
            "That is right for guaranteed hours. If start or end is wrong, so is the rest that is measured.",
        ),
        (
            [(row, duty, span) for row, duty, span in timed if 0 < 4 * duty.paid_minutes < span],
            "for under a quarter of their span",
            "Hours are evened out as they were read.",
        ),
        (
            [(row, duty, span) for row, duty, span in timed if _LONGEST_LIKELY_PAY < duty.paid_minutes < DAY],
            "for over 14 hours",
            "Are start and end the wrong way round?",
        ),
    ):
        if cases:
            row, duty, span = cases[0]
            example = f"in row {row.number}, {format_time(duty.paid_minutes)} for {format_time(span)}"
            notice(f"{table.source}: {len(cases)} of the duties are paid {words}: {example}. {effect}")
    if unpaid := [row for row, duty in read if not duty.paid_minutes]:
        notice(
            f"{table.source}: {len(unpaid)} of the duties have no paid time, as in row {unpaid[0].number}. "
            "Each still takes a driver's day."
        )


def _unread_times(table: Table, read: Read) -> None:
    clocks = [heading for heading in table.unread if _is_full_of_times(table, heading)]
    advice = "--column start=HEADING --column end=HEADING"
    if "start" not in table.columns:
        unread = (
            f" If they are among {', '.join(clocks or table.unread)}, add {advice}." if table.unread else ""
        )
        notice(f"{table.source} has no start and end times, so rest between duties is not checked.{unread}")
        return
    if untimed := [row for row, duty in read if not duty.HasField("start_minute")]:
        notice(
            f"{table.source}: {len(untimed)} of the duties have no times, as in row {untimed[0].number}, "
            "so the rest before and after them is not checked."
        )
    if outside := _outlying(table, read):
        notice(
            f"{table.source}: the times under {', '.join(outside)} are not read, and some lie outside their "
            "duty. If they are times of work, rest is not checked against them: "
            f"give {advice} for each piece of a duty."
        )
    if inside := [heading for heading in clocks if heading not in outside]:
        notice(f"{table.source}: the times under {', '.join(inside)} are not read, and do not bear on rest.")


def _outlying(table: Table, read: Read) -> list[str]:
    """The unread columns that have times outside their duty."""
    return [
        heading
        for heading in table.unread
        if _is_full_of_times(table, heading)
        and fold(heading) not in folded("cells.break")
        and HOURS.rank(heading) is None
        and any(_is_outside(row.others[heading], duty) for row, duty in read)
    ]


def _check_no_piece_is_lost(table: Table, read: Read) -> None:
    """Two unread times outside a duty that is paid for longer than it lasts are its other piece."""
    outlying = _outlying(table, read) if {"start", "end"} <= table.columns else []
    for first, second in pairwise(outlying):
        cases = [
            (row, duty)
            for row, duty in read
            if all(_is_outside(row.others[h], duty) for h in (first, second))
        ]
        overpaid = [
            row for row, duty in cases if duty.paid_minutes > duty.end_minute - duty.start_minute + 60
        ]
        if 2 * len(overpaid) > len(cases):
            own = [f"{name}={heading}" for name in ("start", "end") for heading in table.headings[name]]
            flags = " ".join(f"--column {quoted(each)}" for each in (*own, f"start={first}", f"end={second}"))
            raise overpaid[0].error(
                first,
                f"seems to begin another piece of the duty, which is paid for longer than it lasts. "
                f"To read it, add {flags}; to leave it unread, add those but the last two",
            )


def _spread(table: Table, read: Read) -> None:
    if {"start", "end", "spread"} <= table.columns:
        for row, duty in read:
            span = duty.end_minute - duty.start_minute
            if is_clock(row["spread"]) and row["start"] and row.parse("spread", parse_time) > span + 15:
                notice(
                    f"{table.source}, row {row.number}: the spread is {row['spread']}, but start and end "
                    f"are only {format_time(span)} apart. Rest is not checked against a piece that they miss."
                )
                return


def _is_full_of_times(table: Table, heading: str) -> bool:
    cells = [row.others[heading] for row in table if row.others[heading]]
    return 2 * sum(
        is_clock(cell) or bool(re.fullmatch(r"[0-2]\d[.,]?[0-5]\d", cell)) for cell in cells
    ) > len(cells) > 0 and (any(is_clock(cell) or cell.startswith("0") or "." in cell for cell in cells))


def _is_outside(text: str, duty: Duty) -> bool:
    try:
        time = parse_time(re.sub(r"^(\d\d)[.,]?(\d\d)$", r"\1:\2", text))
    except ValueError:
        return False
    return (time - duty.start_minute) % DAY > duty.end_minute - duty.start_minute
