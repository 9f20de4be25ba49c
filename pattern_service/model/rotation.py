"""Subcycles, decompositions and rotations."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, TypeVar

from pattern_service.limits import check_limit
from pattern_service.model.weeks import OFF, SATURDAY, SUNDAY, Cells, weeks_of
from service_kit.fields import require

Item = TypeVar("Item")


class Term(NamedTuple):
    """A subcycle c·s before its weeks are chosen: s weeks, with c drivers starting on each."""

    drivers_per_week: int
    weeks: int

    @property
    def drivers(self) -> int:
        return self.drivers_per_week * self.weeks


Decomposition = tuple[Term, ...]


def written(terms: Iterable[Term]) -> str:
    return "+".join(f"{c}*{s}" for c, s in terms)


def blocks(cycle: Sequence[Item]) -> list[tuple[Item, int, float]]:
    """Give the runs round a cycle as (item, start, length). A cycle of one item is a run without end."""
    first = next((at for at in range(len(cycle)) if cycle[at] != cycle[at - 1]), None)
    if first is None:
        return [(item, 0, math.inf) for item in cycle[:1]]
    runs: list[tuple[Item, int, float]] = []
    for item, run in groupby([*cycle[first:], *cycle[:first]]):
        length = len(list(run))
        runs.append((item, first % len(cycle), length))
        first += length
    return runs


@dataclass(frozen=True)
class Subcycle:
    drivers_per_week: int
    days: Cells

    def __post_init__(self) -> None:
        require(self.drivers_per_week >= 1, "drivers_per_week", "must be at least 1")
        require(self.days and len(self.days) % 7 == 0, "weeks", "needs at least one whole week")
        check_limit("max_cycle_weeks", len(self.days) // 7, "weeks")

    @cached_property
    def weeks(self) -> list[Cells]:
        return weeks_of(self.days)

    @cached_property
    def term(self) -> Term:
        return Term(self.drivers_per_week, len(self.weeks))

    @cached_property
    def weekends_off(self) -> int:
        return sum(week[SATURDAY] == week[SUNDAY] == OFF for week in self.weeks)

    def days_off(self, weekday: int) -> int:
        return self.days[weekday::7].count(OFF)

    @cached_property
    def longest_work_block(self) -> int:
        marks = "".join([" " if cell == OFF else "w" for cell in self.days])
        twice_round = (marks * 2).split()
        return min(max(map(len, twice_round), default=0), len(self.days))


@dataclass(frozen=True)
class Rotation:
    subcycles: tuple[Subcycle, ...]

    def __post_init__(self) -> None:
        require(self.subcycles, "subcycles", "the rotation has no subcycles")
        check_limit("max_drivers", self.drivers, "subcycles")

    @cached_property
    def drivers(self) -> int:
        return sum(subcycle.term.drivers for subcycle in self.subcycles)

    @property
    def decomposition(self) -> str:
        return written(sorted(subcycle.term for subcycle in self.subcycles))

    @property
    def horizon(self) -> int:
        return math.lcm(*(len(subcycle.weeks) for subcycle in self.subcycles))

    @cached_property
    def weekend_gap(self) -> Fraction:
        shares = [Fraction(subcycle.weekends_off, len(subcycle.weeks)) for subcycle in self.subcycles]
        return max(shares) - min(shares)

    @cached_property
    def _at_work(self) -> Counter[tuple[str, int]]:
        at_work: Counter[tuple[str, int]] = Counter()
        for subcycle in self.subcycles:
            for day in range(7):
                cells = subcycle.days[day::7]
                for cell in set(cells):
                    at_work[cell, day] += subcycle.drivers_per_week * cells.count(cell)
        return at_work

    def cover(self, shifts: Cells) -> list[int]:
        """Give the drivers at work in each period."""
        return [self._at_work[shift, day] for shift in shifts for day in range(7)]
