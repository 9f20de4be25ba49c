"""How long rotating lists are.

Short ones cannot share anything out, and length costs a rotating plan nothing.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tasklist_service.limits import LIMITS
from tasklist_service.model.patterns import PatternRules
from tasklist_service.model.problem import Crew
from tasklist_service.model.rotation import Rotation


@dataclass(frozen=True)
class Cut:
    """A crew's weeks cut into lines.

    Both are by a line's weeks: how many there are, and their weekends off.
    """

    lines: Counter[int]
    quotas: dict[int, int]

    @property
    def weekends(self) -> int:
        return sum(count * self.quotas[weeks] for weeks, count in self.lines.items())

    @property
    def gap(self) -> float:
        shares = [quota / weeks for weeks, quota in self.quotas.items()]
        return max(shares) - min(shares)


def even_parts(total: int, parts: int) -> Counter[int]:
    size, larger = divmod(total, parts)
    return +Counter({size + 1: larger, size: parts - larger})


def best_cut(drivers: int, least: int, most: int, rules: PatternRules, short_list_cost: float) -> Cut | None:
    """For `least` to `most` weekends off a week: few lost, evenly shared, and on long lists."""
    longest = min(rules.max_weeks, drivers)

    def cost(cut: Cut) -> float:
        shortness = 1 - drivers / cut.lines.total() / longest
        return (most - cut.weekends) / drivers + cut.gap + short_list_cost * shortness

    def is_allowed(cut: Cut) -> bool:
        return (
            least <= cut.weekends <= most
            and min(cut.quotas.values()) >= rules.weekend_off
            and (rules.max_weekend_gap is None or cut.gap <= rules.max_weekend_gap + 1e-12)
            and math.lcm(*cut.lines) <= (rules.max_horizon or math.inf)
        )

    fewest = math.ceil(drivers / longest)
    cuts = (
        cut for lines in range(fewest, min(drivers, 2 * fewest) + 1) for cut in _cuts(drivers, lines, most)
    )
    return min(filter(is_allowed, cuts), key=cost, default=None)


def _cuts(drivers: int, count: int, weekends: int) -> Iterator[Cut]:
    lines = even_parts(drivers, count)
    shorter = min(lines)
    for quota in range(max(0, weekends // count - 1), min(shorter, weekends // count) + 1):
        for more in range(len(lines)):
            yield Cut(lines, {weeks: quota + more * (weeks > shorter) for weeks in lines})


def with_longer_lists(crew: Crew, max_weeks: int) -> Crew:
    """The same days off, with each list running through its subcycle as often as `max_weeks` allows."""
    subcycles, numbers = [], []
    for subcycle, number in zip(crew.rotation.subcycles, crew.numbers, strict=True):
        lists = math.ceil(subcycle.drivers_per_week / max(1, max_weeks // subcycle.weeks))
        for turns, count in even_parts(subcycle.drivers_per_week, lists).items():
            subcycles.append(replace(subcycle, drivers_per_week=count, days=subcycle.days * turns))
            numbers.append(number)
    horizon = math.lcm(*(subcycle.weeks for subcycle in subcycles))
    if horizon > LIMITS["max_horizon_weeks"] or horizon * crew.rotation.drivers > LIMITS["max_driver_weeks"]:
        return crew
    return replace(crew, rotation=Rotation(tuple(subcycles)), numbers=tuple(numbers))
