"""The lines on which a crew is planned, and how far the runs may still move their days off."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from tasklist_service.engine.swaps import ANY_DAYS, FIXED_DAYS, WHOLE_WEEKS
from tasklist_service.model.duties import OFF
from tasklist_service.model.options import Method, Order, Style
from tasklist_service.model.patterns import PatternRules, Weeks
from tasklist_service.model.problem import Crew
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.days_off.lengths import Cut, best_cut, with_longer_lists
from tasklist_service.search.days_off.pattern_shapes import pattern_shapes
from tasklist_service.search.days_off.stage import DaysOffSearch
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.stop import Watch
from tasklist_service.shapes import Frame, Shape


@dataclass(frozen=True)
class DaysOff:
    """`changed` says that the crew's rotation is no longer the caller's.

    `rules` bind where days off may move.
    """

    crew: Crew
    changed: bool = False
    freedom: int = FIXED_DAYS
    rules: PatternRules | None = None
    weekend_quotas: dict[int, int] | None = None

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        return pattern_shapes(self.rules, frame) if self.rules else iter(())


def choose_days_off(crews: Sequence[Crew], book: Rulebook, order: Order, watch: Watch) -> list[DaysOff]:
    rules, rotating = order.pattern_rules, order.style is Style.ROTATING
    if order.replan or order.search.method is Method.PLAIN_GRASP or (rules and rules.weeks is Weeks.KEPT):
        rules = None
    # So that depots with crews of their own share weekends as one crew would.
    level = (
        min(_weekend_range(crew)[1] / crew.rotation.drivers for crew in crews) + BALANCED.depot_weekend_gap
    )
    chosen = []
    for number, crew in enumerate(crews):
        generator = np.random.default_rng([order.search.seed, number])
        days_off = None
        if rules and rotating and rules.weeks in (Weeks.EXCHANGED, Weeks.REDRAWN):
            days_off = _cut_anew(crew, rules, book, level, generator, watch)
        if days_off is None:
            days_off = _reordered(crew, rules, book, generator, watch) if rules else DaysOff(crew)
            if rotating and not book.hours_only and _wants_longer_lists(crew, order):
                days_off = replace(days_off, crew=with_longer_lists(days_off.crew, order.max_list_weeks))
        chosen.append(days_off)
    return chosen


def _wants_longer_lists(crew: Crew, order: Order) -> bool:
    """A re-plan keeps to the lengths of the earlier lists."""
    if order.replan is None:
        return order.max_list_weeks > 0
    weeks = {number: each.weeks for number, each in zip(crew.numbers, crew.rotation.subcycles, strict=True)}
    return any(
        driver.weeks > weeks.get(driver.subcycle or 0, math.inf) for driver in order.replan.roster.drivers
    )


def _weekend_range(crew: Crew) -> tuple[int, int]:
    """The fewest drivers who can have a weekend off, for those off on its two days, and the most to seek.

    With six days in a row at most, a weekend off must follow one with a day off. So the more whole weekends
    there are, the fewer half ones are left to lead into them, and the more they bunch together.
    """
    rotation = crew.rotation
    off = [
        rotation.drivers - sum(rotation.at_work[shift, day] for shift in rotation.shifts) for day in (5, 6)
    ]
    least, spread_out = (
        max(0, sum(off) - rotation.drivers),
        int(sum(off) / (2 + 1 / BALANCED.weekends_in_a_row)),
    )
    return least, max(least, _weekends_off(rotation.subcycles), min(*off, spread_out))


def _weekends_off(lines: Sequence[Subcycle]) -> int:
    return sum(
        line.drivers_per_week
        * sum(line.days[day] == line.days[day + 1] == OFF for day in range(5, len(line.days), 7))
        for line in lines
    )


def _cut_anew(
    crew: Crew,
    rules: PatternRules,
    book: Rulebook,
    level: float,
    generator: np.random.Generator,
    watch: Watch,
) -> DaysOff | None:
    """Lines of lengths that share weekends well; None if no valid days off were found for them.

    It first seeks all the weekends off that it should, and failing that as many as the rotation has.
    """
    drivers, given = crew.rotation.drivers, _weekends_off(crew.rotation.subcycles)
    least, most = _weekend_range(crew) if rules.weeks is Weeks.REDRAWN else (given, given)
    most = max(least, min(most, int(level * drivers)))
    found: list[tuple[float, float, int, list[Subcycle], Cut]] = []
    for weekends in dict.fromkeys((most, min(most, given))):
        # Where the weekends off cannot be shared exactly, some lines get one over their quota.
        cut = best_cut(drivers, least, weekends, rules, BALANCED.short_list_cost)
        cut = cut or best_cut(drivers, 0, weekends, rules, BALANCED.short_list_cost)
        if cut is None:
            continue
        search = DaysOffSearch(_deal_weeks(crew.rotation, cut), rules, book, cut.quotas)
        search.improve(False, generator, watch)
        found.append((*search.breaches, len(found), search.lines, cut))
        if not any(search.breaches):
            break
    if not found or min(found)[0]:
        return None
    *_, lines, cut = min(found)
    crew = replace(crew, rotation=Rotation(tuple(lines)), numbers=tuple(range(len(lines))))
    return DaysOff(crew, True, ANY_DAYS if rules.weeks is Weeks.REDRAWN else WHOLE_WEEKS, rules, cut.quotas)


def _deal_weeks(rotation: Rotation, cut: Cut) -> list[Subcycle]:
    """All drivers' weeks in the order worked, so that few days in a row are new."""
    days = (day for each in rotation.subcycles for day in each.days * each.drivers_per_week)
    return [
        Subcycle(1, tuple(islice(days, 7 * weeks)), rotation.subcycles[0].depot)
        for weeks in cut.lines.elements()
    ]


def _reordered(
    crew: Crew, rules: PatternRules, book: Rulebook, generator: np.random.Generator, watch: Watch
) -> DaysOff:
    """Each subcycle with its weeks in a better order, if there is one."""
    search = DaysOffSearch(list(crew.rotation.subcycles), rules, book, None)
    before = search.rank
    search.improve(True, generator, watch)
    if search.rank >= before or search.breaches[0]:
        return DaysOff(crew)
    return DaysOff(replace(crew, rotation=Rotation(tuple(search.lines))), changed=True)
