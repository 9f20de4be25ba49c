"""A roster on real dates, as the service gave it."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache, cached_property
from typing import Self

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import (
    CarriedWork,
    DatedWork,
    Holiday,
    OpenDuty,
    PublicationSummary,
    PublishedDriver,
    PublishingProgress,
    PublishRosterRequest,
    PublishRosterResponse,
)
from fairrota.v1.rotation_pb2 import WEEKDAY_SUNDAY
from fairrota_client.errors import ServiceError
from fairrota_client.tables.days import OFF, RESERVE

ABSENT = "absent"
# In the order of their entries in `DatedWork`: -1, -2 and -3.
NO_DUTY = (OFF, RESERVE, ABSENT)


@dataclass(frozen=True)
class Day:
    """A date, and the duties that run on it by id: those of its `seasons` on the weekday `runs_as`.

    Monday is 1, and 0 is for a date without duties. Days with the same `timetable` have the same duties.
    A day of a schedule names no seasons, and has a key of its duties in `duty_set`.
    """

    date: date
    is_holiday: bool
    runs_as: int
    duties: Mapping[str, Duty]
    seasons: tuple[str, ...] = ()
    has_former_duties: bool = False
    duty_set: Hashable = None

    @property
    def timetable(self) -> Hashable:
        if self.duty_set is not None:
            return self.duty_set
        return self.date if self.has_former_duties else (self.runs_as, self.seasons)


@dataclass(frozen=True)
class Publication:
    """A period as it is handed out. `drivers[i].days[j]` is what that driver does on `days[j]`.

    `far_starts` has, by driver and date, the changes whose start is far from the one that was handed out,
    with the minutes by which it is later.
    """

    request: PublishRosterRequest
    drivers: tuple[PublishedDriver, ...]
    summary: PublicationSummary
    open_duties: tuple[OpenDuty, ...] = ()
    far_starts: Mapping[tuple[str, str], int] = field(default_factory=dict)

    @classmethod
    def collect(
        cls,
        request: PublishRosterRequest,
        responses: Iterable[PublishRosterResponse],
        on_progress: Callable[[PublishingProgress], None] | None = None,
    ) -> Self:
        drivers: list[PublishedDriver] = []
        open_duties: list[OpenDuty] = []
        summary = None
        # Reading to the end lets the call close as OK.
        for response in responses:
            if response.HasField("summary"):
                summary = response.summary
            if on_progress and response.HasField("progress"):
                on_progress(response.progress)
            drivers += response.chunk.drivers
            open_duties += response.chunk.open_duties
        if summary is None:
            raise ServiceError("the task-list service ended a publication without its summary")
        return cls(request, tuple(drivers), summary, tuple(open_duties))

    @property
    def keeps_rules(self) -> bool:
        """Whether every rule is kept. If not, `summary.violations` has each case."""
        return not self.summary.violation_count

    @cached_property
    def days(self) -> tuple[Day, ...]:
        return days_of_request(self.request)

    @cached_property
    def totals(self) -> tuple[CarriedWork, ...]:
        """Each driver's work in this period and those carried into it: what the next period carries."""
        earlier = {work.driver: work for work in self.request.carried}
        return tuple(
            CarriedWork(
                driver=driver.driver,
                paid_minutes=before.paid_minutes + driver.paid_minutes,
                holidays_worked=before.holidays_worked + driver.holidays_worked,
                credited_minutes=before.credited_minutes + driver.credited_minutes,
            )
            for driver in self.drivers
            for before in [earlier.get(driver.driver, CarriedWork())]
        )


def weekdays_run(holidays: Iterable[Holiday]) -> dict[str, int]:
    """The weekday whose duties run on each holiday, by date. Monday is 1, and 0 is for no duties."""
    return {each.date: 0 if each.no_duties else each.runs_as or WEEKDAY_SUNDAY for each in holidays}


def days_of_request(request: PublishRosterRequest) -> tuple[Day, ...]:
    """The dates of a request of PublishRoster, each with the duties that run on it."""
    runs_as = weekdays_run(request.holidays)
    stretches = [(each.first_date, each.last_date, each.season) for each in request.seasons]

    @cache
    def duties(weekday: int, seasons: tuple[str, ...]) -> dict[str, Duty]:
        running = (duty for duty in (*request.duties, *request.other_duties) if weekday in duty.days)
        return {duty.id: duty for duty in running if not stretches or duty.season in ("", *seasons)}

    def day_of(day: date) -> Day:
        text = day.isoformat()
        weekday = runs_as.get(text, day.isoweekday())
        seasons = tuple(sorted({season for first, last, season in stretches if first <= text <= last}))
        result = Day(day, text in runs_as, weekday, duties(weekday, seasons), seasons)
        return _as_handed_out(result, request.handed_out) if text <= request.frozen_until else result

    first, last = date.fromisoformat(request.first_date), date.fromisoformat(request.last_date)
    return tuple(day_of(first + timedelta(number)) for number in range((last - first).days + 1))


def _as_handed_out(day: Day, work: DatedWork) -> Day:
    """A frozen date keeps the duties that were handed out, though the timetable has changed since."""
    number = (day.date - date.fromisoformat(work.first_date)).days
    entries = {each.entries[number] for each in work.drivers if 0 <= number < len(each.entries)}
    entries.update(each.duty for each in work.open_duties if each.date == str(day.date))
    ran = {work.duties[entry].id: work.duties[entry] for entry in sorted(entries) if entry >= 0}
    return replace(day, duties=ran, has_former_duties=True) if entries and ran != day.duties else day
