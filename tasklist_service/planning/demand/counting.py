"""What the duties alone say: how many drivers each shift needs, and which shifts can follow which."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import permutations
from math import inf

from service_kit.fields import require
from tasklist_service.model.duties import DAY, OFF, Duty, DutyTable
from tasklist_service.model.rotation import Rotation

# Seven counts for each shift, Monday first.
Demand = dict[str, list[int]]


def require_each(table: DutyTable, field: str, reason: str) -> None:
    for position, duty in enumerate(table.duties):
        lack = f"duty {duty.id!r} ({duty.day_type}) needs a {field}, {reason}"
        require(getattr(duty, field), f"duties[{position}].{field}", lack)


def grouped(duties: Iterable[Duty], field: str) -> dict[str, list[Duty]]:
    groups = defaultdict(list)
    for duty in duties:
        groups[getattr(duty, field)].append(duty)
    return dict(groups)


def count_demand(duties: Iterable[Duty], only_shift: str) -> Demand:
    """Duties that name no shift count for `only_shift`."""
    demand: Demand = defaultdict(lambda: [0] * 7)
    for duty in duties:
        for day in duty.days:
            demand[duty.shift or only_shift][day] += 1
    return dict(demand)


def rested_shares(duties: Iterable[Duty], rest: int) -> Iterator[tuple[tuple[str, str], float]]:
    """For each two shifts, the share of the pairs of their duties that may be worked on neighbouring days."""
    shifts = grouped(duties, "shift")
    starts = {
        shift: sorted(inf if duty.start is None else duty.start for duty in own)
        for shift, own in shifts.items()
    }
    for today, tomorrow in permutations(shifts, 2):
        ends = (duty.end for duty in shifts[today] if duty.end is not None)
        too_early = sum(bisect_left(starts[tomorrow], end + rest - DAY) for end in ends)
        yield (today, tomorrow), 1 - too_early / (len(shifts[today]) * len(shifts[tomorrow]))


def shortfalls(rotation: Rotation, table: DutyTable) -> Iterator[tuple[str, Demand]]:
    """For each depot and shift of a rotation that has too few drivers, those that it lacks on each day."""
    at_work: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0] * 7)
    for subcycle in rotation.subcycles:
        for day, shift in enumerate(subcycle.days):
            if shift != OFF:
                at_work[subcycle.depot, shift][day % 7] += subcycle.drivers_per_week
    depots = grouped(table.duties, "depot") | {"": list(table.duties)}
    for (depot, shift), drivers in at_work.items():
        needed = count_demand(depots.get(depot, ()), shift).get(shift, [0] * 7)
        lacking = [max(0, need - have) for need, have in zip(needed, drivers, strict=True)]
        if any(lacking):
            yield depot, {shift: lacking}
