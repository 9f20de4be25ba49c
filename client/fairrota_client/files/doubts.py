"""A duty table's reading, checked against itself. Each doubt is a notice that says what follows from it."""

import re
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher, get_close_matches
from itertools import combinations

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.files.advice import quoted
from fairrota_client.files.duty_rows import LABELS, paid_column
from fairrota_client.files.table import Row, Table
from fairrota_client.files.text import fold, notice
from fairrota_client.files.times import DAY, format_time, is_clock, parse_time

Read = Sequence[tuple[Row, Duty]]

_FEWEST_LABELS, _MOST_SHIFTS = 4, 8
_MOST_NAMES_COMPARED = 200


def notice_doubts(table: Table, read: Read) -> None:
    _unread_labels(table)
    _paid_time(table, read)
    _unread_times(table, read)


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
    if outside := [
        heading for heading in clocks if any(_is_outside(row.others[heading], duty) for row, duty in read)
    ]:
        notice(
            f"{table.source}: the times under {', '.join(outside)} are not read, and some lie outside their "
            "duty. If they are times of work, rest is not checked against them: "
            f"give {advice} for each piece of a duty."
        )
    if inside := [heading for heading in clocks if heading not in outside]:
        notice(
            f"{table.source}: the times under {', '.join(inside)} are not read. They lie within their duties."
        )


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


def drop_shifts_that_are_labels(source: str, duties: Sequence[Duty]) -> bool:
    """Whether they were. A shift is shared by many duties; a label would give each duty a crew of its own."""
    named = [duty for duty in duties if duty.shift]
    shifts = {duty.shift for duty in named}
    if len(shifts) < _FEWEST_LABELS or 5 * len({(duty.shift, *duty.days) for duty in named}) < 4 * len(named):
        return False
    doubt = f"{source}: the shift differs on nearly every row of a day"
    if len(shifts) <= _MOST_SHIFTS and not all(re.search(r"\d", shift) for shift in shifts):
        notice(f"{doubt}, and each gets drivers of its own. If it is a label, add --column shift=")
        return False
    notice(f"{doubt}, so it is taken for a label and not read. To plan by it, add --column shift=HEADING.")
    for duty in named:
        duty.shift = ""
    return True


def notice_odd_labels(read: Read) -> None:
    """Over all tables: duties without a depot among others with one, and names that are nearly the same."""
    if 0 < len(homeless := [row for row, duty in read if not duty.depot]) < len(read):
        notice(
            f"{homeless[0].source}: duties with no depot, as in row {homeless[0].number}, "
            "form a depot of their own."
        )
    for label in ("depot", "shift"):
        counts = Counter(getattr(duty, label) for _, duty in read)
        names = [name for name, _ in counts.most_common(_MOST_NAMES_COMPARED) if name]
        for usual, rare in combinations(names, 2):
            if _is_a_slip(usual, rare):
                row = next(row for row, duty in read if getattr(duty, label) == rare)
                notice(
                    f"{row.source}, row {row.number}: the {label} {rare!r} is nearly {usual!r}. "
                    f"They are planned as two {label}s; if they are one, spell them alike."
                )


def _is_a_slip(first: str, second: str) -> bool:
    """One character apart, unless that character numbers them, as in `North 1` and `Garage B`."""
    if fold(first) == fold(second):
        return True
    if (
        min(len(first), len(second)) < 4
        or len({re.sub(r"\d+|\b\w\b", "#", name) for name in (first, second)}) == 1
    ):
        return False
    first, second = fold(first), fold(second)
    alike = sum(block.size for block in SequenceMatcher(None, first, second).get_matching_blocks())
    return max(len(first), len(second)) - alike == 1
