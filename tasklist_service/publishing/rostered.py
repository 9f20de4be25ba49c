"""What the repeating roster says of each driver, on the days of a timeline."""

from collections import Counter
from itertools import cycle

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.engine.grid import numbered
from tasklist_service.model import duties as model
from tasklist_service.model.roster import Kind
from tasklist_service.publishing.period import PublishingProblem
from tasklist_service.publishing.records import NO_DUTY, OFF, RESERVE, Flags, Ints
from tasklist_service.publishing.timeline import Timeline


class Rostered:
    """`entries` and `floats` are by driver and day. A duty that the roster names need not run that day."""

    def __init__(self, problem: PublishingProblem, timeline: Timeline, cancelled: Signal) -> None:
        drivers = problem.roster.drivers
        self.relief = np.array([driver.kind is Kind.RELIEF for driver in drivers])
        self.depots: list[frozenset[str]] = []
        self.subsets: list[str | None] = []
        numbers = [{**duties, model.OFF: OFF, model.RESERVE: RESERVE} for duties in timeline.rostered]
        depots, subsets = [duty.depot for duty in timeline.duties], [duty.subset for duty in timeline.duties]
        cycles = []
        for driver in until(cancelled, drivers):
            entries = list(map(dict.__getitem__, cycle(numbers), driver.days))
            cycles.append(np.array(entries, np.int32))
            worked = [entry for entry in entries if entry >= 0]
            self.depots.append(frozenset(map(depots.__getitem__, worked)))
            counts = Counter(map(subsets.__getitem__, worked))
            self.subsets.append(max(counts, key=counts.__getitem__, default=None))

        # All the cycles end to end. Each is whole weeks, so a cell's place gives its day of the week.
        cells, lengths = np.concatenate(cycles), np.array([len(each) for each in cycles], np.int32)
        lines = np.repeat(np.arange(len(drivers), dtype=np.int32), lengths)
        fixed = np.array([driver.kind is Kind.FIXED for driver in drivers])
        varies = _varies(cells, lines, timeline, np.array([numbers.index(each) for each in numbers]))
        floats = np.where(
            fixed[lines], np.where(cells >= 0, varies, cells == RESERVE), self.relief[lines] & (cells != OFF)
        )
        in_cycle = np.array(timeline.days, np.int32) - timeline.day_of(problem.period.first_monday)
        places = (np.cumsum(lengths) - lengths)[:, None] + in_cycle % lengths[:, None]
        self.entries: Ints = cells[places]
        self.floats: Flags = floats[places]


def _varies(cells: Ints, lines: Ints, timeline: Timeline, day_classes: Ints) -> Flags:
    """For each cell, whether its driver has another duty in its period type: its class of day, and shift."""
    shifts = numbered(duty.shift for duty in timeline.duties)
    shift = np.array([*(shifts[duty.shift] for duty in timeline.duties), *[len(shifts)] * len(NO_DUTY)])
    keys = (lines * np.int64(7) + np.resize(day_classes, len(cells))) * (len(shifts) + 1) + shift[cells]
    _, first, types = np.unique(keys, return_index=True, return_inverse=True)
    return np.array(np.bincount(types, cells != cells[first][types]) > 0)[types]
