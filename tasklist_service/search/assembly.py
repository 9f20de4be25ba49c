"""From one crew's best solution to its lists and its drivers' rosters."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasklist_service.model.duties import OFF
from tasklist_service.model.options import Style
from tasklist_service.model.periods import Periods
from tasklist_service.model.result import Entry, TaskList
from tasklist_service.model.roster import Driver, Kind, from_week
from tasklist_service.model.subsets import ordered_subsets
from tasklist_service.search.compiled import Ints
from tasklist_service.search.entries import read_lists
from tasklist_service.search.grid.layout import Seat, seats
from tasklist_service.search.grid.state import add_up, empty_filling, recentre
from tasklist_service.search.instance import Instance
from tasklist_service.search.jobs import Jobs
from tasklist_service.search.lists.table import FLOATS


@dataclass(frozen=True)
class Assembly:
    periods: Periods
    jobs: Jobs
    instance: Instance
    job: Ints

    @cached_property
    def seats(self) -> list[Seat]:
        style = Style.ROTATING if self.instance.table is None else Style.FIXED
        return seats(self.periods.crew.rotation, style)

    @cached_property
    def entries(self) -> Ints:
        """By line and period type; a rotating line has none."""
        if self.instance.table is None:
            return np.zeros((len(self.seats), 0), np.int32)
        return read_lists(self.instance.layout, self.instance.table, self.job)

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
        filling = empty_filling(self.instance.layout)._replace(job=self.job)
        recentre(self.instance.layout, filling)
        sites = np.where(
            np.array(self.main_slots) == FLOATS, filling.home, self.jobs.table["site"][self.main_slots]
        )
        return [self.jobs.subsets[subset] for subset in self.jobs.sites["subset"][sites]]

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
        if self.instance.table is None:
            return range(self.instance.layout.lines["weeks"][line])
        return range(self.seats[line].start, self.seats[line].start + 1)

    def build(
        self, names: dict[tuple[int, int], str], horizon: int
    ) -> Iterator[tuple[int, TaskList, list[Driver]]]:
        """Each line with its list and drivers. `names` has each (line, starting week)'s driver."""
        layout, crew = self.instance.layout, self.periods.crew
        paid = add_up(layout, empty_filling(layout)._replace(job=self.job)).paid.tolist()
        cells = np.full(7 * layout.lines["weeks"].sum(), OFF, object)
        cells[layout.cells["day"][:-1]] = np.array(self.jobs.names, object)[self.job[:-1]]
        holders = defaultdict(list)
        for line in self.order:
            for slot in self.entries[line].tolist():
                holders[slot].append(names[line, self.seats[line].start])
        for line in self.order:
            _, _, monday, weeks, _ = layout.lines[line].tolist()
            seat, kind, days = self.seats[line], self.kinds[line], tuple(cells[monday : monday + 7 * weeks])
            cycle = len(crew.rotation.subcycles[seat.subcycle].days)
            days = days[:cycle] if days[cycle:] == days[:-cycle] else days
            subcycle = crew.numbers[seat.subcycle]
            starts = tuple((names[line, start], start) for start in self.starts(line))
            drivers = [
                Driver(name, kind, subcycle, from_week(days, start - seat.start)) for name, start in starts
            ]
            name = f"R{starts[0][0]}" if kind is Kind.ROTATING else starts[0][0]
            entries = tuple(self._entries(line, name, holders))
            rota = days if kind is Kind.ROTATING else ()
            total = paid[line] * horizon // weeks
            task_list = TaskList(name, kind, self.subsets[line], subcycle, starts, entries, rota, total)
            yield line, task_list, drivers

    def _entries(self, line: int, name: str, holders: dict[int, list[str]]) -> Iterator[Entry]:
        for kind, slot in enumerate(self.entries[line].tolist()):
            period_type = self.periods.types[kind].name
            if slot != FLOATS:
                borrowed = self.jobs.subsets[self.jobs.table["subset"][slot]] != self.subsets[line]
                others = tuple(other for other in holders[slot] if other != name)
                yield Entry(period_type, self.jobs.names[slot], borrowed, others)
            elif self.periods.worked[self.seats[line].subcycle, kind]:
                yield Entry(period_type)
