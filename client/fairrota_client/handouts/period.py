"""A stretch of dates."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self


@dataclass(frozen=True)
class Period:
    """The dates from `first` to `last`, both included. It is empty, and false, if `last` is the earlier."""

    first: date = date.max
    last: date = date.min

    @classmethod
    def of(cls, first: str, last: str) -> Self:
        """Read two dates, of which an empty one stands for no limit."""
        return cls(
            date.fromisoformat(first) if first else date.min, date.fromisoformat(last) if last else date.max
        )

    def __len__(self) -> int:
        return max(0, (self.last - self.first).days + 1)

    def __iter__(self) -> Iterator[date]:
        return (self.first + timedelta(number) for number in range(len(self)))

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __and__(self, other: "Period") -> "Period":
        return Period(max(self.first, other.first), min(self.last, other.last))

    def overlaps(self, other: "Period") -> bool:
        return self.first <= other.last and other.first <= self.last

    def whole_weeks(self) -> "Period":
        """Widen the period to begin on a Monday and end on a Sunday."""
        return Period(
            self.first - timedelta(self.first.weekday()), self.last + timedelta(6 - self.last.weekday())
        )

    def parts(self, days: int) -> list["Period"]:
        """Cut the period into parts of so many days. The last may be shorter."""
        starts = (self.first + timedelta(number) for number in range(0, len(self), days))
        return [Period(start, start + timedelta(days - 1)) & self for start in starts]

    def in_weeks(self, weeks: int) -> list["Period"]:
        """Cut the period after every so many Sundays."""
        return [part & self for part in self.whole_weeks().parts(7 * weeks)]
