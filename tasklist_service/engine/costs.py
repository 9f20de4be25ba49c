"""The tables in which the kernels look costs up, at one set of weights, and the sums that they keep."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasklist_service.engine.compiled import Floats, Ints, Records

# A *scan* is a shape that is priced by reading a line's days: a window, a gap, an automaton, and any shape
# with a scope. These are its kinds.
WINDOW, AUTOMATON, SCOPED_TOTAL, GAP, REST, START, CHANGE_OF_DUTY, AWAY = range(8)

SCAN = np.dtype(
    [
        ("kind", "i8"),
        ("weight", "f8"),
        ("of_shifts", "i8"),  # 1 if only a change of shifts or days off can alter it
        ("days", "i8"),  # its row of `in_scope`
        ("values", "i8"),  # its row of `values`
        ("reach", "i8"),  # the days after a change whose cost may be altered
        # Its costs, by whatever it measures.
        ("curve", "i8"),  # they begin here in `curves`, for a measure of `least` or under
        ("least", "i8"),
        ("size", "i8"),
        ("profile_step", "i8"),  # from one profile's costs to the next's; 0 if all are alike
        # Of a window.
        ("length", "i8"),  # 0 for the whole line
        ("base", "i8"),
        ("top", "i8"),  # what its earliest value counts
        ("weekends", "i8"),
        # Of a gap, and of a rest.
        ("gap", "i8"),
        ("within", "i8"),
        ("over_day_off_only", "i8"),
        # Of an automaton. The last three are places in `automata`.
        ("memory", "i8"),
        ("symbols", "i8"),
        ("rest_classes", "i8"),
        ("rests", "i8"),
        ("resets", "i8"),
        ("next_state", "i8"),
        # Of a total.
        ("column", "i8"),  # of `Sums.scoped_targets`
        ("cost", "f8"),
        ("square_cost", "f8"),
        ("curved_up_to", "f8"),
    ]
)
TOTAL = np.dtype([("cost", "f8"), ("square_cost", "f8"), ("curved_up_to", "f8")])
# A line's scans are those that `ScanCosts.listed` has from `first_scan` up to `stop_scan`.
LINE_CLASS = np.dtype([("profile", "i4"), ("permit", "i4"), ("first_scan", "i4"), ("stop_scan", "i4")])


class JointCosts(NamedTuple):
    rest: Floats  # [a day off lies between, minutes over `least_rest`]; the last of each row is 0
    least_rest: int
    start: Floats  # by the change of start, with no change in the middle
    change: float  # of duty
    reach: int  # duties more days apart than this cost nothing


class ScanCosts(NamedTuple):
    scans: Records
    listed: Ints  # numbers of scans; lines that have the same ones share a range of it
    in_scope: NDArray[np.bool_]  # [row, day of the line]
    values: Ints  # [row, activity]
    curves: Floats
    automata: Ints
    any_weighed: tuple[bool, bool] = (False, False)  # by `of_shifts`: whether any such scan has a weight


class Costs(NamedTuple):
    joints: JointCosts
    scans: ScanCosts
    classes: Records  # by line
    permits: Floats  # [class of line, class of activity]
    week: Floats  # [profile, paid minutes]
    week_start: int
    totals: Records
    values: Ints  # [activity, total], and last the activity's class in `permits`
    prices: Floats  # by home: for each minute that a line works
    away: tuple[float, float, float]  # by role: for a duty outside the subset, and again outside the depot
    away_factors: tuple[float, float, float]  # by role: on a Home that has a scope
    keep: tuple[float, float, float]  # by loose hold: for a cell without its wanted activity
    disturb: float  # for each week of a line that has lost any EARLIER activity


class Sums(NamedTuple):
    """What follows from a filling, kept up to date by every move."""

    excess: Floats  # [line, total]: over its target
    week_paid: Ints  # by week, counted through all lines
    lost: Ints  # by line: cells that have lost their EARLIER activity
    scan_cost: Floats  # [line, of_shifts]: no move can gain more than this on scans
    scoped_targets: Floats  # [line, column]: of the totals that have a scope, which no move changes
