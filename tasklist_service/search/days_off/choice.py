"""The lines on which a crew is planned, and how far the runs may still move their days off."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress, islice

import numpy as np

from tasklist_service.engine.swaps import ANY_DAYS, FIXED_DAYS, WHOLE_WEEKS
from tasklist_service.model.members import teams
from tasklist_service.model.options import Method, Order, Style
from tasklist_service.model.patterns import PatternRules, Weeks
from tasklist_service.model.problem import Crew
from tasklist_service.model.roster import first_week, from_week
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.days_off.cuts import Cut, rank_cuts, weekends_off
from tasklist_service.search.days_off.lengths import Room, with_longer_lists
from tasklist_service.search.days_off.pattern_shapes import pattern_shapes
from tasklist_service.search.days_off.stage import DaysOffSearch
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.staffing import members_of, team_rotations, working_days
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
    own_lines: bool = False  # rotating drivers share no lists, as the lines could not be cut for their teams
    cut_by_team: bool = False

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        return pattern_shapes(self.rules, frame) if self.rules else iter(())


def choose_days_off(crews: Sequence[Crew], book: Rulebook, order: Order, watch: Watch) -> list[DaysOff]:
    rules, rotating = order.pattern_rules, order.style is Style.ROTATING
    if order.replan or order.search.method is Method.PLAIN_GRASP or (rules and rules.weeks is Weeks.KEPT):
        rules = None
    members = [members_of(crew, book) for crew in crews]
    # The drivers of a rotating list must be alike, so each team has its own, if all are large enough.
    by_team = rotating and any(len(teams(own)) > 1 for own in members)
    own_lines = by_team and any(len(team) < BALANCED.least_team for own in members for team in teams(own))
    shared = rotating and not own_lines
    parts = [team_rotations(crew, own) for crew, own in zip(crews, members, strict=True)]
    all_parts = [part for own in parts for part in own]
    worth_cutting = shared or (_can_be_cut_short(crews) and (own_lines or _depots_differ(crews)))
    cuttable = worth_cutting and rules and rules.weeks in (Weeks.EXCHANGED, Weeks.REDRAWN)
    cuts = iter(_cuts(all_parts, rules, shared) if rules and cuttable else [[] for _ in all_parts])
    chosen: list[DaysOff] = []
    for number, (crew, its_parts) in enumerate(zip(crews, parts, strict=True)):
        generator = np.random.default_rng([order.search.seed, number])
        others = [*(each.crew for each in chosen), *crews[number + 1 :]]
        horizon = math.lcm(*(each.rotation.horizon for each in others))
        room = Room(horizon, sum(each.rotation.drivers for each in crews), shared)
        days_off = None
        if rules:
            search = partial(DaysOffSearch, rules=rules, book=book, generator=generator, watch=watch)
            days_off = _cut_anew(crew, its_parts, list(islice(cuts, len(its_parts))), rules, room, search)
        if days_off is not None:
            days_off = replace(days_off, own_lines=own_lines, cut_by_team=True)
        else:
            days_off = _reordered(crew, rules, book, generator, watch) if rules else DaysOff(crew)
            if by_team and not _shared_lists_before(order):
                days_off = replace(days_off, own_lines=True)
            elif rotating and (weeks := _longest_list(crew, book, order)):
                days_off = replace(days_off, crew=with_longer_lists(days_off.crew, weeks, room))
        chosen.append(days_off)
    return chosen


def _cuts(parts: Sequence[Rotation], rules: PatternRules, shared: bool) -> list[list[Cut]]:
    """On lines of their own, only drivers of as many working days keep to one level of weekends off."""
    days = [None if shared else working_days(part.subcycles[0]) for part in parts]
    long_lines = shared or sum(part.drivers for part in parts) <= BALANCED.largest_long_cut
    ranked = {
        count: iter(rank_cuts(list(compress(parts, (each == count for each in days))), rules, long_lines))
        for count in set(days)
    }
    return [next(ranked[count]) for count in days]


def _shared_lists_before(order: Order) -> bool:
    drivers = order.replan.roster.drivers if order.replan else ()
    lists = Counter(from_week(driver.days, first_week(driver.days)) for driver in drivers)
    return bool(lists) and all(7 * count % len(days) == 0 for days, count in lists.items())


def _can_be_cut_short(crews: Sequence[Crew]) -> bool:
    """On drivers' own lines, new subcycles cost a longer horizon, and a start for each driver."""
    return all(crew.rotation.drivers <= BALANCED.largest_fixed_cut for crew in crews)


def _depots_differ(crews: Sequence[Crew]) -> bool:
    shares = [weekends_off(each) / each.weeks for crew in crews for each in crew.rotation.subcycles]
    return len(crews) > 1 and max(shares) - min(shares) > BALANCED.depot_weekend_gap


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
    parts: Sequence[Rotation],
    cuts: Sequence[list[Cut]],
    rules: PatternRules,
    room: Room,
    search: Callable[..., DaysOffSearch],
) -> DaysOff | None:
    """None unless valid days off were found for every part. Shared lists of one length have one quota."""
    lines: list[Subcycle] = []
    quotas: dict[int, int] = {}
    shares: list[float] = []

    def fits(cut: Cut) -> bool:
        lengths = {*quotas, *cut.lines}
        agrees = all(quotas.get(weeks, quota) == quota for weeks, quota in cut.quotas.items())
        suits = agrees if room.rotating else math.lcm(*lengths) <= BALANCED.own_lines_horizon
        return suits and room.fits(lengths) and math.lcm(*lengths) <= (rules.max_horizon or math.inf)

    for part, its_cuts in zip(parts, cuts, strict=True):
        found = _best_of(part, list(filter(fits, its_cuts)), search)
        if found is None:
            return None
        if not room.rotating:
            found.polish()
        lines += found.lines
        quotas |= found.quotas or {}
        shares += [quota / weeks for weeks, quota in (found.quotas or {}).items()]
    crew = replace(crew, rotation=Rotation(tuple(lines)), numbers=tuple(range(len(lines))))
    if rules.max_weekend_gap is not None and max(shares) - min(shares) > rules.max_weekend_gap + 1e-12:
        return None
    freedom = ANY_DAYS if rules.weeks is Weeks.REDRAWN else WHOLE_WEEKS
    return DaysOff(crew, True, freedom, rules, quotas) if room.rotating else DaysOff(crew, True)


def _best_of(
    rotation: Rotation, cuts: list[Cut], search: Callable[..., DaysOffSearch]
) -> DaysOffSearch | None:
    """Each cut that fails is followed by one with fewer weekends off."""
    best: DaysOffSearch | None = None
    for _ in range(BALANCED.cuts_tried):
        if not cuts or (best and not any(best.breaches)):
            break
        tried = search(_deal_weeks(rotation, cuts[0]), quotas=cuts[0].quotas)
        tried.mend()
        best = tried if best is None or tried.breaches < best.breaches else best
        fewer = cuts[0].weekends * (1 - BALANCED.fewer_weekends)
        cuts = [cut for cut in cuts[1:] if cut.weekends <= fewer]
    return None if best is None or best.breaches[0] else best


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
