"""A roster as diaries. The drivers of a rotating list share one, so it is checked and measured once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from tasklist_service.cancellation import Signal, until
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import OFF, DutyTable
from tasklist_service.model.members import Member
from tasklist_service.model.roster import Driver, Kind, Roster, first_week, from_week
from tasklist_service.rules.book import Rulebook


@dataclass(frozen=True)
class Cycle:
    """`drivers` has each driver, and the week of the diary that they work in calendar week 0."""

    diary: Diary
    drivers: list[tuple[Driver, int]]


def list_cycles(
    table: DutyTable,
    book: Rulebook,
    people: Mapping[str, Member],
    roster: Roster,
    crews: Sequence[str],
    targets: Sequence[float],
    cancelled: Signal,
) -> list[Cycle]:
    """Group a roster's drivers by their diary. `crews` and the weekly `targets` are by driver.

    A duty that does not run is taken for a day in reserve.
    """
    alike = defaultdict(list)
    for driver, crew, target in until(cancelled, zip(roster.drivers, crews, targets, strict=True)):
        week = first_week(driver.days) if driver.kind is Kind.ROTATING else 0
        member = replace(people[driver.name], name="any") if people else None
        key = from_week(driver.days, week), crew, driver.kind is Kind.RELIEF, member, target
        alike[key].append((driver, -week % driver.weeks))
    cycles = []
    for (days, crew, relief, member, target), drivers in until(cancelled, alike.items()):
        diary = Diary(
            duties=[table.by_day[day % 7].get(cell) for day, cell in enumerate(days)],
            off=[cell == OFF for cell in days],
            drivers=len(drivers),
            relief=relief,
            crew=crew,
            member=member,
            reserve_paid=book.reserve_paid,
            weekly_target=target if member else None,
        )
        cycles.append(Cycle(diary, drivers))
    return cycles
