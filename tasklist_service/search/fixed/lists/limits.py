"""The hard limits on weeks and windows, as sums over a list's entries.

A window of a list's calendar is a sum: each period type's entry, times the days of that type in the window.
In an ordered window each day counts its place value instead of 1, and the sum is then the window's number.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Ints, Record, Records
from tasklist_service.engine.grid import NONE, numbered
from tasklist_service.engine.objective import Objective
from tasklist_service.model.duties import OFF
from tasklist_service.model.periods import Periods
from tasklist_service.search.fixed.lists.table import LIMIT
from tasklist_service.search.setup.layout import Layout


class Limits(NamedTuple):
    """The parts of a ListTable. Drivers with the same subcycle and the same rules share a row."""

    rows: list[int]  # by driver
    limits: list[Records]  # by row
    days: list[Ints]  # by row
    values: Ints
    allowed_sums: Ints


class _HardWindow(NamedTuple):
    values: Ints  # by activity
    places: Ints  # what each day of the window counts
    ends_on: NDArray[np.bool_]  # by weekday
    least: int  # the sum with which `allowed` begins; sums beyond either end are as that end
    allowed: NDArray[np.bool_]


def tabulate_limits(
    periods: Periods,
    layout: Layout,
    objective: Objective,
    slots: Records,
    types: Records,
) -> Limits:
    """Only windows that some choice of duties could break are kept, each once."""
    classes = objective.rules.classes
    keys = [
        (seat.subcycle, *own)
        for seat, own in zip(layout.seats, classes[["profile", "first_scan"]].tolist(), strict=True)
    ]
    rows = numbered(keys)
    driver_of = {key: driver for driver, key in enumerate(keys)}
    all_limits, all_days = [], []
    value_rows: dict[bytes, int] = {}
    firsts: dict[bytes, int] = {}
    values: list[Ints] = []
    allowed = [False]
    for key in rows:
        subcycle, limits, days = key[0], [], []
        for window in _hard_windows(objective, classes[driver_of[key]]):
            of_slots = window.values[slots["activity"][:-1]]
            lowest = np.minimum.reduceat(of_slots, types["first"])
            highest = np.maximum.reduceat(of_slots, types["first"])
            if (row := value_rows.setdefault(of_slots.tobytes(), len(values))) == len(values):
                values.append(np.concatenate([of_slots, lowest, highest]))
            if (first := firsts.setdefault(window.allowed.tobytes(), len(allowed) - 1)) == len(allowed) - 1:
                allowed += window.allowed.tolist()
            greatest = len(window.allowed) - 1
            for *of_types, constant in _distinct_sums(periods, layout, subcycle, window).tolist():
                least, most = np.clip(
                    [constant + of_types @ lowest, constant + of_types @ highest], 0, greatest
                )
                if not window.allowed[least : most + 1].all():
                    limits.append((row, constant, first, greatest))
                    days.append(of_types)
        all_limits.append(np.array(limits, LIMIT))
        all_days.append(np.array(days, np.int32).reshape(-1, len(types)))
    table = np.array(values, np.int32).reshape(-1, len(slots) - 1 + 2 * len(types))
    return Limits(
        [rows[key] for key in keys], all_limits, all_days, table, np.cumsum(allowed, dtype=np.int32)
    )


def _hard_windows(objective: Objective, line: Record) -> Iterator[_HardWindow]:
    """Those of one line. One that allows every sum, or none, is passed over: no choice of lists matters."""
    rules, scans = objective.rules, objective.rules.scans
    ends_week = np.arange(7) == (objective.week_start + 6) % 7
    paid = objective.grid.activities["paid"]
    windows = [_HardWindow(paid, np.ones(7, np.int32), ends_week, 0, rules.week[line["profile"]] == 0)]
    for scan in scans.scans[scans.listed[line["first_scan"] : line["stop_scan"]]]:
        curve = scans.curves[scan["curve"] + line["profile"] * scan["profile_step"] :][: scan["size"]]
        places = scan["base"] ** np.arange(scan["length"])[::-1]
        ends_on = scans.in_scope[scan["days"], :7]
        windows.append(_HardWindow(scans.values[scan["values"]], places, ends_on, scan["least"], curve == 0))
    return (window for window in windows if window.allowed.any() and not window.allowed.all())


def _distinct_sums(periods: Periods, layout: Layout, subcycle: int, window: _HardWindow) -> Ints:
    """A row for each different window of the subcycle: what each period type counts, and last a constant."""
    calendar = periods.calendars[subcycle]
    last_days = np.flatnonzero(np.resize(window.ends_on, len(calendar)))
    days = (last_days[:, None] + np.arange(1 - len(window.places), 1)) % len(calendar)
    is_of_type = calendar[days][:, :, None] == np.arange(len(periods.types))
    of_types = (is_of_type * window.places[:, None]).sum(axis=1)
    # A day of no period type is off, or in reserve on a shift without duties.
    idle = {each.shift or OFF: number for number, each in enumerate(layout.frame.activities) if not each.duty}
    idle_values = window.values[[idle[shift] for shift in periods.crew.rotation.subcycles[subcycle].days]]
    constants = np.where(calendar == NONE, idle_values, 0)[days] @ window.places - window.least
    return np.array(np.unique(np.column_stack([of_types, constants]), axis=0))
