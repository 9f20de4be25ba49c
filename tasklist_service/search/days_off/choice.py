"""The lines on which each crew is planned, and how far the runs may still move their days off."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from tasklist_service.engine.swaps import ANY_DAYS, FIXED_DAYS, WHOLE_WEEKS
from tasklist_service.model.options import Method, Order
from tasklist_service.model.patterns import PatternRules, Weeks
from tasklist_service.model.problem import Crew
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.shapes import Shape
from tasklist_service.saved import expect
from tasklist_service.search.days_off.cuts import Cut
from tasklist_service.search.days_off.finding import NewRotation, cut_anew, cuts_of, reordered
from tasklist_service.search.days_off.lengths import LengthLimits
from tasklist_service.search.days_off.lines import LinePolicy
from tasklist_service.search.days_off.pattern_shapes import pattern_shapes
from tasklist_service.search.days_off.stage import DaysOffSearch
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.arrangements import Arrangement
from tasklist_service.search.setup.staffing import team_rotations


@dataclass(frozen=True)
class DaysOff:
    """One crew's lines. Where a `new_rotation` was found, the crew has it in place of the caller's.

    `rules` are set where the runs may go on moving the days off, and must keep to them.
    """

    crew: Crew
    arrangement: Arrangement
    new_rotation: NewRotation | None = None
    rules: PatternRules | None = None

    @property
    def freedom(self) -> int:
        """How far a swap may move days off."""
        if self.rules is None:
            return FIXED_DAYS
        return ANY_DAYS if self.rules.weeks is Weeks.REDRAWN else WHOLE_WEEKS

    @property
    def weekend_quotas(self) -> dict[int, int] | None:
        return self.new_rotation.quotas if self.new_rotation and self.rules else None

    @property
    def cut_by_team(self) -> bool:
        return bool(self.new_rotation and self.new_rotation.quotas)

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        if self.rules:
            yield from pattern_shapes(self.rules, frame)


def choose_days_off(
    policy: LinePolicy, book: Rulebook, watch: Watch, remembered: Sequence[NewRotation | None] = ()
) -> list[DaysOff]:
    """Each crew's days off. With what a checkpoint `remembered` of each, nothing is searched for again."""
    crews, parameters, arrangement = policy.crews, policy.parameters, policy.arrangement
    rules = _rules_for_moving(policy.order)
    may_cut = bool(rules and rules.weeks in (Weeks.EXCHANGED, Weeks.REDRAWN) and policy.is_worth_cutting)
    parts = [team_rotations(*each, parameters) for each in zip(crews, policy.members, strict=True)]
    all_parts = [part for own in parts for part in own]
    cuts: Iterator[list[Cut]] = iter([[] for _ in all_parts])
    if rules and may_cut and not remembered:
        cuts = iter(cuts_of(all_parts, rules, arrangement, parameters))
    chosen: list[DaysOff] = []
    for number, (crew, its_parts) in enumerate(zip(crews, parts, strict=True)):
        others = [*(each.crew for each in chosen), *crews[number + 1 :]]
        horizon = math.lcm(*(each.rotation.horizon for each in others))
        limits = LengthLimits(horizon, sum(each.rotation.drivers for each in crews), arrangement)
        new = None
        if rules:
            generator = np.random.default_rng([policy.order.search.seed, number])
            search = partial(DaysOffSearch, crew.duties, rules, book, parameters, generator, watch)
            if not remembered:
                its_cuts = list(islice(cuts, len(its_parts)))
                new = cut_anew(its_parts, its_cuts, rules, limits, search, parameters)
                new = new or reordered(crew.rotation, search)
            elif new := remembered[number]:
                expect(not new.quotas or (may_cut and limits.fits(new.quotas)), "the days off")
                expect(not search(list(new.rotation.subcycles), None).breaches.of_patterns, "the days off")
        if new and new.quotas:
            cut = replace(crew, rotation=new.rotation, numbers=tuple(range(len(new.rotation.subcycles))))
            chosen.append(DaysOff(cut, arrangement, new, rules if arrangement.shares_lists else None))
        else:
            uncut = replace(crew, rotation=new.rotation) if new else crew
            chosen.append(DaysOff(*policy.on_given_subcycles(uncut, limits), new))
    return chosen


def _rules_for_moving(order: Order) -> PatternRules | None:
    """The pattern rules, or None where no day off may move: in a re-plan, and in the plain GRASP."""
    rules = order.pattern_rules
    if (
        rules is None
        or rules.weeks is Weeks.KEPT
        or order.replan
        or order.search.method is Method.PLAIN_GRASP
    ):
        return None
    return rules
