"""The task lists as they are offered to drivers, grouped by compatible subset."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fairrota.v1.roster_pb2 import DRIVER_KIND_RELIEF, ListEntry, TaskList
from fairrota_client.display.wording import DAY_TITLES, between, clock, counted
from fairrota_client.model.plan import Plan
from fairrota_client.report.cells import Cell, RosterCells, Week
from fairrota_client.tables.days import OFF


@dataclass(frozen=True)
class Offer:
    """A list as drivers see it.

    `weeks` are a rotating list's own, or else its driver's. `days_off` has the weekdays that are off in each
    week of a cycle, Monday being 0.
    """

    task_list: TaskList
    weeks: list[Week]
    days_off: list[tuple[int, ...]]
    entries: dict[str, tuple[ListEntry, Cell]]

    @property
    def is_relief(self) -> bool:
        return self.task_list.kind == DRIVER_KIND_RELIEF

    @property
    def mean_week(self) -> float:
        return sum(week.paid for week in self.weeks) / len(self.weeks)

    @property
    def shortest_week(self) -> int:
        return min(week.paid for week in self.weeks)

    @property
    def longest_week(self) -> int:
        return max(week.paid for week in self.weeks)

    @property
    def week_range(self) -> str:
        return between(clock(self.shortest_week), clock(self.longest_week))

    @property
    def weekends(self) -> str:
        whole = sum(5 in days and 6 in days for days in self.days_off)
        return f"{counted(whole, 'weekend')} off in {len(self.days_off)}"

    @property
    def days_off_text(self) -> str:
        weeks = ("\N{NO-BREAK SPACE}".join(DAY_TITLES[day][:2] for day in days) for days in self.days_off)
        return " · ".join(week or "none" for week in weeks)

    @property
    def starters(self) -> list[str]:
        """For each week of a rotating list, who works it in week 1."""
        by_week = {driver.start_week: driver.driver for driver in self.task_list.drivers}
        return [by_week.get(week, "") for week in range(1, len(self.weeks) + 1)]


@dataclass(frozen=True)
class Subset:
    name: str
    offers: list[Offer]

    @cached_property
    def period_types(self) -> list[str]:
        return period_types([offer for offer in self.offers if not offer.is_relief])

    @property
    def size(self) -> str:
        relief = sum(offer.is_relief for offer in self.offers)
        lists = counted(len(self.offers) - relief, "list")
        return f"{lists}, {counted(relief, 'relief driver')}" if relief else lists


def offers(plan: Plan, roster_cells: RosterCells) -> list[Offer]:
    rosters = {driver.driver: driver.weeks for driver in plan.roster.drivers}
    found = []
    for each in plan.lists:
        # The roster's file may have been edited since, and a list's driver renamed.
        if not (weeks := each.weeks or rosters.get(each.drivers[0].driver)):
            continue
        off = [tuple(day for day, cell in enumerate(week.days) if cell == OFF) for week in weeks]
        entries = {
            entry.period_type: (entry, roster_cells.entry(entry.duty, entry.period_type))
            for entry in each.entries
        }
        found.append(Offer(each, roster_cells.weeks(weeks), _one_cycle(off), entries))
    return found


def subsets(every: Sequence[Offer]) -> list[Subset]:
    grouped = defaultdict(list)
    for offer in sorted(every, key=lambda offer: offer.is_relief):
        grouped[offer.task_list.subset].append(offer)
    return [
        Subset("All duties" if name == "all" else name or "No duties", each) for name, each in grouped.items()
    ]


def period_types(every: Sequence[Offer]) -> list[str]:
    """The lists' period types in the order of their entries, though no one list need have them all."""
    order: list[str] = []
    for names in dict.fromkeys(tuple(offer.entries) for offer in every):
        for place, name in enumerate(names):
            if name not in order:
                later = [order.index(other) for other in names[place:] if other in order]
                order.insert(min(later, default=len(order)), name)
    return order


def _one_cycle(weeks: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    length = next(n for n in range(1, len(weeks) + 1) if weeks[n:] + weeks[:n] == weeks)
    return weeks[:length]
