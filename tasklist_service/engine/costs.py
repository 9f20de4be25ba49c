"""The tables in which the kernels look costs up, at one set of weights, and the sums that they keep."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Floats, Ints, Records

WINDOW = np.dtype(
    [
        ("weight", "f8"),
        ("length", "i8"),  # 0 for the whole line
        ("base", "i8"),
        ("top", "i8"),  # what the earliest value of a window counts
        ("from_day", "i8"),  # negative for every day
        ("weekends", "i8"),
        ("of_shifts", "i8"),  # 1 if only a change of shift or days off can change it
        ("curve", "i8"),  # its costs begin here in `curves`, for a sum of `least` or under
        ("least", "i8"),
        ("size", "i8"),
        ("profile_step", "i8"),  # from one profile's costs to the next's; 0 if all are alike
    ]
)
GAP = np.dtype([("weight", "f8"), ("least", "i8"), ("within", "i8"), ("days", "i8")])
TOTAL = np.dtype([("cost", "f8"), ("square_cost", "f8"), ("curved_up_to", "f8")])
LINE_CLASS = np.dtype([("profile", "i4"), ("permit", "i4")])


class JointCosts(NamedTuple):
    rest: Floats  # [a day off lies between, minutes over `least_rest`]; the last of each row is 0
    least_rest: int
    start: Floats  # by the change of start, with no change in the middle
    change: float  # of duty
    reach: int  # duties more days apart than this cost nothing


class WindowCosts(NamedTuple):
    windows: Records
    values: Ints  # [window, activity]
    curves: Floats
    gaps: Records
    slope: float  # 1 where a gap's breach grows with its shortfall; 0 where breaches are being counted


class Costs(NamedTuple):
    joints: JointCosts
    windows: WindowCosts
    classes: Records  # by line
    permits: Floats  # [class of line, class of activity]
    week: Floats  # [profile, paid minutes]
    week_start: int
    totals: Records
    values: Ints  # [activity, total], and last the activity's class in `permits`
    prices: Floats  # by home: for each minute that a line works
    away: tuple[float, float, float]  # by role: for a duty outside the subset, and again outside the depot
    keep: tuple[float, float, float]  # by loose hold: for a cell without its wanted activity
    disturb: float  # for each week of a line that has lost any EARLIER activity


class Sums(NamedTuple):
    """What follows from a filling, kept up to date by every move."""

    excess: Floats  # [line, total]: over its target
    week_paid: Ints  # by week, counted through all lines
    lost: Ints  # by line: cells that have lost their EARLIER activity
    window_cost: NDArray[np.float64]  # [line, of_shifts]: no move can gain more than this on windows
