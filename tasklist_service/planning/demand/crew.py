"""What the work rules say of a crew's size."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from tasklist_service.cancellation import Signal, until
from tasklist_service.model.duties import DutyTable
from tasklist_service.planning.demand.counting import grouped
from tasklist_service.rules.base import Need, Rule
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.min_week import MinWeek

R = TypeVar("R", bound=Rule)


def rule_of(book: Rulebook, kind: type[R]) -> R | None:
    return next((rule for rule in book.rules if isinstance(rule, kind)), None)


@dataclass(frozen=True)
class CrewNeeds:
    table: DutyTable
    book: Rulebook
    cancelled: Signal

    @cached_property
    def least(self) -> Need:
        return self.book.least_drivers(self.table) or Need(0, "")

    @cached_property
    def least_by_shift(self) -> dict[str, int]:
        """As if each shift had a crew of its own."""
        shifts = until(self.cancelled, grouped(self.table.duties, "shift").items())
        needs = {shift: self.book.least_drivers(DutyTable(tuple(own))) for shift, own in shifts if shift}
        return {shift: need.drivers for shift, need in needs.items() if need}

    @property
    def most(self) -> int | None:
        """The most drivers for whom there is a least week's work."""
        rule = rule_of(self.book, MinWeek)
        return self.table.weekly_minutes // rule.min_week_minutes if rule else None

    def eased_by_drivers(self) -> Iterator[str]:
        return (rule.name for rule in self.book.rules if rule.is_eased_by_drivers(self.table))
