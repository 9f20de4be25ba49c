"""Doubts about the depots and shifts of all duties, whichever table each came from."""

import re
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import combinations

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.duties.doubts import Read
from fairrota_client.tables.formats.text import fold, notice

_FEWEST_LABELS, _MOST_SHIFTS = 4, 8
_MOST_NAMES_COMPARED = 200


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
