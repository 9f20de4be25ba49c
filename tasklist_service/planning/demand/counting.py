"""What the duties alone say: how many drivers each shift needs, and which shifts can follow which."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import permutations
from math import inf

from tasklist_service.model.duties import DAY, OFF, Duty, DutyTable
from tasklist_service.model.rotation import Rotation
from tasklist_service.planning.days_off.problem import Demand


def by_shift(duties: Iterable[Duty]) -> dict[str, list[Duty]]:
    return _grouped(duties, lambda duty: duty.shift)


def by_depot(duties: Iterable[Duty]) -> dict[str, list[Duty]]:
    return _grouped(duties, lambda duty: duty.depot)


def _grouped(duties: Iterable[Duty], key: Callable[[Duty], str]) -> dict[str, list[Duty]]:
    groups = defaultdict(list)
    for duty in duties:
        groups[key(duty)].append(duty)
    return dict(groups)


def count_demand(duties: Iterable[Duty], only_shift: str) -> Demand:
    """Counts the duties of each shift and day. Those that name no shift count for `only_shift`."""
    demand: Demand = defaultdict(lambda: [0] * 7)
    for duty in duties:
        for day in duty.days:
            demand[duty.shift or only_shift][day] += 1
    return dict(demand)


def weekly_total(demand: Demand) -> int:
    return sum(sum(row) for row in demand.values())


def daily_totals(demand: Demand) -> list[int]:
    return [sum(column) for column in zip(*demand.values(), strict=True)]


def unrested_changes(duties: Iterable[Duty], rest: int, least_share: float) -> Iterator[tuple[str, str]]:
    """Yields the changes of shift overnight that are to be forbidden, for want of `rest` minutes of rest.

    They are those for which no two duties allow the rest, or under `least_share` of the pairs of duties do.
    """
    shifts = by_shift(duties)
    starts = {shift: sorted(map(_start, own)) for shift, own in shifts.items()}
    for today, tomorrow in permutations(shifts, 2):
        share = _rested_share(shifts[today], starts[tomorrow], rest)
        if share == 0 or share < least_share:
            yield today, tomorrow


def _start(duty: Duty) -> float:
    """The duty's start, where one without times is taken to be late enough for any rest."""
    return inf if duty.start is None else duty.start


def _rested_share(duties: Sequence[Duty], next_starts: Sequence[float], rest: int) -> float:
    """The share of the pairs of a duty and one of the next day's sorted starts that allow the rest."""
    ends = (duty.end for duty in duties if duty.end is not None)
    too_early = sum(bisect_left(next_starts, end + rest - DAY) for end in ends)
    return 1 - too_early / (len(duties) * len(next_starts))


def shortfalls(rotation: Rotation, table: DutyTable) -> Iterator[tuple[str, Demand]]:
    """Yields a depot and the drivers that it lacks, for each depot and shift that has too few."""
    at_work: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0] * 7)
    for subcycle in rotation.subcycles:
        for day, shift in enumerate(subcycle.days):
            if shift != OFF:
                at_work[subcycle.depot, shift][day % 7] += subcycle.drivers_per_week
    duties = by_depot(table.duties) | {"": list(table.duties)}
    for (depot, shift), drivers in at_work.items():
        needed = count_demand(duties.get(depot, ()), shift).get(shift, [0] * 7)
        lacking = [max(0, need - have) for need, have in zip(needed, drivers, strict=True)]
        if any(lacking):
            yield depot, {shift: lacking}
