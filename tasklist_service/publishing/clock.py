"""A duty's times as real time, in minutes."""

from bisect import bisect_right
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from tasklist_service.model.duties import DAY


class Clock:
    """Days count from `first`, and real time from its midnight. No change outside these days is seen.

    Times are those on the wall clock, or with `gtfs_times` real minutes since twelve hours before noon.
    """

    def __init__(self, first: date, days: int, zone: ZoneInfo | None, gtfs_times: bool = False) -> None:
        midnight = datetime.combine(first, time(), zone)

        def offset(minute: int) -> int:
            return ((midnight + timedelta(minutes=minute)).utcoffset() or timedelta()) // timedelta(minutes=1)

        uneven = (start for start in range(0, days * DAY, DAY) if offset(start) != offset(start + DAY))
        minutes = (minute for start in uneven for minute in range(start + 1, start + DAY + 1))
        self.changes = [minute for minute in minutes if offset(minute) != offset(minute - 1)]
        self._gains = [offset(minute) - offset(0) for minute in (0, *self.changes)]
        self._gtfs_times = gtfs_times

    def real(self, day: int, minute: int) -> int:
        read_at = day * DAY + (DAY // 2 if self._gtfs_times else minute)
        return day * DAY + minute - self._gains[bisect_right(self.changes, read_at)]

    def setting(self, day: int) -> tuple[int, ...]:
        """The same for two days on which every duty has the same real times. None ends after 72:00."""
        midnight = day * DAY
        changes = (minute - midnight for minute in self.changes if 0 < minute - midnight <= 3 * DAY)
        return self.real(day, 0) - midnight, *changes
