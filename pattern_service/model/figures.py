"""The measures of a rotation that depend on its problem or on pairs of subcycles."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from pattern_service.model.problem import Problem
from pattern_service.model.rotation import Rotation, Subcycle
from pattern_service.model.rules import Family
from pattern_service.model.weeks import OFF, Cells

Worked = tuple[int, tuple[int, ...]]
"""A subcycle's length, and the weeks in which it works some period."""


class Reading(NamedTuple):
    """A subcycle read as patterns in a row: the weeks that are in none, and the value of all."""

    stray_weeks: tuple[int, ...]
    value: int


@dataclass(frozen=True)
class Figures:
    value: int
    spare: dict[str, list[int]]
    shared_days: list[list[int]]
    duty_sharing: float


def measure(problem: Problem, rotation: Rotation, check: Callable[[], None]) -> Figures:
    spare = [have - need for have, need in zip(rotation.cover(problem.shifts), problem.needs, strict=True)]
    shared_days = _shared_days(rotation, check)
    value = shared = worked = 0
    for subcycle, days in zip(rotation.subcycles, shared_days, strict=True):
        check()
        c, s = subcycle.term
        value += c * read_patterns(problem, subcycle).value
        shared += c * sum(s - subcycle.days_off(day) for day in days)
        worked += c * (7 * s - subcycle.days.count(OFF))
    rows = {shift: spare[7 * row : 7 * row + 7] for row, shift in enumerate(problem.shifts)}
    return Figures(value, rows, shared_days, shared / max(worked, 1))


def read_patterns(problem: Problem, subcycle: Subcycle) -> Reading:
    """Read with the fewest stray weeks, then the highest value. A pattern may run round the end."""
    if problem.patterns.rule == Family.ANY:
        counts = problem.patterns.days_off or range(8)
        stray = tuple(at for at, week in enumerate(subcycle.weeks) if week.count(OFF) not in counts)
        return Reading(stray, sum(map(problem.week_value, subcycle.weeks)))
    if problem.longest_pattern == 1:
        values = list(map(problem.valid_patterns.get, subcycle.weeks))
        if None not in values:
            return Reading((), sum(filter(None, values)))
    starts = range(min(problem.longest_pattern, len(subcycle.weeks)))
    return min((_read_from(problem, subcycle.days, start) for start in starts), key=_badness)


def _read_from(problem: Problem, days: Cells, start: int) -> Reading:
    """Give the best reading in which a pattern begins at week `start`, by dynamic programming."""
    weeks = len(days) // 7
    days = days[7 * start :] + days[: 7 * start]
    best = [Reading((), 0)]
    for end in range(1, weeks + 1):
        readings = [
            Reading(best[begin].stray_weeks, best[begin].value + value)
            for begin in range(max(0, end - problem.longest_pattern), end)
            if (value := problem.valid_patterns.get(days[7 * begin : 7 * end])) is not None
        ]
        stray = (*best[-1].stray_weeks, (start + end - 1) % weeks)
        readings.append(Reading(stray, best[-1].value + problem.week_value(days[7 * end - 7 : 7 * end])))
        best.append(min(readings, key=_badness))
    return best[-1]


def _badness(reading: Reading) -> tuple[int, int]:
    return len(reading.stray_weeks), -reading.value


def _shared_days(rotation: Rotation, check: Callable[[], None]) -> list[list[int]]:
    """Give, for each subcycle, the weekdays on which its drivers can share a duty with others."""
    shared: list[list[int]] = [[] for _ in rotation.subcycles]
    for day in range(7):
        own = [_weeks_worked(subcycle.days[day::7]) for subcycle in rotation.subcycles]
        crew = {(shift, worked) for shifts in own for shift, worked in shifts.items()}
        # Of two who share a duty, one works it in at most half of the weeks.
        sharers = set()
        for shift, worked in crew:
            if 2 * len(worked[1]) <= worked[0]:
                check()
                for other in crew:
                    if other[0] == shift and _compatible(worked, other[1]):
                        sharers |= {(shift, worked), other}
        for days, shifts in zip(shared, own, strict=True):
            if not sharers.isdisjoint(shifts.items()):
                days.append(day)
    return shared


@lru_cache(maxsize=512)
def _weeks_worked(cells: Cells) -> dict[str, Worked]:
    """Give the weeks worked on each shift, from a subcycle's cells on one weekday."""
    return {
        shift: (len(cells), tuple(week for week, cell in enumerate(cells) if cell == shift))
        for shift in set(cells) - {OFF}
    }


@lru_cache(maxsize=4096)
def _compatible(one: Worked, other: Worked) -> bool:
    """Say whether some starting weeks never put both at work on one date. They matter modulo the gcd."""
    gcd = math.gcd(one[0], other[0])
    return len({(mine - theirs) % gcd for mine in one[1] for theirs in other[1]}) < gcd
