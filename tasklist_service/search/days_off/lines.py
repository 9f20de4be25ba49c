"""What each style of list wants of its lines: how they lie on the grid, and whether to cut them anew."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from tasklist_service.model.members import Member, teams
from tasklist_service.model.options import Order
from tasklist_service.model.problem import Crew
from tasklist_service.model.roster import first_week, from_week
from tasklist_service.search.days_off.cuts import weekends_off
from tasklist_service.search.days_off.lengths import LengthLimits, with_longer_lists
from tasklist_service.search.parameters import Parameters
from tasklist_service.search.setup.arrangements import LINE_PER_DRIVER, LINE_PER_LIST, Arrangement


@dataclass(frozen=True)
class LinePolicy(ABC):
    """The policy for all the crews of one problem. `members` has each crew's named drivers, if any."""

    usual_arrangement: ClassVar[Arrangement]

    crews: Sequence[Crew]
    members: Sequence[Sequence[Member]]
    order: Order
    hours_only: bool
    parameters: Parameters

    @property
    def arrangement(self) -> Arrangement:
        """How lines that are cut anew lie on the grid."""
        return self.usual_arrangement

    @property
    @abstractmethod
    def is_worth_cutting(self) -> bool:
        """Whether to cut the crews' weeks into new subcycles, where the pattern rules allow it."""

    @abstractmethod
    def on_given_subcycles(self, crew: Crew, limits: LengthLimits) -> tuple[Crew, Arrangement]:
        """A crew that was not cut anew, with the lines on which it is planned."""

    @property
    def _are_small(self) -> bool:
        """With a line for each driver, new subcycles cost a longer horizon, and a start for each driver."""
        return all(crew.rotation.drivers <= self.parameters.largest_fixed_cut for crew in self.crews)


class FixedLines(LinePolicy):
    usual_arrangement = LINE_PER_DRIVER

    @property
    def is_worth_cutting(self) -> bool:
        """It is only where depots with crews of their own differ much in weekends off."""
        shares = [weekends_off(each) / each.weeks for crew in self.crews for each in crew.rotation.subcycles]
        differ = max(shares) - min(shares) > self.parameters.depot_weekend_gap
        return len(self.crews) > 1 and differ and self._are_small

    def on_given_subcycles(self, crew: Crew, limits: LengthLimits) -> tuple[Crew, Arrangement]:
        return crew, LINE_PER_DRIVER


class RotatingLines(LinePolicy):
    """The drivers of a rotating list must be alike, so each team has lists of its own, or none are shared."""

    usual_arrangement = LINE_PER_LIST

    @property
    def arrangement(self) -> Arrangement:
        sizes = [len(team) for members in self.members for team in teams(members)]
        if self._has_teams and min(sizes) < self.parameters.least_team:
            return LINE_PER_DRIVER
        return LINE_PER_LIST

    @property
    def is_worth_cutting(self) -> bool:
        return self.arrangement is LINE_PER_LIST or self._are_small

    def on_given_subcycles(self, crew: Crew, limits: LengthLimits) -> tuple[Crew, Arrangement]:
        if crew.rotation.has_own_lines or (self._has_teams and not self._shared_lists_before):
            return crew, LINE_PER_DRIVER
        if weeks := self._longest_list(crew):
            return with_longer_lists(crew, weeks, limits), LINE_PER_LIST
        return crew, LINE_PER_LIST

    @property
    def _has_teams(self) -> bool:
        return any(len(teams(members)) > 1 for members in self.members)

    @property
    def _shared_lists_before(self) -> bool:
        """Whether this is a re-plan of a roster whose every list had a driver on each of its weeks."""
        if self.order.replan is None:
            return False
        on_own_lines = {
            number for crew in self.crews if crew.rotation.has_own_lines for number in crew.numbers
        }
        drivers = [each for each in self.order.replan.roster.drivers if each.subcycle not in on_own_lines]
        lists = Counter(from_week(driver.days, first_week(driver.days)) for driver in drivers)
        return bool(lists) and all(7 * count % len(days) == 0 for days, count in lists.items())

    def _longest_list(self, crew: Crew) -> int:
        """The weeks up to which lists are lengthened, or 0. A re-plan keeps the earlier lengths."""
        if self.order.replan is None:
            return 0 if self.hours_only else self.order.max_list_weeks
        weeks = {
            number: each.weeks for number, each in zip(crew.numbers, crew.rotation.subcycles, strict=True)
        }
        earlier = self.order.replan.roster.drivers
        longer = (each.weeks for each in earlier if each.weeks > weeks.get(each.subcycle or 0, math.inf))
        return max(longer, default=0)
