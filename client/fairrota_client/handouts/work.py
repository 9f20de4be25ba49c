"""What a person has on a date, as the handouts show it."""

from dataclasses import dataclass, replace
from typing import Self

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.schedule_pb2 import DutyTimes
from fairrota_client.model.publication import ABSENT
from fairrota_client.tables.days import OFF, RESERVE, days_of, name_days
from fairrota_client.tables.times import DAY, format_time

EXTRA, RETIMED, WORKED = "extra", "new times", "as worked"


@dataclass(frozen=True, eq=False, slots=True)
class Work:
    """A duty, or a day without one. Times are in minutes, and `note` says how it differs from the timetable.

    A city's year has a million of these but few that differ, so each is shared, and hashed by identity.
    """

    name: str
    is_duty: bool = False
    day_type: str = ""
    depot: str = ""
    times: tuple[int, int] | None = None
    paid: int = 0
    note: str = ""

    @classmethod
    def of(cls, duty: Duty) -> Self:
        times = (duty.start_minute, duty.end_minute) if duty.HasField("start_minute") else None
        day_type = duty.day_type or name_days(days_of(duty))
        return cls(duty.id, True, day_type, duty.depot, times, duty.paid_minutes)

    def as_worked(self, worked: DutyTimes) -> Self:
        times = (worked.start_minute, worked.end_minute) if worked.HasField("start_minute") else self.times
        paid = worked.paid_minutes if worked.HasField("paid_minutes") else self.paid
        return replace(self, times=times, paid=paid, note=WORKED)

    @property
    def span(self) -> tuple[int, int] | None:
        """The start and end, counted on past midnight."""
        if self.times is None:
            return None
        start, end = self.times
        return start, end + DAY if end < start else end

    @property
    def reading(self) -> object:
        """What a driver would notice of it. A day without work is the same whatever its reason."""
        return self.name or OFF, self.depot, self.span, self.paid

    @property
    def details(self) -> tuple[str, str, str, str]:
        """The depot, start, end and hours, as listings write them."""
        if not self.is_duty:
            return "", "", "", ""
        start, end = (format_time(minute).zfill(5) for minute in self.times) if self.times else ("", "")
        return self.depot, start, end, format_time(self.paid)


IS_OFF, IN_RESERVE, IS_ABSENT, NOT_EMPLOYED = Work(OFF), Work(RESERVE), Work(ABSENT), Work("")
