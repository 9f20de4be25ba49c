"""The rules of a rotation's days off, as shapes. The pattern service's CheckRotation is their check."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tasklist_service.model.duties import OFF
from tasklist_service.model.patterns import WORK, Block, PatternRules
from tasklist_service.rules.frame import Frame, Numbers, Profile
from tasklist_service.rules.shapes import Priority, Shape, Window

window = partial(Window, Priority.PATTERN)


def pattern_shapes(rules: PatternRules, frame: Frame) -> Iterator[Shape]:
    """A swap keeps each week's number of days off by itself."""
    shifts = list(dict.fromkeys(activity.shift or OFF for activity in frame.activities))
    for block in rules.blocks:
        shift = None if block.of == OFF else block.of
        yield from _block(block, 1 - frame.off if block.of == WORK else frame.on_shift(shift))
    digits = np.array([shifts.index(activity.shift or OFF) for activity in frame.activities], np.int32)
    for length in {len(days) for days in rules.forbidden}:
        known = (days for days in rules.forbidden if len(days) == length and set(days) <= set(shifts))
        banned = [int(np.polyval([shifts.index(day) for day in days], len(shifts))) for days in known]
        yield window(digits, length, partial(_is_among, banned), base=len(shifts))
    if rules.one_shift_a_week:
        for shift in shifts[:-2]:
            # A day on this shift counts 1, and one on a later shift 8.
            values = frame.on_shift(shift) + 8 * ((digits > shifts.index(shift)) & (frame.off == 0))
            yield window(values, 7, lambda days, _: (days % 8 > 0) & (days >= 8), from_day=0)
    if rules.weekend_off:
        yield window(frame.off, 0, lambda weekends_off, _: weekends_off == 0, weekends=True)
    if rules.max_weekend_gap is not None and frame.weekend_quotas:
        yield quota_shape(Priority.PATTERN, frame, frame.weekend_quotas)


def quota_shape(priority: Priority, frame: Frame, quotas: dict[int, int]) -> Window:
    """A cost for each weekend off that a line has more or fewer than its quota."""
    return Window(
        priority,
        frame.off,
        0,
        lambda weekends_off, line: abs(weekends_off - quotas[line.weeks]),
        weekends=True,
    )


def _block(block: Block, inside: Numbers) -> Iterator[Shape]:
    least, most = block.least, block.most
    if most is not None:
        yield window(inside, most + 1, lambda days, _: days > most)
    if least > 1:
        # A block begins after the first day, and does not fill the rest.
        yield window(
            inside, least + 1, lambda days, _: (days >> (least - 1) == 1) & (days != 2**least - 1), base=2
        )


def _is_among(banned: list[int], days: Numbers, _: Profile) -> Numbers:
    return np.isin(days, banned)
