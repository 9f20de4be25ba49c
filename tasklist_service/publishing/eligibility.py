"""Which places of a roster a bidder may work, by their contract and their qualifications."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from service_kit.fields import require
from tasklist_service.checking.findings import RuleCheck
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DAY, OFF, DutyTable, clock
from tasklist_service.model.members import Member
from tasklist_service.model.roster import Roster
from tasklist_service.rules.hard.contract_days import ContractDays
from tasklist_service.rules.hard.qualifications import Qualifications

# A place suits a contract whose hours are within this share of those that it was planned for.
HOURS_TOLERANCE = 0.1


@dataclass(frozen=True)
class Terms:
    """What is known of a bidder. `days` and `minutes` are a week's, and 0 where they are not known."""

    days: int = 0
    minutes: int = 0
    qualifications: frozenset[str] | None = None

    def __post_init__(self) -> None:
        require(0 <= self.days <= 7, "days", "must be 1 to 7, or 0 where it is not known")
        require(0 <= self.minutes <= 7 * DAY, "weekly_minutes", "must be 0 to 168 hours")
        check_limit("max_name_length", len(" ".join(self.qualifications or ())), "qualifications")


@dataclass(frozen=True)
class Demands:
    """What a place asks of its driver. `days` has each number of working days that one of its weeks has.

    `minutes` are those of the contract that it was planned for, and 0 where there was none.
    """

    days: frozenset[int] = frozenset()
    minutes: int = 0
    needs: frozenset[str] = frozenset()

    def bar(self, terms: Terms) -> str:
        """Say why a bidder may not work this place, or give an empty text if they may."""
        if terms.days and self.days - {terms.days}:
            days = " or ".join(map(str, sorted(self.days)))
            return f"it has {days} days a week, and the contract has {terms.days}"
        if terms.qualifications is not None and (lacking := self.needs - terms.qualifications):
            return f"its duties need {' and '.join(sorted(lacking))}"
        is_known = terms.minutes and self.minutes
        if is_known and abs(self.minutes - terms.minutes) > HOURS_TOLERANCE * terms.minutes:
            return (
                f"it is planned for {clock(self.minutes)} a week, and the contract has {clock(terms.minutes)}"
            )
        return ""


def demands_of(roster: Roster, table: DutyTable, people: Mapping[str, Member]) -> dict[str, Demands]:
    """Give what the place of each of the roster's drivers asks. `people` are those it was planned for."""
    demands = {}
    for driver in roster.drivers:
        weeks = (driver.days[monday : monday + 7] for monday in range(0, len(driver.days), 7))
        duties = (table.by_day[day % 7].get(cell) for day, cell in enumerate(driver.days))
        demands[driver.name] = Demands(
            days=frozenset(7 - week.count(OFF) for week in weeks),
            minutes=people[driver.name].minutes if driver.name in people else 0,
            needs=frozenset(need for duty in duties if duty for need in duty.needs),
        )
    return demands


def checks(awarded: Sequence[tuple[Terms, Demands]]) -> Iterator[RuleCheck]:
    """Say of each rule whether it could be checked for all these bidders, on the places that they got."""

    def unknown(count: int, what: str) -> str:
        return f"the {what} of {count} of the {len(awarded)} drivers are not known" if count else ""

    no_work = "" if all(place.days for _, place in awarded) else "the lists' work was not given"
    days = unknown(sum(not terms.days for terms, _ in awarded), "contracts")
    yield RuleCheck(ContractDays.name, ContractDays().words, unchecked=no_work or days)

    hours = unknown(sum(not terms.minutes for terms, _ in awarded), "contracts")
    unplanned = "" if all(place.minutes for _, place in awarded) else "the plan was made without contracts"
    words = f"Every list was planned for hours within {HOURS_TOLERANCE:.0%} of the contract's"
    yield RuleCheck("contract_hours", words, unchecked=no_work or hours or unplanned)

    in_doubt = sum(terms.qualifications is None for terms, place in awarded if place.needs)
    held = unknown(in_doubt, "qualifications")
    yield RuleCheck(Qualifications.name, Qualifications.words, unchecked=no_work or held)
