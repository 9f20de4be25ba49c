"""A filling, read as fixed lists and relief drivers."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.grid import NONE
from tasklist_service.model.duties import clock
from tasklist_service.model.result import Entry, TaskList
from tasklist_service.model.roster import Kind
from tasklist_service.search.fixed.bounds import main_duty_bound, relaxation_bound
from tasklist_service.search.fixed.entries import read_lists
from tasklist_service.search.fixed.instance import FixedInstance
from tasklist_service.search.fixed.lists.table import FLOATS, main_slots
from tasklist_service.search.result.crew_lists import CrewLists, Names, WeeklyPay


@dataclass(frozen=True)
class FixedCrewLists(CrewLists):
    instance: FixedInstance

    def kind(self, line: int) -> Kind:
        return Kind.RELIEF if self._mains[line] == FLOATS else Kind.FIXED

    def task_list(self, line: int, names: Names, subcycle: int, days: tuple[str, ...], paid: int) -> TaskList:
        start = self.seats[line].start
        name, entries = names[line, start], tuple(self._entries_of(line, names))
        return TaskList(
            name, self.kind(line), self.subsets[line], subcycle, ((name, start),), entries, (), paid
        )

    def lower_bound(self) -> float:
        """The two bounds that know of main duties need one target for all, and lists without exceptions."""
        bound, instance = super().lower_bound(), self.instance
        if np.ptp(instance.layout.weekly_targets) > 0 or instance.has_exceptions:
            return bound
        holders, lists = self.periods.max_holders, int(np.sum(self._mains != FLOATS))
        by_main_duty = main_duty_bound(instance.table, instance.repeatable, holders, lists)
        return max(bound, by_main_duty, relaxation_bound(instance.table, holders, self._entries))

    @cached_property
    def _entries(self) -> Ints:
        return read_lists(self.instance, self.filling.activity)

    @cached_property
    def _mains(self) -> Ints:
        return main_slots(self.instance.table, self._entries)

    @cached_property
    def _holders(self) -> dict[int, list[int]]:
        """The lines that hold each slot, in order."""
        holders = defaultdict(list)
        for line in self.order:
            for slot in self._entries[line].tolist():
                holders[slot].append(line)
        return holders

    def _homes(self) -> Ints:
        """A list's site is that of its main duty."""
        return np.where(
            self._mains == FLOATS, super()._homes(), self.instance.table.slots["site"][self._mains]
        )

    def _sort_key(self, line: int) -> tuple[int, ...]:
        """Lists go by subset and main duty, and the relief drivers come last."""
        return self.kind(line) is Kind.RELIEF, *super()._sort_key(line), int(self._mains[line])

    def _entries_of(self, line: int, names: Names) -> Iterator[Entry]:
        activities, slots = self.instance.layout.frame.activities, self.instance.table.slots
        for period, slot in enumerate(self._entries[line].tolist()):
            period_type = self.periods.types[period].name
            if slot != FLOATS:
                duty = activities[slots["activity"][slot]].duty
                assert duty is not None
                others = (names[each, self.seats[each].start] for each in self._holders[slot] if each != line)
                yield Entry(period_type, duty.id, duty.subset != self.subsets[line], tuple(others))
            elif self.periods.worked[self.seats[line].subcycle, period]:
                yield Entry(period_type)

    def _weekly_pay(self, line: int) -> WeeklyPay:
        """A list keeps its main duty, and may have any other of its subset, or one that it has borrowed."""
        slots, entries = self.instance.table.slots, self._entries[line]
        main, whole = slots[self._mains[line]], entries != FLOATS
        paid = np.where(whole[:, None], self._extremes[main["subset"]], self._extremes[-1])
        for side, pick in enumerate((np.minimum, np.maximum)):
            pick(paid[:, side], slots["paid"][entries], out=paid[:, side], where=whole)
        paid[main["period"]] = main["paid"]
        worked = self.periods.worked[self.seats[line].subcycle]
        least, most = worked @ paid / self.periods.crew.rotation.horizon
        cause = f"its main duty {self.instance.layout.names[main['activity']]} of {clock(main['paid'])}"
        return WeeklyPay(least, most, cause, "other duties open to it")

    @cached_property
    def _extremes(self) -> Floats:
        """The least and the most paid time of each subset's duties, as [subset, period type, side].

        Where a subset has no duty of a type, they are those of all the type's duties. A last row is for a
        floating entry, which may take any duty, or a day in reserve.
        """
        table = self.instance.table
        slots = table.slots[:-1]
        duties, with_reserves = slots[slots["duty"] != NONE], slots["period"][slots["duty"] == NONE]
        extremes = np.full((len(table.offered) + 1, len(table.periods), 2), [np.inf, -np.inf])
        for side, pick in enumerate((np.minimum, np.maximum)):
            pick.at(extremes[..., side], (duties["subset"], duties["period"]), duties["paid"])
            extremes[-1, :, side] = pick.reduce(extremes[..., side])
        extremes[:-1] = np.where(np.isfinite(extremes[:-1]), extremes[:-1], extremes[-1])
        least = extremes[-1, :, 0]
        least[with_reserves] = np.minimum(least[with_reserves], self.periods.crew.reserve_paid)
        return extremes
