"""Better days off for one crew: its weeks cut into new lines, or put in a better order within their own."""

import math
from collections.abc import Callable, Sequence
from itertools import compress, islice
from typing import NamedTuple

from tasklist_service.model.patterns import PatternRules
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.search.days_off.cuts import Cut, rank_cuts
from tasklist_service.search.days_off.lengths import Room
from tasklist_service.search.days_off.stage import DaysOffSearch
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.setup.staffing import working_days

Search = Callable[..., DaysOffSearch]


class Found(NamedTuple):
    """New lines have `quotas` of weekends off, by their weeks. Without, only the order of weeks is new."""

    rotation: Rotation
    quotas: dict[int, int] | None = None


def cuts_of(parts: Sequence[Rotation], rules: PatternRules, shared: bool) -> list[list[Cut]]:
    """On lines of their own, only drivers of as many working days keep to one level of weekends off."""
    days = [None if shared else working_days(part.subcycles[0]) for part in parts]
    long_lines = shared or sum(part.drivers for part in parts) <= BALANCED.largest_long_cut
    ranked = {
        count: iter(rank_cuts(list(compress(parts, (each == count for each in days))), rules, long_lines))
        for count in set(days)
    }
    return [next(ranked[count]) for count in days]


def cut_anew(
    parts: Sequence[Rotation], cuts: Sequence[list[Cut]], rules: PatternRules, room: Room, search: Search
) -> Found | None:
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
    if rules.max_weekend_gap is not None and max(shares) - min(shares) > rules.max_weekend_gap + 1e-12:
        return None
    return Found(Rotation(tuple(lines)), quotas)


def reordered(rotation: Rotation, search: Search) -> Found | None:
    """Each subcycle with its weeks in a better order, if there is one."""
    tried = search(list(rotation.subcycles), quotas=None)
    before = tried.rank
    tried.mend()
    tried.polish()
    return None if tried.rank >= before or tried.breaches[0] else Found(Rotation(tuple(tried.lines)))


def _best_of(rotation: Rotation, cuts: list[Cut], search: Search) -> DaysOffSearch | None:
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
