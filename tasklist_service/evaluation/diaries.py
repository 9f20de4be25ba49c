"""A roster as diaries. The drivers of a rotating list share one, so it is checked and measured once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from tasklist_service.cancellation import Signal, until
from tasklist_service.model.diary import Diary
from tasklist_service.model.duties import OFF, DutyTable
from tasklist_service.model.roster import Driver, Kind, Roster, first_week, from_week


@dataclass(frozen=True)
class Cycle:
    """`drivers` has each driver, and the week of the diary that they work in calendar week 0."""

    diary: Diary
    drivers: list[tuple[Driver, int]]


def list_cycles(table: DutyTable, roster: Roster, crews: Sequence[str], cancelled: Signal) -> list[Cycle]:
    """`crews` names each driver's crew. A duty that does not run on its day is taken for a day in reserve."""
    alike = defaultdict(list)
    for driver, crew in until(cancelled, zip(roster.drivers, crews, strict=True)):
        week = first_week(driver.days) if driver.kind is Kind.ROTATING else 0
        key = from_week(driver.days, week), crew, driver.kind is Kind.RELIEF
        alike[key].append((driver, -week % driver.weeks))
    cycles = []
    for (days, crew, relief), drivers in until(cancelled, alike.items()):
        duties = [table.by_day[day % 7].get(cell) for day, cell in enumerate(days)]
        diary = Diary(duties, [cell == OFF for cell in days], drivers=len(drivers), relief=relief, crew=crew)
        cycles.append(Cycle(diary, drivers))
    return cycles
