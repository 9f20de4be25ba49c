"""A roster on real dates, as the service gave it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Self

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import (
    CarriedWork,
    OpenDuty,
    PublicationSummary,
    PublishedDriver,
    PublishingProgress,
    PublishRosterRequest,
    PublishRosterResponse,
)
from fairrota_client.errors import ServiceError


@dataclass(frozen=True)
class Person:
    """Who works one driver's roster. Names never go to the service."""

    name: str = ""
    employee_id: str = ""


@dataclass(frozen=True)
class Day:
    """A date, and the duties that run on it by id: those of the weekday `runs_as`, from Monday = 1."""

    date: date
    is_holiday: bool
    runs_as: int
    duties: Mapping[str, Duty]


@dataclass(frozen=True)
class Publication:
    """`drivers[i].days[j]` is what that driver does on `days[j]`."""

    request: PublishRosterRequest
    drivers: tuple[PublishedDriver, ...]
    summary: PublicationSummary
    open_duties: tuple[OpenDuty, ...] = ()

    @classmethod
    def collect(
        cls,
        request: PublishRosterRequest,
        responses: Iterable[PublishRosterResponse],
        on_progress: Callable[[PublishingProgress], None] | None = None,
    ) -> Self:
        drivers: list[PublishedDriver] = []
        open_duties: list[OpenDuty] = []
        for response in responses:
            if response.HasField("summary"):
                return cls(request, tuple(drivers), response.summary, tuple(open_duties))
            if on_progress and response.HasField("progress"):
                on_progress(response.progress)
            drivers += response.chunk.drivers
            open_duties += response.chunk.open_duties
        raise ServiceError("the task-list service ended a publication without its summary")

    @property
    def keeps_rules(self) -> bool:
        """If not, `summary.violations` has each case."""
        return not self.summary.violation_count

    @cached_property
    def days(self) -> tuple[Day, ...]:
        duties = {
            day: {duty.id: duty for duty in self.request.duties if day in duty.days} for day in range(1, 8)
        }
        runs_as = {date.fromisoformat(holiday.date): holiday.runs_as for holiday in self.summary.holidays}
        first, last = date.fromisoformat(self.request.first_date), date.fromisoformat(self.request.last_date)
        dates = (first + timedelta(number) for number in range((last - first).days + 1))
        weekdays = {day: runs_as.get(day, day.isoweekday()) for day in dates}
        return tuple(Day(day, day in runs_as, weekday, duties[weekday]) for day, weekday in weekdays.items())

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
