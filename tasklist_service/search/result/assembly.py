"""From one crew's best solution to its lists and its drivers' rosters."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.filling import ROTATING, Filling, settle_homes
from tasklist_service.model.duties import OFF
from tasklist_service.model.periods import Periods
from tasklist_service.model.result import Entry, TaskList
from tasklist_service.model.roster import Driver, Kind, from_week
from tasklist_service.model.subsets import ordered_subsets
from tasklist_service.search.fixed.entries import read_lists
from tasklist_service.search.fixed.table import FLOATS
from tasklist_service.search.result.bounds import Reach, line_reach
from tasklist_service.search.setup.instance import Instance
from tasklist_service.search.setup.layout import Seat, seats

# A line's subcycle in the result's rotation, and the week of the line on which that subcycle begins.
Place = tuple[int, int]


@dataclass(frozen=True)
class Assembly:
    periods: Periods
    instance: Instance
    filling: Filling

    @cached_property
    def seats(self) -> list[Seat]:
        return seats(self.periods.crew.rotation, self.instance.layout.own_lines)

    @cached_property
    def reach(self) -> Reach:
        return line_reach(self.instance.layout, self.instance.grid.activities["shift"][self.filling.activity])

    @cached_property
    def entries(self) -> Ints:
        """By line and period type; a rotating line has none."""
        if self.instance.table is None:
            return np.zeros((len(self.seats), 0), np.int32)
        return read_lists(self.instance, self.filling.activity)

    @cached_property
    def main_slots(self) -> list[int]:
        if self.instance.table is None:
            return [FLOATS] * len(self.seats)
        return list(self.entries[np.arange(len(self.seats)), self.instance.table.drivers["main"]].tolist())

    @cached_property
    def kinds(self) -> list[Kind]:
        if self.instance.table is None:
            return [Kind.ROTATING] * len(self.seats)
        return [Kind.RELIEF if slot == FLOATS else Kind.FIXED for slot in self.main_slots]

    @cached_property
    def subsets(self) -> list[str]:
        """Each line's subset: that of its main duty, or else the one that it works most."""
        grid, filling = self.instance.grid, self.filling.copy()
        filling.role[:] = ROTATING
        settle_homes(grid, filling)
        sites = zip(grid.activities["site"].tolist(), self.instance.layout.frame.activities, strict=True)
        names = {site: each.duty.subset for site, each in sites if each.duty}
        homes = zip(filling.home.tolist(), self.main_slots, strict=True)
        return [
            names[home if slot == FLOATS else self.instance.lists.slots["site"][slot]] for home, slot in homes
        ]

    @cached_property
    def order(self) -> list[int]:
        """The lines as they are numbered: by subset and main duty, with the relief drivers last."""
        rank = {subset.name: place for place, subset in enumerate(ordered_subsets(self.periods))}
        keys = [
            (kind is Kind.RELIEF, rank[subset], slot)
            for kind, subset, slot in zip(self.kinds, self.subsets, self.main_slots, strict=True)
        ]
        return sorted(range(len(keys)), key=keys.__getitem__)

    def starts(self, line: int) -> range:
        """The starting weeks of a line's drivers."""
        if not self.instance.layout.own_lines:
            return range(self.instance.layout.weeks[line])
        return range(self.seats[line].start, self.seats[line].start + 1)

    def shifts(self, line: int) -> tuple[str, ...]:
        """The line's days, as a rotation writes them."""
        return tuple(self.instance.layout.frame.activities[each].shift or OFF for each in self._held(line))

    def build(
        self, names: dict[tuple[int, int], str], places: list[Place], horizon: int
    ) -> Iterator[tuple[int, TaskList, list[Driver]]]:
        """Each line with its list and drivers. `names` has each (line, starting week)'s driver."""
        layout, crew = self.instance.layout, self.periods.crew
        paid = self.instance.paid(self.filling.activity).tolist()
        holders = defaultdict(list)
        for line in self.order:
            for slot in self.entries[line].tolist():
                holders[slot].append(names[line, self.seats[line].start])
        for line in self.order:
            seat, kind, (subcycle, first_week) = self.seats[line], self.kinds[line], places[line]
            days = from_week(tuple(layout.names[each] for each in self._held(line)), first_week)
            cycle = len(crew.rotation.subcycles[seat.subcycle].days)
            days = days[:cycle] if days[cycle:] == days[:-cycle] else days
            starts = tuple((names[line, start], start) for start in self.starts(line))
            drivers = [
                Driver(name, kind, subcycle, from_week(days, start - seat.start)) for name, start in starts
            ]
            name = f"R{starts[0][0]}" if kind is Kind.ROTATING else starts[0][0]
            entries = tuple(self._entries(line, name, holders))
            rota = days if kind is Kind.ROTATING else ()
            if kind is Kind.ROTATING and layout.own_lines:
                starts = ((starts[0][0], 0),)
            total = paid[line] * horizon // int(layout.weeks[line])
            yield (
                line,
                TaskList(name, kind, self.subsets[line], subcycle, starts, entries, rota, total),
                drivers,
            )

    def _held(self, line: int) -> list[int]:
        first, days = self.instance.grid.lines[line].tolist()
        return list(self.filling.activity[first : first + days].tolist())

    def _entries(self, line: int, name: str, holders: dict[int, list[str]]) -> Iterator[Entry]:
        for period, slot in enumerate(self.entries[line].tolist()):
            period_type = self.periods.types[period].name
            if slot != FLOATS:
                duty = self.instance.layout.frame.activities[self.instance.lists.slots["activity"][slot]].duty
                assert duty is not None
                others = tuple(other for other in holders[slot] if other != name)
                yield Entry(period_type, duty.id, duty.subset != self.subsets[line], others)
            elif self.periods.worked[self.seats[line].subcycle, period]:
                yield Entry(period_type)
