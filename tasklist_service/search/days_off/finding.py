"""Better days off for one crew: its weeks cut into new lines, or put in a better order within their own."""

import math
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from tasklist_service.model.patterns import PatternRules
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.search.days_off.cuts import Cut, rank_cuts
from tasklist_service.search.days_off.lengths import LengthLimits
from tasklist_service.search.days_off.stage import DaysOffSearch
from tasklist_service.search.parameters import Parameters
from tasklist_service.search.setup.arrangements import Arrangement
from tasklist_service.search.setup.staffing import working_days

# It makes a search on some lines, with their quotas of weekends off if they have any.
StartSearch = Callable[[list[Subcycle], dict[int, int] | None], DaysOffSearch]


class NewRotation(NamedTuple):
    """New lines have `quotas` of weekends off, by their weeks. Without, only the order of weeks is new."""

    rotation: Rotation
    quotas: dict[int, int] | None = None


def cuts_of(
    parts: Sequence[Rotation], rules: PatternRules, arrangement: Arrangement, parameters: Parameters
) -> list[list[Cut]]:
    """Each part's cuts, the best first.

    With a line for each driver, only those of as many working days keep to one level of weekends off.
    """
    if arrangement.shares_lists:
        return rank_cuts(parts, rules, True, parameters)
    any_lengths = sum(part.drivers for part in parts) <= parameters.largest_long_cut
    days = [working_days(part.subcycles[0]) for part in parts]
    ranked = {}
    for count in set(days):
        alike = [part for part, own in zip(parts, days, strict=True) if own == count]
        ranked[count] = iter(rank_cuts(alike, rules, any_lengths, parameters))
    return [next(ranked[count]) for count in days]


def cut_anew(
    parts: Sequence[Rotation],
    cuts: Sequence[list[Cut]],
    rules: PatternRules,
    limits: LengthLimits,
    search: StartSearch,
    parameters: Parameters,
) -> NewRotation | None:
    """New lines for all the parts, or None if one has no valid days off."""
    lines: list[Subcycle] = []
    quotas: dict[int, int] = {}
    shares: list[float] = []

    def fits(cut: Cut) -> bool:
        lengths = {*quotas, *cut.lines}
        if limits.arrangement.shares_lists:
            # The runs go on moving days off, and know a line's quota by its length.
            suits = all(quotas.get(weeks, quota) == quota for weeks, quota in cut.quotas.items())
        else:
            suits = math.lcm(*lengths) <= parameters.longest_unrolled_horizon
        return suits and limits.fits(lengths) and math.lcm(*lengths) <= (rules.max_horizon or math.inf)

    for part, its_cuts in zip(parts, cuts, strict=True):
        found = _best_of(part, list(filter(fits, its_cuts)), search, parameters)
        if found is None:
            return None
        if not limits.arrangement.shares_lists:
            found.improve()
        lines += found.lines
        quotas |= found.quotas or {}
        shares += [quota / weeks for weeks, quota in (found.quotas or {}).items()]
    if rules.max_weekend_gap is not None and max(shares) - min(shares) > rules.max_weekend_gap + 1e-12:
        return None
    return NewRotation(Rotation(tuple(lines)), quotas)


def reordered(rotation: Rotation, search: StartSearch) -> NewRotation | None:
    """Each subcycle with its weeks in a better order, if there is one."""
    tried = search(list(rotation.subcycles), None)
    before = tried.score
    tried.mend()
    tried.improve()
    return (
        None
        if tried.score >= before or tried.breaches.of_patterns
        else NewRotation(Rotation(tuple(tried.lines)))
    )


def _best_of(
    rotation: Rotation, cuts: list[Cut], search: StartSearch, parameters: Parameters
) -> DaysOffSearch | None:
    """Each cut that fails is followed by one with fewer weekends off."""
    best: DaysOffSearch | None = None
    for _ in range(parameters.cuts_tried):
        if not cuts or (best and not any(best.breaches)):
            break
        tried = search(_cut_weeks(rotation, cuts[0]), cuts[0].quotas)
        tried.mend()
        best = tried if best is None or tried.breaches < best.breaches else best
        fewer = cuts[0].weekends * (1 - parameters.fewer_weekends)
        cuts = [cut for cut in cuts[1:] if cut.weekends <= fewer]
    return None if best is None or best.breaches.of_patterns else best


def _cut_weeks(rotation: Rotation, cut: Cut) -> list[Subcycle]:
    """All drivers' weeks in the order worked, so that few days in a row are new."""
    days = (day for each in rotation.subcycles for day in each.days * each.drivers_per_week)
    return [
        Subcycle(1, tuple(islice(days, 7 * weeks)), rotation.subcycles[0].depot)
        for weeks in cut.lines.elements()
    ]
