"""What the handouts are made from, and what is made."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from fairrota.v1.publishing_pb2 import OpenDuty
from fairrota.v1.schedule_calls_pb2 import PersonFigures
from fairrota.v1.schedule_edits_pb2 import EntryChange
from fairrota.v1.schedule_pb2 import Balance, Schedule
from fairrota_client.handouts.crew import Crew, Driver
from fairrota_client.handouts.days import Days
from fairrota_client.handouts.period import Period
from fairrota_client.inputs.people.person import Person


class File(NamedTuple):
    """A handout. Its `path` is within the publication's folder, with forward slashes."""

    path: str
    content: bytes


class Total(NamedTuple):
    """A person's work up to the last date that is handed out. Their fair share goes by `contract` minutes."""

    paid: int
    credited: int
    holidays: int
    contract: float


# Gives a file, by its path, as it was last exported, or None if it is missing or has been edited.
Previous = Callable[[str], bytes | None]


@dataclass(frozen=True, kw_only=True)
class Edition:
    """A schedule as it is to be handed out, with the names that the service is never told.

    - `read` gives the days from one date to another and the absences that touch them. With it, `schedule`
      needs neither.
    - `first_date` and `last_date` may narrow the schedule's period. `figures` then has each person's figures
      on those dates, and `earlier` those on the schedule's dates before.
    - `people` is by `Person.id`, `open_duties` has those of the whole period, and `changes` those of the
      last revision.
    - `record_id` makes the UIDs of new calendars differ from those of any other record.
    - `splits_tables` is off where dates.csv must hold every date, however many there are.
    - `known_crew` is the `crew` of an edition with the same schedule, dates and people.
    """

    schedule: Schedule
    read: Callable[[str, str], Schedule] | None = None
    first_date: str = ""
    last_date: str = ""
    people: Mapping[str, Person] = field(default_factory=dict)
    holiday_names: Mapping[date, str] = field(default_factory=dict)
    open_duties: Sequence[OpenDuty] = ()
    changes: Sequence[EntryChange] = ()
    figures: Sequence[PersonFigures] = ()
    earlier: Sequence[PersonFigures] = ()
    record_id: str = ""
    issued: datetime = field(default_factory=lambda: datetime.now().astimezone())
    splits_tables: bool = True
    known_crew: Crew | None = None

    @cached_property
    def period(self) -> Period:
        schedule = self.schedule
        return Period.of(self.first_date or schedule.first_date, self.last_date or schedule.last_date)

    @cached_property
    def crew(self) -> Crew:
        return self.known_crew or Crew(self.schedule, self.period, self.people)

    @cached_property
    def days(self) -> Days:
        return Days(self.schedule, self.read, self.holiday_names, self.open_duties)

    def figures_of(self, driver: Driver) -> Balance | PersonFigures:
        """Give a driver's totals on the dates that are handed out."""
        if self.figures:
            return self.figures[driver.position]
        return self.schedule.people[driver.position].balance

    def total_of(self, driver: Driver) -> Total:
        """Add to a driver's figures all that came before them."""
        person = self.schedule.people[driver.position]
        parts: list[Balance | PersonFigures] = [person.carried, self.figures_of(driver)]
        if self.earlier:
            parts.append(self.earlier[driver.position])
        return Total(
            sum(part.paid_minutes for part in parts),
            sum(part.credited_minutes for part in parts),
            sum(part.holidays_worked for part in parts),
            person.carried.contract_minutes + person.balance.contract_minutes,
        )
