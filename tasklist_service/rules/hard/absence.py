"""Nobody works a duty that overlaps their absence: one of a few hours, or one that begins in the night.

A date that an absence takes whole needs no shape, as no search deals in a driver who is absent.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import DAY, DutyTable
from tasklist_service.model.schedule.laying import overlaps
from tasklist_service.rules.base import Breach, Rule
from tasklist_service.rules.frame import Frame, Numbers
from tasklist_service.rules.shapes import DayCost, Priority, Shape


@dataclass(frozen=True)
class NoWorkWhileAway(Rule):
    name = "absence"
    words = "No duty overlaps its driver's absence"

    has_absences: bool = False

    @property
    def binds(self) -> bool:
        return self.has_absences

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        if frame.dates is None:
            return
        is_duty = frame.of_duties(lambda duty: 1) > 0
        starts = frame.of_duties(lambda duty: duty.start or 0)
        ends = frame.of_duties(lambda duty: DAY if duty.end is None else duty.end)
        latest = ends.max()
        by_day = defaultdict(list)
        for line, day, start, end in frame.dates.draft.span.bars:
            if start < latest:
                by_day[day].append((line, start, end))
        layers = {day: _in_layers(bars, len(frame.profiles)) for day, bars in by_day.items()}

        def cost(day: int, lines: Numbers, activities: Numbers) -> Numbers:
            meets = False
            for start, end in layers.get(day, ()):
                meets = meets | ((start[lines] < ends[activities]) & (starts[activities] < end[lines]))
            return meets & is_duty[activities]

        if layers:
            yield DayCost(Priority.RULE, cost)

    def check(self, diary: Diary) -> Iterator[Breach]:
        met = {
            day
            for day, start, end in diary.bars
            if (duty := diary.duties[day]) and overlaps(duty, start, end)
        }
        for day in sorted(met):
            duty = diary.duties[day]
            assert duty is not None
            yield Breach(day, 1, f"duty {duty.id} overlaps an absence", duty.id)

    def is_eased_by_drivers(self, table: DutyTable) -> bool:
        return False


def _in_layers(bars: list[tuple[int, int, int]], lines: int) -> list[Numbers]:
    """Return one day's barred hours as starts and ends by line, in as many layers as any line has bars."""
    layers: list[Numbers] = []
    depths: dict[int, int] = defaultdict(int)
    for line, start, end in bars:
        if depths[line] == len(layers):
            layers.append(np.zeros((2, lines), np.int32))
        layers[depths[line]][:, line] = start, end
        depths[line] += 1
    return layers
