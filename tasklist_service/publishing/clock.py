"""Wall-clock time as real time, in minutes."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from tasklist_service.model.duties import DAY


def real_minutes(first: date, days: int, zone: ZoneInfo | None) -> NDArray[np.int64]:
    """For each minute on the wall clock from the midnight that begins `first`, the time in UTC."""
    minutes = np.arange(days * DAY, dtype=np.int64)
    if zone is None:
        return minutes
    midnight = datetime.combine(first, time(), zone)

    def offset(minute: int) -> int:
        return ((midnight + timedelta(minutes=minute)).utcoffset() or timedelta()) // timedelta(minutes=1)

    for start in range(0, days * DAY, DAY):
        steady = offset(start) == offset(start + DAY)
        minutes[start : start + DAY] -= offset(start) if steady else [offset(start + m) for m in range(DAY)]
    return minutes
