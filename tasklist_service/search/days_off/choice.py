"""The lines on which a crew is planned, and how far the runs may still move their days off."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.model.options import Method, Order, Style
from tasklist_service.model.patterns import PatternRules, Weeks
from tasklist_service.model.problem import Crew
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.days_off.cuts import Cut, rank_cuts, weekends_off
from tasklist_service.search.days_off.lengths import Room, with_longer_lists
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
    cuts: list[list[Cut]] = [[] for _ in crews]
    if rules and rules.weeks in (Weeks.EXCHANGED, Weeks.REDRAWN) and (rotating or _depots_differ(crews)):
        cuts = rank_cuts([crew.rotation for crew in crews], rules, rotating)
    chosen: list[DaysOff] = []
    for number, (crew, its_cuts) in enumerate(zip(crews, cuts, strict=True)):
        generator = np.random.default_rng([order.search.seed, number])
        others = [*(each.crew for each in chosen), *crews[number + 1 :]]
        horizon = math.lcm(*(each.rotation.horizon for each in others))
        room = Room(horizon, sum(each.rotation.drivers for each in crews), rotating)
        fitting = [cut for cut in its_cuts if room.fits(cut.lines)]
        days_off = _cut_anew(crew, fitting, rules, book, rotating, generator, watch) if rules else None
        if days_off is None:
            days_off = _reordered(crew, rules, book, generator, watch) if rules else DaysOff(crew)
            if rotating and (weeks := _longest_list(crew, book, order)):
                days_off = replace(days_off, crew=with_longer_lists(days_off.crew, weeks, room))
        chosen.append(days_off)
    return chosen


def _depots_differ(crews: Sequence[Crew]) -> bool:
    """Whether fixed lists should have new lines. These cost a longer horizon, and a start for each driver."""
    shares = [weekends_off(each) / each.weeks for crew in crews for each in crew.rotation.subcycles]
    affordable = all(crew.rotation.drivers <= BALANCED.largest_fixed_cut for crew in crews)
    return len(crews) > 1 and affordable and max(shares) - min(shares) > BALANCED.depot_weekend_gap


def _longest_list(crew: Crew, book: Rulebook, order: Order) -> int:
    """The weeks up to which lists are lengthened, or 0. A re-plan keeps the earlier lengths."""
    if order.replan is None:
        return 0 if book.hours_only else order.max_list_weeks
    weeks = {number: each.weeks for number, each in zip(crew.numbers, crew.rotation.subcycles, strict=True)}
    earlier = order.replan.roster.drivers
    longer = (each.weeks for each in earlier if each.weeks > weeks.get(each.subcycle or 0, math.inf))
    return max(longer, default=0)


def _cut_anew(
    crew: Crew,
    cuts: list[Cut],
    rules: PatternRules,
    book: Rulebook,
    rotating: bool,
    generator: np.random.Generator,
    watch: Watch,
) -> DaysOff | None:
    """None if no valid days off were found.

    Each cut that fails is followed by one with fewer weekends off.
    """
    best: DaysOffSearch | None = None
    for _ in range(BALANCED.cuts_tried):
        if not cuts or (best and not any(best.breaches)):
            break
        search = DaysOffSearch(
            _deal_weeks(crew.rotation, cuts[0]), rules, book, cuts[0].quotas, generator, watch
        )
        search.mend()
        best = search if best is None or search.breaches < best.breaches else best
        fewer = cuts[0].weekends * (1 - BALANCED.fewer_weekends)
        cuts = [cut for cut in cuts[1:] if cut.weekends <= fewer]
    if best is None or best.breaches[0]:
        return None
    if not rotating:
        best.polish()
    crew = replace(crew, rotation=Rotation(tuple(best.lines)), numbers=tuple(range(len(best.lines))))
    return DaysOff(crew, True, best.freedom, rules, best.quotas) if rotating else DaysOff(crew, True)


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
    search = DaysOffSearch(list(crew.rotation.subcycles), rules, book, None, generator, watch)
    before = search.rank
    search.mend()
    search.polish()
    if search.rank >= before or search.breaches[0]:
        return DaysOff(crew)
    return DaysOff(replace(crew, rotation=Rotation(tuple(search.lines))), changed=True)
