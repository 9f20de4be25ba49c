"""When a duty begins and ends on a date, and which dates are alike in that."""

from collections.abc import Callable, Hashable
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, partial
from typing import TypeVar
from zoneinfo import ZoneInfo

from fairrota.v1.schedule_pb2 import Schedule
from fairrota_client.handouts.days import Day
from fairrota_client.handouts.work import Work
from fairrota_client.tables.times import DAY

T = TypeVar("T")

# The dates that a duty can touch, counted from its own: it ends by 72:00, and UTC may be a day off.
NEARBY = range(-1, 5)
_NOON = DAY // 2


class DutyClock:
    """Reads a duty's times as the service does: on the wall clock, or for GTFS from 12 hours before noon."""

    def __init__(self, schedule: Schedule) -> None:
        self.zone = ZoneInfo(schedule.time_zone) if schedule.time_zone else None
        self._gtfs_times = schedule.gtfs_times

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


def shared_by(
    setting: Callable[[Day], Hashable], render: Callable[[Day, Work], T]
) -> Callable[[Day], Callable[[Work], T]]:
    """Give each day a cached `render`, which it shares with the days that have the same `setting`."""
    shared: dict[Hashable, Callable[[Work], T]] = {}
    return cache(lambda day: shared.setdefault(setting(day), cache(partial(render, day))))
