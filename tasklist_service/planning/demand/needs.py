"""What the work rules say of a crew's size."""

from dataclasses import dataclass
from functools import cached_property

from tasklist_service.cancellation import Signal, until
from tasklist_service.model.duties import DutyTable
from tasklist_service.planning.days_off.rules import rule_of
from tasklist_service.planning.demand.counting import by_shift
from tasklist_service.rules.base import Need
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.min_week import MinWeek


@dataclass(frozen=True)
class CrewNeeds:
    """Bounds on the number of drivers who can work one crew's duties within the rules."""

    table: DutyTable
    book: Rulebook
    cancelled: Signal

    @cached_property
    def least(self) -> Need:
        """The fewest drivers that the rules allow, and why."""
        return self.book.least_drivers(self.table) or Need(0, "")

    @cached_property
    def least_by_shift(self) -> dict[str, int]:
        """The fewest drivers that each named shift would need if it had a crew of its own."""
        least = {}
        for shift, duties in until(self.cancelled, by_shift(self.table.duties).items()):
            if shift and (need := self.book.least_drivers(DutyTable(tuple(duties)))):
                least[shift] = need.drivers
        return least

    @property
    def most(self) -> int | None:
        """The most drivers who can each get the shortest week allowed, or None without such a rule."""
        rule = rule_of(self.book, MinWeek)
        return self.table.weekly_minutes // rule.min_week_minutes if rule else None

    @property
    def eased_by_drivers(self) -> tuple[str, ...]:
        """The names of the rules that a larger crew may keep where a search left them broken."""
        return tuple(rule.name for rule in self.book.rules if rule.is_eased_by_drivers(self.table))
