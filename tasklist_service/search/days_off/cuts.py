"""Cutting a crew's weeks into lines whose lengths let them share weekends off evenly."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

from tasklist_service.model.duties import OFF
from tasklist_service.model.patterns import WORK, PatternRules, Weeks
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.search.days_off.lengths import even_parts
from tasklist_service.search.parameters import Parameters


@dataclass(frozen=True)
class Cut:
    """Both are by a line's weeks: how many such lines there are, and the weekends off that each is due."""

    lines: Counter[int]
    quotas: dict[int, int]

    @property
    def weekends(self) -> int:
        return sum(count * self.quotas[weeks] for weeks, count in self.lines.items())

    @property
    def shares(self) -> list[float]:
        return [quota / weeks for weeks, quota in self.quotas.items()]

    @property
    def horizon(self) -> int:
        return math.lcm(*self.lines)

    @property
    def gap(self) -> float:
        return max(self.shares) - min(self.shares)

    def lies_within(self, level: float, gap: float) -> bool:
        """Whether every line's share of weekends off is at the level, or at most `gap` above it."""
        return level <= min(self.shares) and max(self.shares) <= level + gap


def weekends_off(subcycle: Subcycle) -> int:
    return sum(subcycle.days[day] == subcycle.days[day + 1] == OFF for day in range(5, len(subcycle.days), 7))


def rank_cuts(
    rotations: Sequence[Rotation], rules: PatternRules, any_lengths: bool, parameters: Parameters
) -> list[list[Cut]]:
    """Each crew's cuts, the best first. Several crews keep to one level, so that they share as one would.

    Without `any_lengths`, the lines' lengths keep the horizon short.
    """
    ranked = [_ranked(rotation, rules, any_lengths, parameters) for rotation in rotations]
    if len(rotations) == 1:
        return ranked

    def drivers_at(level: float) -> int:
        crews = zip(rotations, ranked, strict=True)
        return sum(
            crew.drivers
            for crew, cuts in crews
            if any(cut.lies_within(level, parameters.depot_weekend_gap) for cut in cuts)
        )

    levels = sorted({min(cut.shares) for cuts in ranked for cut in cuts}, reverse=True)
    level = max(levels, key=drivers_at, default=0.0)
    return [
        sorted(cuts, key=lambda cut: not cut.lies_within(level, parameters.depot_weekend_gap))
        for cuts in ranked
    ]


def _ranked(rotation: Rotation, rules: PatternRules, any_lengths: bool, parameters: Parameters) -> list[Cut]:
    """The best cut loses few weekends off and shares them evenly, on long lines or in a short horizon."""
    drivers, off = rotation.drivers, _weekend_days_off(rotation)
    given = sum(each.drivers_per_week * weekends_off(each) for each in rotation.subcycles)
    least = most = given
    if rules.weeks is Weeks.REDRAWN:
        least, most = max(0, sum(off) - drivers), min(off)
    needs_half_weekends = any(block.of == WORK and (block.most or 7) < 7 for block in rules.blocks)
    longest = min(rules.max_weeks, drivers)

    def cost(cut: Cut) -> tuple[bool, float]:
        shortness = 1 - drivers / cut.lines.total() / longest
        lengths = (
            parameters.short_list_cost * shortness if any_lengths else parameters.horizon_cost * cut.horizon
        )
        # With too few in their quotas, some lines must get a weekend more.
        return cut.weekends < least, (most - cut.weekends) / drivers + cut.gap + lengths

    def is_allowed(cut: Cut) -> bool:
        if cut.weekends > most or min(cut.quotas.values()) < rules.weekend_off:
            return False
        if cut.weekends > given and needs_half_weekends and not _has_half_weekends(cut, sum(off), parameters):
            return False
        if rules.max_weekend_gap is not None and (
            cut.weekends < least or cut.gap > rules.max_weekend_gap + 1e-12
        ):
            return False
        return cut.horizon <= (rules.max_horizon or math.inf)

    if any_lengths:
        cuts = _even_cuts(drivers, longest, most)
    else:
        cuts = _cuts_of_short_horizon(drivers, longest, most, parameters.fixed_horizon)
    return sorted(filter(is_allowed, cuts), key=cost)


def _even_cuts(drivers: int, longest: int, weekends: int) -> Iterator[Cut]:
    """Cuts into lines that differ by a week at most."""
    fewest = math.ceil(drivers / longest)
    counts = range(fewest, min(drivers, 2 * fewest) + 1)
    # Of a large crew's many counts, a sample will do, with those that give all lines one length.
    tried = {*counts[:: len(counts) // 100 + 1], *(count for count in counts if drivers % count == 0)}
    for count in sorted(tried):
        lines = even_parts(drivers, count)
        shorter = min(lines)
        for quota in range(max(0, weekends // count - 2), min(shorter, weekends // count) + 1):
            for more in range(len(lines)):
                yield Cut(lines, {weeks: quota + more * (weeks > shorter) for weeks in lines})


def _cuts_of_short_horizon(drivers: int, longest: int, weekends: int, horizon: int) -> Iterator[Cut]:
    """Cuts into lines of one length, and the fewest of a shorter one that take the drivers left over."""
    lengths = [weeks for weeks in range(1, longest + 1) if horizon % weeks == 0]
    for short, long in combinations_with_replacement(lengths, 2):
        counts = (
            count for count in range(min(long, drivers // short + 1)) if (drivers - count * short) % long == 0
        )
        count = next(counts, None)
        if count is None or (short < long and not count):
            continue
        lines = +Counter({short: count} | {long: (drivers - count * short) // long})
        for quota in range(weekends * long // drivers + 1):
            for rounded in (math.floor, math.ceil) if count else (round,):
                yield Cut(lines, {weeks: rounded(quota * weeks / long) for weeks in lines})


def _weekend_days_off(rotation: Rotation) -> list[int]:
    """The drivers who are off on Saturday, and on Sunday."""
    return [
        rotation.drivers - sum(rotation.at_work[shift, day] for shift in rotation.shifts) for day in (5, 6)
    ]


def _has_half_weekends(cut: Cut, days_off: int, parameters: Parameters) -> bool:
    """With six days in a row at most, a weekend off must follow one with a day off.

    So the more whole weekends there are, the fewer half ones are left to lead into them, and the more they
    bunch together. Every line needs one at least, and the search needs some to spare.
    """
    halves = days_off - 2 * cut.weekends
    return halves >= max(
        cut.weekends / parameters.weekends_in_a_row, parameters.half_weekends_a_line * cut.lines.total()
    )
