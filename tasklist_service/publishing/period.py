"""What is to be published: a roster, the dates, and the holidays among them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from service_kit.errors import InvalidInput
from service_kit.fields import require, within_limit
from tasklist_service.checking.evaluation.contracts import require_the_crew
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import ABSENT, DAY, OFF, RESERVE, Duty, DutyTable, name_days
from tasklist_service.model.roster import Roster
from tasklist_service.publishing.records import NO_RECORDS, Records
from tasklist_service.publishing.seasons import SeasonDates, Seasons
from tasklist_service.rules.book import Rulebook

MAX_PUBLISHED_DAYS = 1_100
MAX_HOLIDAYS = 10_000
MAX_HOLIDAY_DRIVER_DAYS = 2_000_000
MAX_CARRIED_DAYS = 20_000
SUNDAY = 6


@dataclass(frozen=True)
class Holiday:
    """`runs_as` is None where no duties run."""

    date: date
    runs_as: int | None = SUNDAY

    def __post_init__(self) -> None:
        require(self.runs_as in (None, *range(7)), "runs_as", "must be Monday to Sunday")


@dataclass(frozen=True)
class Carried:
    """A driver's work in earlier periods."""

    driver: str
    paid: int = 0
    holidays: int = 0
    credited: int = 0

    def __post_init__(self) -> None:
        require(self.paid >= 0, "paid_minutes", "must not be negative")
        require(self.credited >= 0, "credited_minutes", "must not be negative")
        within_limit(self.credited // DAY, MAX_CARRIED_DAYS, "credited_minutes", "max_carried_days")
        require(self.holidays >= 0, "holidays_worked", "must not be negative")
        within_limit(self.paid // DAY, MAX_CARRIED_DAYS, "paid_minutes", "max_carried_days")
        within_limit(self.holidays, MAX_CARRIED_DAYS, "holidays_worked", "max_carried_days")


@dataclass(frozen=True)
class Period:
    """The dates from `first` to `last`. `week_one` is any date in the roster's first week."""

    first: date
    last: date
    week_one: date
    holidays: tuple[Holiday, ...] = ()
    zone: ZoneInfo | None = None
    gtfs_times: bool = False

    def __post_init__(self) -> None:
        for field, day in (("first_date", self.first), ("last_date", self.last), ("week_one", self.week_one)):
            require(1970 <= day.year <= 2999, field, "must be in the years 1970 to 2999")
        require(self.first <= self.last, "last_date", f"{self.last} is before the first date, {self.first}")
        within_limit(self.days, MAX_PUBLISHED_DAYS, "last_date", "max_published_days")
        seen: set[date] = set()
        for position, holiday in enumerate(self.holidays):
            require(holiday.date not in seen, f"holidays[{position}].date", f"{holiday.date} is given twice")
            seen.add(holiday.date)

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def first_monday(self) -> date:
        """The day on which the roster's cycles begin."""
        return self.week_one - timedelta(self.week_one.weekday())

    @cached_property
    def holidays_within(self) -> tuple[Holiday, ...]:
        within = (holiday for holiday in self.holidays if self.first <= holiday.date <= self.last)
        return tuple(sorted(within, key=lambda holiday: holiday.date))

    @cached_property
    def runs_as(self) -> dict[date, int | None]:
        """For each holiday in the period, the day of the week whose duties run."""
        return {holiday.date: holiday.runs_as for holiday in self.holidays_within}


@dataclass(frozen=True)
class PublishingProblem:
    table: DutyTable
    book: Rulebook
    roster: Roster
    period: Period
    carried: tuple[Carried, ...] = ()
    records: Records = NO_RECORDS
    other_duties: tuple[Duty, ...] = ()
    season_dates: tuple[SeasonDates, ...] = ()

    def __post_init__(self) -> None:
        drivers = len(self.roster.drivers)
        check_limit("max_roster_days", drivers * self.period.days, "last_date")
        holiday_days = drivers * len(self.period.holidays_within)
        within_limit(holiday_days, MAX_HOLIDAY_DRIVER_DAYS, "holidays", "max_holiday_driver_days")
        require_the_crew(self.roster, self.book.members)
        self._check_duties_run()
        self._check_carried()
        self.records.check(self.roster, self.table, self.period.first)
        for position, duty in enumerate(self.other_duties if self.records.absences else ()):
            words = f"a publication uses {duty.id!r} for a day away: rename the duty"
            require(duty.id != ABSENT, f"other_duties[{position}].id", words)

    @cached_property
    def seasons(self) -> Seasons:
        return Seasons(self.table, self.other_duties, self.season_dates)

    def duties_on(self, day: date) -> Mapping[str, Duty]:
        """The duties that run on a date, by id. Around the period, the roster's stand in for unknown ones."""
        if not self.period.first <= day <= self.period.last and not self.seasons.reach(day):
            return self.table.by_day[day.weekday()]
        weekday = self.period.runs_as.get(day, day.weekday())
        return {} if weekday is None else self.seasons.duties_on(day, weekday)

    def is_shared_out(self, holiday: Holiday) -> bool:
        """A Sunday's holiday that runs the Sunday duties is not: it is worked as the roster says."""
        weekday = holiday.date.weekday()
        if holiday.runs_as is None or self.seasons.differ(weekday, holiday.runs_as):
            return True
        rostered = self.table.by_day[weekday]
        return bool(rostered) and rostered.keys().isdisjoint(self.duties_on(holiday.date))

    def _check_duties_run(self) -> None:
        allowed = [{*duties, OFF, RESERVE} for duties in self.table.by_day]
        for position, driver in enumerate(self.roster.drivers):
            for day in range(7):
                cells = driver.days[day::7]
                if not allowed[day].issuperset(cells):
                    week = next(week for week, cell in enumerate(cells) if cell not in allowed[day])
                    raise InvalidInput(
                        f"roster.drivers[{position}].weeks[{week}].days[{day}]",
                        f"no duty {cells[week][:200]!r} runs on {name_days((day,))}",
                    )

    def _check_carried(self) -> None:
        missing = {driver.name for driver in self.roster.drivers}
        for position, work in enumerate(self.carried):
            field = f"carried[{position}].driver"
            require(work.driver in missing, field, "is not in the roster, or is given twice")
            missing.remove(work.driver)
        require(not self.carried or not missing, "carried", f"lacks {len(missing)} of the roster's drivers")
