"""When a duty begins and ends on a date."""

from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.files.times import DAY

_NOON = DAY // 2


class DutyClock:
    """It reads times as the service does: on the wall clock, or for GTFS from twelve hours before noon."""

    def __init__(self, request: PublishRosterRequest) -> None:
        self._zone = ZoneInfo(request.time_zone) if request.time_zone else None
        self._gtfs_times = request.gtfs_times
        self.utc = cache(self._utc)
        self.wall = cache(self._wall)

    def _utc(self, day: date, minute: int) -> str:
        """For iCalendar. Without a zone it is a floating time, which is meant for any wall clock."""
        when = self._instant(day, minute)
        return f"{when.astimezone(UTC):%Y%m%dT%H%M%SZ}" if self._zone else f"{when:%Y%m%dT%H%M%S}"

    def _wall(self, day: date, minute: int) -> str:
        """As the depot's clock shows it, with the days that have passed since the duty's date."""
        when = self._instant(day, minute)
        later = (when.date() - day).days
        return f"{when:%H:%M}{f'{later:+}' if later else ''}"

    def _instant(self, day: date, minute: int) -> datetime:
        if self._gtfs_times and self._zone:
            noon = datetime.combine(day, time(12), self._zone).astimezone(UTC)
            return (noon + timedelta(minutes=minute - _NOON)).astimezone(self._zone)
        return datetime.combine(day, time(), self._zone) + timedelta(minutes=minute)


def span_of(duty: Duty) -> tuple[int, int] | None:
    """The start and end, counted on past midnight."""
    end = duty.end_minute + DAY * (duty.end_minute < duty.start_minute)
    return (duty.start_minute, end) if duty.HasField("start_minute") else None
