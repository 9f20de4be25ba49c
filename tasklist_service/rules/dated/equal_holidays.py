"""Aim: everyone works as many holidays, those of earlier periods included."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from tasklist_service.rules.base import DatedAim
from tasklist_service.rules.frame import Dates
from tasklist_service.rules.shapes import Priority, Shape, Total


@dataclass(frozen=True)
class EqualHolidays(DatedAim):
    name = "equal_holidays"

    def dated_shapes(self, dates: Dates) -> Iterator[Shape]:
        worked = dates.on_holiday * (dates.entry_of >= 0)
        yield Total(
            Priority.HOLIDAYS, worked, 0, 1, math.inf, dates.draft.shares.holiday_targets(dates.draft.entries)
        )
