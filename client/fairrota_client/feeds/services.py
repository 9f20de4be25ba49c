"""A GTFS calendar: the dates on which each service runs."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, Self

from fairrota_client.tables.days import Days

_FEWEST_REGULAR_DATES = 3


@dataclass(frozen=True)
class Service:
    """A service runs on its `days` of the week from `first` to `last`, with dates `added` and `removed`."""

    days: Days = ()
    first: date = date.max
    last: date = date.min
    added: frozenset[date] = frozenset()
    removed: frozenset[date] = frozenset()

    def runs_on(self, day: date) -> bool:
        is_regular = self.first <= day <= self.last and day.weekday() in self.days
        return day in self.added or (is_regular and day not in self.removed)

    @cached_property
    def usual_days(self) -> Days:
        """The days of the week on which it mostly runs, also where a feed lists every date singly."""
        counts = Counter(day.weekday() for day in self.added)
        least = max(_FEWEST_REGULAR_DATES, max(counts.values(), default=0) / 2)
        return self.days or tuple(sorted(day for day, count in counts.items() if count >= least))

    def as_json(self) -> dict[str, Any]:
        return {
            "days": self.days,
            "first": str(self.first),
            "last": str(self.last),
            "added": sorted(map(str, self.added)),
            "removed": sorted(map(str, self.removed)),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        first, last = (date.fromisoformat(stored[key]) for key in ("first", "last"))
        added, removed = (frozenset(map(date.fromisoformat, stored[key])) for key in ("added", "removed"))
        return cls(tuple(stored["days"]), first, last, added, removed)


def span_of(services: Mapping[str, Service]) -> tuple[date, date]:
    """Give the first and last date of which the calendar speaks."""
    every = services.values()
    return (
        min((min((each.first, *each.added)) for each in every), default=date.max),
        max((max((each.last, *each.added)) for each in every), default=date.min),
    )
