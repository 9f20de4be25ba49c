"""Seeded rotating workforce problems: one long cycle that covers the demand exactly.

Three in four lie in the ranges of the literature's generated instances: 10 to 51 drivers, two or three
shifts, and a weekend that is as busy as a weekday or a fifth quieter. The fourth is *wide*: up to 150
drivers, up to four shifts, a demand that differs from day to day, and more kinds of block. Nothing makes
sure that a problem has a rotation, and many have none.
"""

from itertools import combinations
from random import Random
from typing import Any

Table = dict[str, Any]
"""A problem file, as `tomllib` reads it."""


def is_wide(seed: int) -> bool:
    return seed % 4 == 3


def rotating_problem(seed: int) -> Table:
    random, wide = Random(seed), is_wide(seed)
    drivers = random.randint(8, 150) if wide else random.randint(10, 51)
    shifts = "DANX"[: random.choice([2, 3, 3, 4] if wide else [2, 3, 3])]
    return {
        "demand": _demand(random, shifts, drivers, wide),
        "patterns": {"rule": "any"},
        "rotation": {"drivers": drivers, "max_weeks": drivers, "max_subcycles": 1, "exact_cover": True},
        "sequence": _sequence(random, shifts, wide),
    }


def _demand(random: Random, shifts: str, drivers: int, wide: bool) -> dict[str, list[int]]:
    at_work, weekend = drivers * random.uniform(0.6, 0.76), random.choice([1, 1, 0.8])
    weights = [random.uniform(1, 2) for _ in shifts]

    def week(weekday: float) -> list[int]:
        days = [weekday] * 5 + [weekday * weekend] * 2
        return [max(1, round(day * (random.uniform(0.93, 1.07) if wide else 1))) for day in days]

    return {shift: week(at_work * own / sum(weights)) for shift, own in zip(shifts, weights, strict=True)}


def _sequence(random: Random, shifts: str, wide: bool) -> Table:
    backwards = [[later, earlier] for earlier, later in combinations(shifts, 2)]
    if random.random() < 0.5:
        backwards += [[later, "off", earlier] for later, earlier in backwards]
        backwards += [["N", "off", "N"]] * ("N" in shifts)
    return {
        "work_days": [random.randint(3 - wide, 4), random.randint(5, 7)],
        "off_days": [random.randint(1, 2), random.randint(3 - wide, 4)],
        "shift_days": {shift: [random.randint(2, 3), random.randint(4, 6 + wide)] for shift in shifts},
        "forbidden": backwards,
    }
