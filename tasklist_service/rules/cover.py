"""Cover: every duty is worked once on each of its days.

It is the one hard rule that is about a day of everyone, and not about one driver's diary. A plan keeps it by
construction, and on real dates `dated/fewest_open.py` prices it.
"""

from collections.abc import Iterator

import numpy as np

from tasklist_service.rules.frame import Numbers

COVER = "cover"
COVER_WORDS = "Every duty is worked once on each of its days"


def miscovered(running: Numbers, entries: Numbers, duties: int) -> Iterator[tuple[int, int, bool]]:
    """Yield each duty that is not worked as due on a day: its number, its drivers, and whether it runs.

    `running` has the numbers of the duties that run, of `duties` in all. `entries` has each driver's duty,
    or a negative number.
    """
    due = np.bincount(running, minlength=duties)
    drivers = np.bincount(entries[entries >= 0], minlength=duties)
    for number in np.flatnonzero(drivers != due).tolist():
        yield number, int(drivers[number]), bool(due[number])
