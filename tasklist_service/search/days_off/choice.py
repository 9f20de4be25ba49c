"""The lines on which a crew is planned, and how far the runs may still move their days off."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, repeat

import numpy as np

from tasklist_service.engine.swaps import ANY_DAYS, FIXED_DAYS, WHOLE_WEEKS
from tasklist_service.model.members import teams
from tasklist_service.model.options import Method, Order, Style
from tasklist_service.model.patterns import PatternRules, Weeks
from tasklist_service.model.problem import Crew
from tasklist_service.model.roster import first_week, from_week
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Shape
from tasklist_service.saved import expect
from tasklist_service.search.days_off.cuts import weekends_off
from tasklist_service.search.days_off.finding import Found, cut_anew, cuts_of, reordered
from tasklist_service.search.days_off.lengths import Room, with_longer_lists
from tasklist_service.search.days_off.pattern_shapes import pattern_shapes
from tasklist_service.search.days_off.stage import DaysOffSearch
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.staffing import members_of, team_rotations


@dataclass(frozen=True)
class DaysOff:
    """Where something was `found`, the crew's rotation is no longer the caller's.

    `rules` bind where days off may move.
    """

    crew: Crew
    found: Found | None = None
    freedom: int = FIXED_DAYS
    rules: PatternRules | None = None
    own_lines: bool = False  # rotating drivers share no lists, as the lines could not be cut for their teams

    @property
    def weekend_quotas(self) -> dict[int, int] | None:
        return self.found.quotas if self.found and self.rules else None

    @property
    def cut_by_team(self) -> bool:
        return bool(self.found and self.found.quotas)

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        return pattern_shapes(self.rules, frame) if self.rules else iter(())


def choose_days_off(
    crews: Sequence[Crew], book: Rulebook, order: Order, watch: Watch, remembered: Sequence[Found | None] = ()
) -> list[DaysOff]:
    """With what a checkpoint `remembered` of each crew, nothing is searched for again."""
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
    cuttable = worth_cutting and rules is not None and rules.weeks in (Weeks.EXCHANGED, Weeks.REDRAWN)
    cuts = iter(cuts_of(all_parts, rules, shared) if rules and cuttable and not remembered else repeat([]))
    chosen: list[DaysOff] = []
    for number, (crew, its_parts) in enumerate(zip(crews, parts, strict=True)):
        others = [*(each.crew for each in chosen), *crews[number + 1 :]]
        horizon = math.lcm(*(each.rotation.horizon for each in others))
        room = Room(horizon, sum(each.rotation.drivers for each in crews), shared)
        found = None
        if rules:
            generator = np.random.default_rng([order.search.seed, number])
            search = partial(
                DaysOffSearch, duties=crew.duties, rules=rules, book=book, generator=generator, watch=watch
            )
            if not remembered:
                found = cut_anew(its_parts, list(islice(cuts, len(its_parts))), rules, room, search)
                found = found or reordered(crew.rotation, search)
            elif found := remembered[number]:
                lines = list(found.rotation.subcycles)
                could_be = not found.quotas or (cuttable and room.fits(found.quotas))
                expect(could_be and not search(lines, quotas=None).breaches[0], "the days off")
        if found and found.quotas and rules:
            chosen.append(_on_new_lines(crew, found, rules if shared else None, own_lines))
            continue
        days_off = DaysOff(replace(crew, rotation=found.rotation) if found else crew, found)
        if by_team and not _shared_lists_before(order):
            days_off = replace(days_off, own_lines=True)
        elif rotating and (weeks := _longest_list(crew, book, order)):
            days_off = replace(days_off, crew=with_longer_lists(days_off.crew, weeks, room))
        chosen.append(days_off)
    return chosen


def _on_new_lines(crew: Crew, found: Found, rules: PatternRules | None, own_lines: bool) -> DaysOff:
    """With `rules`, the runs may go on moving the days off."""
    crew = replace(crew, rotation=found.rotation, numbers=tuple(range(len(found.rotation.subcycles))))
    if rules is None:
        return DaysOff(crew, found, own_lines=own_lines)
    return DaysOff(crew, found, ANY_DAYS if rules.weeks is Weeks.REDRAWN else WHOLE_WEEKS, rules)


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
