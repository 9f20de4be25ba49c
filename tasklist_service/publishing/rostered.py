"""What the repeating roster says of each driver, on the days of a timeline."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from tasklist_service.cancellation import Signal, until
from tasklist_service.model import duties as model
from tasklist_service.model.duties import Duty
from tasklist_service.model.roster import Driver, Kind
from tasklist_service.publishing.period import PublishingProblem
from tasklist_service.publishing.records import OFF, RESERVE
from tasklist_service.publishing.timeline import Timeline


class Rostered:
    """`entries` and `floats` are by driver and day. A duty that the roster names need not run that day."""

    def __init__(self, problem: PublishingProblem, timeline: Timeline, cancelled: Signal) -> None:
        drivers = problem.roster.drivers
        self.entries = np.empty((len(drivers), len(timeline.days)), np.int32)
        self.floats = np.empty(self.entries.shape, np.bool_)
        self.relief = np.array([driver.kind is Kind.RELIEF for driver in drivers])
        self.depots: list[frozenset[str]] = []
        self.subsets: list[str | None] = []
        numbers = [{**duties, model.OFF: OFF, model.RESERVE: RESERVE} for duties in timeline.rostered]
        day_classes = [numbers.index(each) for each in numbers]
        in_cycle = np.array(timeline.days) - timeline.day_of(problem.period.first_monday)
        for line, driver in enumerate(until(cancelled, drivers)):
            cycle = [numbers[day % 7][cell] for day, cell in enumerate(driver.days)]
            days = in_cycle % len(cycle)
            self.entries[line] = np.array(cycle)[days]
            self.floats[line] = np.array(_floating(driver, cycle, timeline.duties, day_classes))[days]
            worked = [timeline.duties[entry] for entry in cycle if entry >= 0]
            self.depots.append(frozenset(duty.depot for duty in worked))
            self.subsets.append(
                Counter(duty.subset for duty in worked).most_common(1)[0][0] if worked else None
            )


def _floating(driver: Driver, cycle: list[int], duties: Sequence[Duty], day_classes: list[int]) -> list[bool]:
    """The working days on which a driver has no duty of their own."""
    if driver.kind is not Kind.FIXED:
        return [entry != OFF and driver.kind is Kind.RELIEF for entry in cycle]
    types = [(day_classes[day % 7], entry >= 0 and duties[entry].shift) for day, entry in enumerate(cycle)]
    held = defaultdict(set)
    for period_type, entry in zip(types, cycle, strict=True):
        held[period_type].add(entry)
    return [
        len(held[period_type]) > 1 if entry >= 0 else entry == RESERVE
        for period_type, entry in zip(types, cycle, strict=True)
    ]
