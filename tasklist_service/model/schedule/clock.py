"""A duty's times as real time, in minutes."""

from bisect import bisect_right
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from tasklist_service.model.duties import DAY
from tasklist_service.model.schedule.days import Ints


class Clock:
    """Days count from `first`, and real time from its midnight. No change outside these days is seen.

    Times are those on the wall clock, or with `gtfs_times` real minutes since twelve hours before noon.
    """

    def __init__(self, first: date, days: int, zone: ZoneInfo | None, gtfs_times: bool = False) -> None:
        midnight = datetime.combine(first, time(), zone)

        def offset(minute: int) -> int:
            return ((midnight + timedelta(minutes=minute)).utcoffset() or timedelta()) // timedelta(minutes=1)

        def first_change(start: int) -> int:
            minutes = range(start, start + DAY + 1)
            return start + bisect_right(minutes, False, key=lambda minute: offset(minute) != offset(start))

        self.changes = []
        for start in range(0, days * DAY, DAY):
            if offset(start) != offset(start + DAY):
                self.changes.append(first_change(start))
        self._gains = [offset(minute) - offset(0) for minute in (0, *self.changes)]
        self._gtfs_times = gtfs_times

    def real(self, day: int, minute: int) -> int:
        """Return the real minute at which the clock of a day shows a time."""
        read_at = day * DAY + (DAY // 2 if self._gtfs_times else minute)
        return day * DAY + minute - self._gains[bisect_right(self.changes, read_at)]

    def real_times(self, day: int, minutes: Ints) -> Ints:
        """Return some times of a day as `real` does, less 24 hours for each day before it."""
        read_at = day * DAY + (np.full_like(minutes, DAY // 2) if self._gtfs_times else minutes)
        return np.array(minutes - np.take(self._gains, np.searchsorted(self.changes, read_at, "right")))

    def setting(self, day: int) -> tuple[int, ...]:
        """Return what two days share if every duty, none past 72:00, has the same real times on both."""
        midnight = day * DAY
        changes = (minute - midnight for minute in self.changes if 0 < minute - midnight <= 3 * DAY)
        return self.real(day, 0) - midnight, *changes
