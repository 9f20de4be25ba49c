"""When a duty begins and ends on a date, and which dates are alike in that."""

from collections.abc import Callable, Hashable, Iterable
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, partial
from typing import TypeVar
from zoneinfo import ZoneInfo

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.model.publication import Day
from fairrota_client.tables.times import DAY

T = TypeVar("T")

# The dates that a duty can touch, counted from its own: it ends by 72:00, and UTC may be a day off.
NEARBY = range(-1, 5)
_NOON = DAY // 2


class DutyClock:
    """Reads a duty's times as the service does: on the wall clock, or for GTFS from 12 hours before noon."""

    def __init__(self, request: PublishRosterRequest) -> None:
        self.zone = ZoneInfo(request.time_zone) if request.time_zone else None
        self._gtfs_times = request.gtfs_times

    def utc(self, day: date, minute: int) -> datetime:
        """The instant of a duty's minute in UTC. Without a zone, it is the time as written."""
        return self._instant(day, minute).astimezone(UTC) if self.zone else self._instant(day, minute)

    def wall(self, day: date, minute: int) -> str:
        """A duty's minute as the depot's clock shows it, with the days since its date, as in 01:00+1."""
        when = self._instant(day, minute)
        later = (when.date() - day).days
        return f"{when:%H:%M}{later:+}" if later else f"{when:%H:%M}"

    def utc_setting(self, day: date) -> Hashable:
        """A key that is equal for dates on which each minute has the same time in UTC."""
        offsets = {datetime.combine(day + timedelta(step), time(), self.zone).utcoffset() for step in NEARBY}
        return offsets.pop() if len(offsets) == 1 else day

    def wall_setting(self, day: date) -> Hashable:
        return self.utc_setting(day) if self._gtfs_times else None

    def _instant(self, day: date, minute: int) -> datetime:
        if self._gtfs_times and self.zone:
            noon = datetime.combine(day, time(12), self.zone).astimezone(UTC)
            return (noon + timedelta(minutes=minute - _NOON)).astimezone(self.zone)
        return datetime.combine(day, time(), self.zone) + timedelta(minutes=minute)


def by_day(
    days: Iterable[Day], setting: Callable[[Day], Hashable], render: Callable[[Day, str], T]
) -> list[Callable[[str], T]]:
    """Give each date a cached `render`, which it shares with the dates of its timetable and `setting`."""
    shared: dict[Hashable, Callable[[str], T]] = {}
    return [shared.setdefault((day.timetable, setting(day)), cache(partial(render, day))) for day in days]


def span_of(duty: Duty) -> tuple[int, int] | None:
    """The start and end, counted on past midnight."""
    if not duty.HasField("start_minute"):
        return None
    start, end = duty.start_minute, duty.end_minute
    return start, end + DAY if end < start else end
