"""The working days that a crew has, and where the spare ones go when its duties do not fill them."""

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from tasklist_service.model.duties import OFF
from tasklist_service.planning.days_off.problem import WEEKEND, DaysOffProblem, Demand, Family, ValidPatterns
from tasklist_service.planning.days_off.rules import USUAL_DAYS_OFF, rule_of
from tasklist_service.planning.demand.counting import daily_totals, weekly_total
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.max_weekends_worked import MaxWeekendsWorked


@dataclass(frozen=True)
class WorkingWeek:
    """What the rules for the days off let a driver work: from `least_days` to `most_days` a week.

    `least_weekends_off` is the share of a crew that those rules keep off at a weekend. `weekends_off` is the
    share to keep off when spare days are placed; with 1, no spare day falls on a weekend.
    """

    least_days: float
    most_days: float
    mixes_shifts: bool
    weekends_off: float
    least_weekends_off: float = 0.0

    @classmethod
    def under(cls, rules: DaysOffProblem, book: Rulebook) -> Self:
        patterns = rules.patterns
        days = _working_days(patterns)
        mixes_shifts = patterns.family == Family.ANY or any(
            len(set(pattern.days) - {OFF}) > 1 for pattern in patterns.listed
        )
        if patterns.family == Family.ALTERNATE_WEEKENDS:
            least_weekends_off = 0.5
        elif rules.rotation.weekend_off:
            least_weekends_off = 1 / rules.max_weeks
        else:
            least_weekends_off = 0.0
        weekends_off = 1.0 if rule_of(book, MaxWeekendsWorked) else least_weekends_off
        return cls(min(days), max(days), mixes_shifts, weekends_off, least_weekends_off)

    def teams(self, demand: Demand) -> list[Demand]:
        """The parts of a demand that drivers cannot move between within a week."""
        if self.mixes_shifts:
            return [demand]
        return [{shift: row} for shift, row in demand.items()]

    def least_drivers(self, demand: Demand) -> int:
        """The fewest drivers who have the working days to cover the demand, on each day and in all."""
        drivers = 0
        for team in self.teams(demand):
            drivers += max(*daily_totals(team), math.ceil(weekly_total(team) / self.most_days))
        return drivers


def _working_days(patterns: ValidPatterns) -> list[float]:
    """The working days a week of each listed pattern, and of each kind of week in the family."""
    days: list[float] = []
    for pattern in patterns.listed:
        worked = sum(cell != OFF for cell in pattern.days)
        days.append(7 * worked / (len(pattern.days) or 1))
    if patterns.family != Family.NONE:
        by_default = (0, USUAL_DAYS_OFF) if patterns.family == Family.ANY else (USUAL_DAYS_OFF,)
        days += [7 - off for off in patterns.days_off or by_default]
    # Values out of range are for the pattern service to refuse.
    return [min(7, max(1, each)) for each in days] or [7]


def spread_spare_days(demand: Demand, drivers: int, week: WorkingWeek, needs: Mapping[str, int]) -> Demand:
    """The demand, raised in proportion until it fills the working days of this many drivers.

    `needs` has the drivers that the work rules call for on each shift, which are served first.
    """
    teams = week.teams(demand)
    work = [weekly_total(team) for team in teams]
    for_cover = [week.least_drivers(team) for team in teams]
    for_rules = [max(needs.get(shift, 0) for shift in team) for team in teams]
    served_first = apportion(drivers, work, least=for_cover, most=for_rules)
    sizes = apportion(drivers, work, least=served_first)
    spread: Demand = {}
    for team, size in zip(teams, sizes, strict=True):
        spread |= _spread_in_team(team, size, week)
    return spread


def _spread_in_team(team: Demand, size: int, week: WorkingWeek) -> Demand:
    """Shares a team's working days among the days of the week, and then each day's among its shifts."""
    duties = daily_totals(team)
    most_at_weekend = math.floor(size * (1 - week.weekends_off))
    most = [most_at_weekend if day in WEEKEND else size for day in range(7)]
    at_work = apportion(math.floor(size * week.least_days), duties, least=duties, most=most)
    spread: Demand = {shift: [] for shift in team}
    for day, drivers in enumerate(at_work):
        needed = [row[day] for row in team.values()]
        for shift, share in zip(team, apportion(drivers, needed, least=needed), strict=True):
            spread[shift].append(share)
    return spread


def apportion(
    total: int, weights: Sequence[int], least: Sequence[int], most: Sequence[int] | None = None
) -> list[int]:
    """Shares out a total by Sainte-Laguë's method, from `least` up. No share is raised past `most`."""
    shares = list(least)

    def claim(place: int) -> tuple[float, int]:
        return -weights[place] / (shares[place] + 0.5), place

    claims = [claim(place) for place, weight in enumerate(weights) if weight]
    heapq.heapify(claims)
    left = total - sum(shares)
    while left > 0 and claims:
        _, place = heapq.heappop(claims)
        if most is None or shares[place] < most[place]:
            shares[place] += 1
            left -= 1
            heapq.heappush(claims, claim(place))
    return shares
