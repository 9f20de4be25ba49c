"""The reading of duty tables, checked against itself. Each doubt says what follows from it."""

import re
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher, get_close_matches
from itertools import combinations, pairwise

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.duties.columns import HOURS
from fairrota_client.duties.rows import LABELS, paid_column
from fairrota_client.notices import notice, quoted
from fairrota_client.tables.folding import fold
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.times import DAY, format_time, is_clock, parse_time, with_colon
from fairrota_client.tables.vocabulary import folded

DutyRows = Sequence[tuple[Row, Duty]]

_LONGEST_LIKELY_PAY = 14 * 60
_FEWEST_LABELS, _MOST_SHIFTS = 4, 8
_MOST_NAMES_COMPARED = 200


def notice_doubts(table: Table, read: DutyRows) -> None:
    _unread_labels(table)
    _unread_counts(table)
    _paid_time(table, read)
    _unread_times(table, read)
    _spread(table, read)
    if table.declared["start"].chosen is None:
        _check_no_piece_is_lost(table, read)


def _unread_labels(table: Table) -> None:
    for heading in table.unread:
        if _is_full_of_times(table, heading):
            continue
        for name in get_close_matches(fold(heading), set(LABELS) - table.columns, cutoff=0.6):
            advice = f"If it is the {name}, add --column {quoted(f'{name}={heading}')}."
            notice(f"{table.source}: the column {heading!r} is not read. {advice}")


def _unread_counts(table: Table) -> None:
    for heading in table.unread:
        counts = (row.others[heading] for row in table)
        if fold(heading) in folded("headings.count") and any(
            re.fullmatch(r"[2-9]|[1-9]\d", each) for each in counts
        ):
            notice(
                f"{table.source}: the column {heading!r} is not read, so each duty takes one driver. "
                "For more drivers, repeat its row with other ids."
            )


def notice_lacking_hours(file: object, tables: Sequence[Table]) -> None:
    """Say how paid time was worked out: once for a file, if it is the same for all of its tables."""
    bases = {table.source: _basis_of_pay(table) for table in tables}
    if len(bases) > 1 and len(set(bases.values())) == 1:
        bases = {str(file): bases[tables[0].source]}
    for source, basis in bases.items():
        if basis:
            notice(f"{source} has no hours column, so each duty is paid {basis}")


def _basis_of_pay(table: Table) -> str:
    if (paid_by := paid_column(table)) == "hours":
        return ""
    basis = f"for its {paid_by} time" if paid_by else "from its start to its end, less any gap between pieces"
    return f"{basis}. Not read: {', '.join(table.unread)}." if table.unread else f"{basis}."


def _paid_time(table: Table, read: DutyRows) -> None:
    timed = [(row, duty) for row, duty in read if duty.HasField("start_minute")]
    _notice_pay(
        [(row, duty) for row, duty in timed if duty.paid_minutes > _spread_of(duty)],
        "for longer than they last",
        "That is right for guaranteed hours. If start or end is wrong, so is the rest that is measured.",
    )
    _notice_pay(
        [(row, duty) for row, duty in timed if 0 < 4 * duty.paid_minutes < _spread_of(duty)],
        "for under a quarter of their span",
        "Hours are evened out as they were read.",
    )
    _notice_pay(
        [(row, duty) for row, duty in timed if _LONGEST_LIKELY_PAY < duty.paid_minutes < DAY],
        "for over 14 hours",
        "Are start and end the wrong way round?",
    )
    if unpaid := [row for row, duty in read if not duty.paid_minutes]:
        notice(
            f"{table.source}: {len(unpaid)} of the duties have no paid time, as in row {unpaid[0].number}. "
            "Each still takes a driver's day."
        )


def _notice_pay(cases: DutyRows, how: str, effect: str) -> None:
    if cases:
        row, duty = cases[0]
        example = f"in row {row.number}, {format_time(duty.paid_minutes)} for {format_time(_spread_of(duty))}"
        notice(f"{row.source}: {len(cases)} of the duties are paid {how}: {example}. {effect}")


def _spread_of(duty: Duty) -> int:
    return duty.end_minute - duty.start_minute


def _unread_times(table: Table, read: DutyRows) -> None:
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


def _outlying(table: Table, read: DutyRows) -> list[str]:
    """Give the unread columns that have times outside their duty."""
    return [
        heading
        for heading in table.unread
        if _is_full_of_times(table, heading)
        and fold(heading) not in folded("cells.break")
        and HOURS.rank(heading) is None
        and any(_is_outside(row.others[heading], duty) for row, duty in read)
    ]


def _check_no_piece_is_lost(table: Table, read: DutyRows) -> None:
    """Refuse two unread times outside a duty that is paid longer than it lasts: they are a piece."""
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
            known = " ".join(f"--column {quoted(each)}" for each in own)
            flags = f"{known} --column {quoted(f'start={first}')} --column {quoted(f'end={second}')}"
            raise overpaid[0].error(
                first,
                f"seems to begin another piece of the duty, which is paid for longer than it lasts. "
                f"To read it, add {flags}; to leave it unread, add {known}",
            )


def _spread(table: Table, read: DutyRows) -> None:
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
    """Tell whether most of a column is times. Numbers such as 1012 alone may well be routes."""
    cells = [row.others[heading] for row in table if row.others[heading]]
    times = [cell for cell in cells if is_clock(cell) or re.fullmatch(r"[0-2]\d[.,]?[0-5]\d", cell)]
    has_a_plain_time = any(is_clock(cell) or cell.startswith("0") or "." in cell for cell in cells)
    return 2 * len(times) > len(cells) and has_a_plain_time


def _is_outside(text: str, duty: Duty) -> bool:
    try:
        time = parse_time(with_colon(text))
    except ValueError:
        return False
    return (time - duty.start_minute) % DAY > duty.end_minute - duty.start_minute


def drop_shifts_that_are_labels(source: str, duties: Sequence[Duty]) -> bool:
    """Clear the shifts if nearly every duty of a day has its own, and tell whether they were cleared.

    A shift is shared by many duties. A label taken for one would give each duty a crew of its own.
    """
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


def notice_odd_labels(read: DutyRows) -> None:
    """Give notice of duties without a depot among others with one, and of names that are nearly alike."""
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
    """Tell whether names are one character apart, unless it numbers them, as in `North 1` and `Garage B`."""
    if fold(first) == fold(second):
        return True
    unnumbered = {re.sub(r"\d+|\b\w\b", "#", name) for name in (first, second)}
    if min(len(first), len(second)) < 4 or len(unnumbered) == 1:
        return False
    first, second = fold(first), fold(second)
    alike = sum(block.size for block in SequenceMatcher(None, first, second).get_matching_blocks())
    return max(len(first), len(second)) - alike == 1
