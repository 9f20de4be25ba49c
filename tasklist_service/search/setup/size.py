"""What follows from a problem's size alone: its default budget, its least time, and refusals."""

import math
from collections.abc import Sequence
from dataclasses import replace

from service_kit.errors import InvalidInput, LimitExceeded
from tasklist_service.limits import check_limit
from tasklist_service.model.options import Order, SearchOptions, Style
from tasklist_service.model.periods import Periods
from tasklist_service.model.rotation import Rotation
from tasklist_service.search.parameters import BALANCED

_SMALLER = ". Choose rotating lists (--style rotating), or a few subcycles with a short horizon"


def with_a_budget(options: SearchOptions, rotation: Rotation) -> SearchOptions:
    """With no limit given, the budget is in work, so that the same input gives the same roster."""
    if options.time_limit or options.iterations or options.work:
        return options
    least, most = BALANCED.default_work
    return replace(options, work=round(min(most, least + BALANCED.work_per_driver * rotation.drivers)))


def closing_seconds(rotation: Rotation, style: Style) -> float:
    """About what it takes to cool the runs, measure the roster and send it."""
    return BALANCED.least_closing + _cells(rotation, style is Style.FIXED) / BALANCED.cells_closed_a_second


def check_size(crews: Sequence[Periods], own_lines: Sequence[bool], order: Order) -> None:
    """Refuse what is too large, or too slow for its time limit, before any table is made."""
    unrolled = []
    for periods, own in zip(crews, own_lines, strict=True):
        rotation = periods.crew.rotation
        try:
            periods.check_size(sharing=order.style is Style.FIXED)
            check_limit("max_roster_days", _cells(rotation, own), "problem.rotation")
        except LimitExceeded as error:
            if order.style is Style.FIXED and error.field == "problem.rotation":
                error.description += _SMALLER
            raise
        unrolled += [rotation] * (own and rotation.horizon > max(each.weeks for each in rotation.subcycles))
    seconds = sum(_cells(rotation, True) for rotation in unrolled) / BALANCED.cells_filled_a_second
    if order.search.time_limit and seconds > BALANCED.most_overrun * max(order.search.time_limit, 2):
        raise InvalidInput("search.time_limit", _too_slow(unrolled, seconds, order.style))


def _cells(rotation: Rotation, own_lines: bool) -> int:
    return 7 * sum(
        each.drivers * (rotation.horizon if own_lines else each.weeks) for each in rotation.subcycles
    )


def _too_slow(rotations: Sequence[Rotation], seconds: float, style: Style) -> str:
    rotation = max(rotations, key=lambda each: each.horizon)
    lengths = ", ".join(map(str, sorted({each.weeks for each in rotation.subcycles})))
    lists = (
        "Choose rotating lists (--style rotating), which never unroll it; or use"
        if style is Style.FIXED
        else "Use"
    )
    return (
        f"is too short: subcycles of {lengths} weeks repeat only after {rotation.horizon} weeks, and every "
        f"driver's own days must be filled for all that horizon. {lists} subcycles whose lengths have a "
        f"small common multiple; or allow at least {math.ceil(seconds)} seconds"
    )
