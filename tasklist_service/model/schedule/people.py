"""People: the lines that they hold, their contracts, their balances and their absences."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DAY
from tasklist_service.model.members import Member

# The earliest and the latest date that a schedule knows, which also stand for "always".
EARLIEST, LATEST = date(1970, 1, 1), date(2999, 12, 31)
# People without contracts all count as working this week, so that they are due equal hours.
USUAL_WEEK = 40 * 60


def require_in_order(first: date, last: date) -> None:
    """Refuse a stretch of dates that ends before it begins."""
    if last < first:
        raise InvalidInput("last_date", f"{last} is before the first date, {first}")


class Tenure(NamedTuple):
    """The dates on which a person holds a line, both included."""

    line: str
    first: date = EARLIEST
    last: date = LATEST


class Contract(NamedTuple):
    """A person's days, hours, qualifications and depot, from a date until the next contract's."""

    first: date
    member: Member


class Balance(NamedTuple):
    """A person's totals over some dates. A fair part of all work is in proportion to `contract_minutes`."""

    paid: int = 0
    credited: int = 0
    holidays: int = 0
    days_absent: int = 0
    holidays_released: int = 0
    days_changed: int = 0
    days_employed: int = 0
    contract_minutes: float = 0.0

    def plus(self, other: "Balance") -> "Balance":
        """Return the totals of both."""
        return Balance._make(own + more for own, more in zip(self, other, strict=True))

    def minus(self, other: "Balance") -> "Balance":
        """Return these totals without the other's."""
        return Balance._make(own - less for own, less in zip(self, other, strict=True))


NO_WORK = Balance()
# So many of a balance's figures, from the first, are sums over days. The rest follow from the tenures.
DAY_FIGURES = Balance._fields.index("days_employed")


@dataclass(frozen=True, slots=True)
class Person:
    """Someone who works the roster. `carried` is their work before the schedule's period."""

    id: str
    tenures: tuple[Tenure, ...] = ()
    contracts: tuple[Contract, ...] = ()
    carried: Balance = NO_WORK
    balance: Balance = NO_WORK

    def __post_init__(self) -> None:
        require(self.id.strip(), "id", "a person needs an id")
        check_limit("max_name_length", len(self.id), "id")
        for earlier, later in pairwise(sorted(self.tenures, key=lambda tenure: tenure.first)):
            cause = f"{self.id!r} would hold lines {earlier.line!r} and {later.line!r} on {later.first}"
            require(earlier.last < later.first, "tenures", cause)
        for former, latter in pairwise(self.contracts):
            require(former.first < latter.first, "contracts", "each must begin after the one before it")

    def line_on(self, when: date) -> str | None:
        """Return the name of the line that the person holds on a date."""
        return next((each.line for each in self.tenures if each.first <= when <= each.last), None)

    def members_between(self, first: date, last: date) -> Iterator[tuple[date, date, Member | None]]:
        """Divide some dates into stretches under one contract, or under none."""
        member = None
        for contract in self.contracts:
            if contract.first > last:
                break
            if contract.first > first:
                yield first, contract.first - timedelta(1), member
                first = contract.first
            member = contract.member
        yield first, last, member

    def member_on(self, when: date) -> Member | None:
        """Return the person as a member of the crew under the contract of a date, if there is one."""
        return next(self.members_between(when, when))[2]

    def stretches_unlike(self, other: "Person", first: date, last: date) -> Iterator[tuple[date, date]]:
        """Yield the stretches between two dates in which the line or the contract is not another person's."""
        edges = {first, last + timedelta(1)}
        for person in (self, other):
            edges.update(contract.first for contract in person.contracts)
            edges.update(tenure.first for tenure in person.tenures)
            edges.update(tenure.last + timedelta(1) for tenure in person.tenures)
        for start, stop in pairwise(sorted(edge for edge in edges if first <= edge <= last + timedelta(1))):
            line = self.line_on(start)
            if line != other.line_on(start) or (line and self.member_on(start) != other.member_on(start)):
                yield start, stop - timedelta(1)

    def employment(self, first: date, last: date) -> Balance:
        """Return the days employed between two dates, with the contracts' hours on them."""
        total_days, minutes = 0, 0.0
        for tenure in self.tenures:
            since, until = max(first, tenure.first), min(last, tenure.last)
            if since > until:
                continue
            for start, end, member in self.members_between(since, until):
                days = (end - start).days + 1
                total_days += days
                minutes += days * (member.minutes if member else USUAL_WEEK) / 7
        return Balance(days_employed=total_days, contract_minutes=minutes)


class Bar(NamedTuple):
    """Minutes on the clock of a date, which no duty of that date may overlap."""

    date: date
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Absence:
    """Time away, from the minute `start` of its first date to the minute `end` of its last.

    One that was `unforeseen` does not reach back to a duty of the day before that ends after midnight.
    """

    person: str
    first: date
    last: date
    start: int = 0
    end: int = DAY
    kind: str = ""
    unforeseen: bool = False

    def __post_init__(self) -> None:
        require_in_order(self.first, self.last)
        require(0 <= self.start < DAY, "start_minute", "must be from 0:00 to 23:59")
        require(0 <= self.end <= DAY, "end_minute", "must be from 0:00 to 24:00")
        require(self.first < self.last or self.start < self.end, "end_minute", "must be after the start")
        check_limit("max_name_length", len(self.kind), "kind")

    @property
    def whole_dates(self) -> tuple[date, date]:
        """The first and the last date that it takes whole, which are out of order if there is none."""
        return self.first + timedelta(self.start > 0), self.last - timedelta(self.end < DAY)

    def bars(self) -> Iterator[Bar]:
        """Yield its hours as seen from each date that it does not take whole, but whose duty it may meet."""
        whole_from, whole_until = self.whole_dates
        # No duty ends after 72:00, so none from an earlier date can meet it.
        earlier = () if self.unforeseen else (self.first - timedelta(2), self.first - timedelta(1))
        for when in sorted({*earlier, self.first, self.last}):
            if not whole_from <= when <= whole_until:
                start = (self.first - when).days * DAY + self.start
                yield Bar(when, start, (self.last - when).days * DAY + self.end)
