"""One crew's best filling, read as its lists and its drivers' rosters."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.filling import ROTATING, Filling, settle_homes
from tasklist_service.model.duties import OFF, clock
from tasklist_service.model.periods import Periods
from tasklist_service.model.result import TaskList
from tasklist_service.model.roster import Driver, Kind, from_week
from tasklist_service.model.subsets import ordered_subsets
from tasklist_service.search.result.bounds import PayRange, pay_range, rounding_bound
from tasklist_service.search.setup.arrangements import Seat
from tasklist_service.search.setup.instance import Instance

# The driver of each line and starting week.
Names = Mapping[tuple[int, int], str]
# A line's subcycle in the result's rotation, and the week of the line on which that subcycle begins.
Place = tuple[int, int]


class WeeklyPay(NamedTuple):
    """The least and the most minutes that a list can be paid a week, and the words for what limits it."""

    least: float
    most: float
    cause: str = "its days off"
    choice: str = "duties"


@dataclass(frozen=True)
class CrewLists(ABC):
    periods: Periods
    instance: Instance
    filling: Filling

    @abstractmethod
    def kind(self, line: int) -> Kind: ...

    @abstractmethod
    def task_list(self, line: int, names: Names, subcycle: int, days: tuple[str, ...], paid: int) -> TaskList:
        """The line's list, given its subcycle in the result, its days, and its minutes over the horizon."""

    @property
    def seats(self) -> list[Seat]:
        return self.instance.layout.seats

    @cached_property
    def subsets(self) -> list[str]:
        """Each line's subset: that of its home."""
        sites = self.instance.grid.activities["site"].tolist()
        activities = self.instance.layout.frame.activities
        names = {site: each.duty.subset for site, each in zip(sites, activities, strict=True) if each.duty}
        return [names[home] for home in self._homes().tolist()]

    @cached_property
    def order(self) -> list[int]:
        """The lines in the order in which they are numbered."""
        return sorted(range(len(self.seats)), key=self._sort_key)

    def shifts(self, line: int) -> tuple[str, ...]:
        """The line's days, as a rotation writes them."""
        return tuple(self.instance.layout.frame.activities[each].shift or OFF for each in self._held(line))

    def build(
        self, names: Names, places: list[Place], horizon: int
    ) -> Iterator[tuple[int, TaskList, list[Driver]]]:
        """Each line in order, with its list and its drivers."""
        layout, subcycles = self.instance.layout, self.periods.crew.rotation.subcycles
        paid = self.instance.paid(self.filling.activity).tolist()
        for line in self.order:
            seat, (subcycle, first_week) = self.seats[line], places[line]
            days = from_week(tuple(layout.names[each] for each in self._held(line)), first_week)
            cycle = len(subcycles[seat.subcycle].days)
            if days[cycle:] == days[:-cycle]:
                days = days[:cycle]
            drivers = [
                Driver(names[line, start], self.kind(line), subcycle, from_week(days, start - seat.start))
                for start in seat.starts
            ]
            yield (
                line,
                self.task_list(line, names, subcycle, days, paid[line] * horizon // seat.weeks),
                drivers,
            )

    def lower_bound(self) -> float:
        """No roster like this one has a smaller total deviation, in minutes a week."""
        return rounding_bound(self.instance.layout, self._pay_range)

    def off_target(self) -> Iterator[tuple[int, float, str]]:
        """Each list that cannot reach its target: its line, its closest deviation a week, and the reason."""
        for line in self.order:
            if self.kind(line) is Kind.RELIEF:
                continue
            pay, target = self._weekly_pay(line), self.instance.layout.weekly_targets[line]
            gap = max(pay.least - target, 0.0) + min(pay.most - target, 0.0)
            if abs(gap) >= 1:
                side, pick = ("over", "shortest") if gap > 0 else ("under", "longest")
                amount = f"{clock(abs(gap))} a week {side}"
                yield line, gap, f"with {pay.cause} it is {amount} even on the {pick} {pay.choice}"

    def _homes(self) -> Ints:
        """Each line's site: the one at which it works most."""
        filling = self.filling.copy()
        filling.role[:] = ROTATING
        settle_homes(self.instance.grid, filling)
        return filling.home

    def _sort_key(self, line: int) -> tuple[int, ...]:
        return (self._subset_places[self.subsets[line]],)

    def _weekly_pay(self, line: int) -> WeeklyPay:
        least, most = self._pay_range
        return WeeklyPay(least[line] / self.seats[line].weeks, most[line] / self.seats[line].weeks)

    @cached_property
    def _subset_places(self) -> dict[str, int]:
        return {subset.name: place for place, subset in enumerate(ordered_subsets(self.periods))}

    @cached_property
    def _pay_range(self) -> PayRange:
        return pay_range(self.instance.layout, self.instance.grid.activities["shift"][self.filling.activity])

    def _held(self, line: int) -> list[int]:
        first, days = self.instance.grid.lines[line].tolist()
        return list(self.filling.activity[first : first + days].tolist())
