"""The two ways to lay a rotation on the grid: a line for each list, or a line for each driver."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import ClassVar, TypeVar

from tasklist_service.model.members import Member
from tasklist_service.model.problem import Crew
from tasklist_service.model.roster import from_week
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.search.setup.qualified import enough_qualified

T = TypeVar("T")
Days = tuple[str, ...]


@dataclass(frozen=True)
class Seat:
    """Whose days a line holds: a driver for each of `starts`, which are starting weeks in the subcycle."""

    subcycle: int
    starts: range
    weeks: int

    @property
    def start(self) -> int:
        """The week of the subcycle with which the line begins."""
        return self.starts[0]


class Arrangement(ABC):
    # Lists that drivers share never unroll the horizon, and the runs may go on moving their days off.
    shares_lists: ClassVar[bool]

    def seats(self, rotation: Rotation) -> list[Seat]:
        """The seat of each line of the grid."""
        return [
            Seat(number, starts, self.line_weeks(rotation, subcycle))
            for number, subcycle in enumerate(rotation.subcycles)
            for starts in self.starts_by_line(subcycle)
            for _ in range(subcycle.drivers_per_week)
        ]

    def roster_days(self, rotation: Rotation) -> int:
        """The days of the roster, in which each driver has all the weeks of their line."""
        return 7 * sum(each.drivers * self.line_weeks(rotation, each) for each in rotation.subcycles)

    @abstractmethod
    def starts_by_line(self, subcycle: Subcycle) -> list[range]:
        """The subcycle's starting weeks, with those that share a line together."""

    @abstractmethod
    def line_weeks(self, rotation: Rotation, subcycle: Subcycle) -> int:
        """The length of each of the subcycle's lines."""

    @abstractmethod
    def longest_line(self, lengths: Collection[int]) -> int:
        """The weeks of the longest line of a rotation whose subcycles have these lengths."""

    @abstractmethod
    def column_weeks(self, rotation: Rotation) -> int:
        """The weeks after which the grid's columns come round again."""

    @abstractmethod
    def can_hold(self, subcycle: Subcycle, days: Days) -> bool:
        """Whether one of the subcycle's lines can take on a cycle of an earlier roster."""

    @abstractmethod
    def as_given(self, days: Days, given: Rotation, number: int) -> tuple[int | None, Days]:
        """A line's subcycle as the result has it, with its `number` if it stays one of those `given`."""

    @abstractmethod
    def in_seating_order(self, teams: Sequence[Sequence[Member]]) -> list[Member]:
        """The order in which drivers take the free seats of subcycles that were not cut for their teams."""

    @abstractmethod
    def reseated(self, crew: Crew, members: list[Member], kept: Collection[int]) -> list[Member] | None:
        """Each line's driver, after exchanges that give each day its qualified drivers, or None."""


class LinePerList(Arrangement):
    """A line is one rotating list, with a driver starting on each of its weeks. A column is one weekday."""

    shares_lists = True

    def starts_by_line(self, subcycle: Subcycle) -> list[range]:
        return [range(subcycle.weeks)]

    def line_weeks(self, rotation: Rotation, subcycle: Subcycle) -> int:
        return subcycle.weeks

    def longest_line(self, lengths: Collection[int]) -> int:
        return max(lengths)

    def column_weeks(self, rotation: Rotation) -> int:
        return 1

    def can_hold(self, subcycle: Subcycle, days: Days) -> bool:
        return len(subcycle.days) % len(days) == 0

    def as_given(self, days: Days, given: Rotation, number: int) -> tuple[int | None, Days]:
        """A list keeps to the caller's subcycle, however many turns of it it has."""
        return number, days[: len(given.subcycles[number].days)]

    def in_seating_order(self, teams: Sequence[Sequence[Member]]) -> list[Member]:
        """Team after team, as the drivers of one list should be alike."""
        return [member for team in teams for member in team]

    def reseated(self, crew: Crew, members: list[Member], kept: Collection[int]) -> None:
        """All the drivers of a list work all of its days, so there is nothing to exchange."""
        return


class LinePerDriver(Arrangement):
    """A line is one driver's whole horizon, and a column is one date.

    Fixed lists need this, and so does a rotating crew whose contracts differ too much for lists to be shared.
    """

    shares_lists = False

    def starts_by_line(self, subcycle: Subcycle) -> list[range]:
        return [range(start, start + 1) for start in subcycle.starts]

    def line_weeks(self, rotation: Rotation, subcycle: Subcycle) -> int:
        return rotation.horizon

    def longest_line(self, lengths: Collection[int]) -> int:
        return math.lcm(*lengths)

    def column_weeks(self, rotation: Rotation) -> int:
        return rotation.horizon

    def can_hold(self, subcycle: Subcycle, days: Days) -> bool:
        """A cycle that does not divide the horizon is cut short, unless its driver is pinned."""
        return True

    def as_given(self, days: Days, given: Rotation, number: int) -> tuple[int | None, Days]:
        return None, days

    def in_seating_order(self, teams: Sequence[Sequence[Member]]) -> list[Member]:
        """Each team is spread over the starting weeks, so that no date lacks it."""
        return interleaved(teams)

    def reseated(self, crew: Crew, members: list[Member], kept: Collection[int]) -> list[Member]:
        places = []
        for seat in self.seats(crew.rotation):
            subcycle = crew.rotation.subcycles[seat.subcycle]
            places.append(from_week(subcycle.days, seat.start) * (seat.weeks // subcycle.weeks))
        return enough_qualified(crew, places, members, kept)


LINE_PER_LIST, LINE_PER_DRIVER = LinePerList(), LinePerDriver()


def interleaved(groups: Sequence[Sequence[T]]) -> list[T]:
    """The groups' members in an order of which any stretch has about its share of each group."""
    places = (((place + 0.5) / len(group), each) for group in groups for place, each in enumerate(group))
    return [each for _, each in sorted(places, key=lambda pair: pair[0])]
