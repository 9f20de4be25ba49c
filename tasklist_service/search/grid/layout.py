"""The cells to be filled, which no move changes.

A *line* is a cycle of days: one driver's horizon in the fixed style, one subcycle's weeks in the rotating
style. A *cell* is a working day of a line. A *column* is the cells that share out one period's jobs:
those of one date in the fixed style, those of one weekday in the rotating style. A job in a column is a
*post*, numbered `cell.base + job`, so that posts run in calendar order.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tasklist_service.model.options import Style
from tasklist_service.model.rotation import Rotation
from tasklist_service.search.compiled import Ints, Records
from tasklist_service.search.jobs import Jobs

CELL = np.dtype(
    [
        ("line", "i4"),
        ("before", "i4"),  # yesterday's cell and tomorrow's; the last cell of all stands for a day off
        ("after", "i4"),
        ("period", "i4"),  # the period's first job
        ("base", "i4"),
        ("day", "i4"),  # counted through all lines, so that `day // 7` numbers the lines' weeks
    ]
)
LINE = np.dtype([("first", "i4"), ("stop", "i4"), ("monday", "i4"), ("weeks", "i4"), ("target", "f8")])


class Layout(NamedTuple):
    jobs: Records
    sites: Records
    cells: Records
    lines: Records
    by_column: Ints  # the cells, with each column's in the range of its posts
    kinds: int
    max_week: int


@dataclass(frozen=True)
class Seat:
    """Whose days a line holds. A rotating line has start 0, and a driver starting on each of its weeks."""

    subcycle: int
    start: int


def seats(rotation: Rotation, style: Style) -> list[Seat]:
    return [
        Seat(number, start)
        for number, subcycle in enumerate(rotation.subcycles)
        for start in range(subcycle.weeks if style is Style.FIXED else 1)
        for _ in range(subcycle.drivers_per_week)
    ]


def lay_out(rotation: Rotation, style: Style, jobs: Jobs, weekly_target: float, max_week: int) -> Layout:
    fixed = style is Style.FIXED
    all_seats = seats(rotation, style)
    weeks = np.array([rotation.horizon if fixed else rotation.subcycles[s.subcycle].weeks for s in all_seats])
    cycles = [
        np.array([jobs.firsts.get((shift, day % 7), -1) for day, shift in enumerate(each.days)], np.int32)
        for each in rotation.subcycles
    ]
    rows = {
        seat: np.resize(np.roll(cycles[seat.subcycle], -7 * seat.start), 7 * length)
        for seat, length in dict(zip(all_seats, weeks, strict=True)).items()
    }
    mondays = 7 * (np.cumsum(weeks) - weeks)
    cells = _cells(np.concatenate([rows[seat] for seat in all_seats]), mondays, 7 * weeks)
    if fixed:
        cells["base"][:-1] = cells["day"][:-1] // 7 % rotation.horizon * (len(jobs.table) - 1)

    lines = np.zeros(len(all_seats), LINE)
    bounds = np.searchsorted(cells["line"][:-1], np.arange(len(lines) + 1))
    lines["first"], lines["stop"] = bounds[:-1], bounds[1:]
    lines["monday"], lines["weeks"], lines["target"] = mondays, weeks, weeks * weekly_target
    by_column = np.argsort((cells["base"] + cells["period"])[:-1], kind="stable").astype(np.int32)
    return Layout(
        jobs.table, jobs.sites, cells, lines, by_column, int(jobs.table["kind"].max()) + 1, max_week
    )


def _cells(periods: Ints, mondays: Ints, lengths: Ints) -> Records:
    """`periods` has the first job of each day of each line, or -1 on a day off."""
    days = np.flatnonzero(periods >= 0).astype(np.int32)
    none = len(days)
    cell_of = np.full(len(periods), none, np.int32)
    cell_of[days] = np.arange(none)
    before, after = np.roll(cell_of, 1), np.roll(cell_of, -1)
    sundays = mondays + lengths - 1
    before[mondays], after[sundays] = cell_of[sundays], cell_of[mondays]
    cells = np.zeros(none + 1, CELL)
    cells[none] = (-1, none, none, -1, 0, 0)
    real = cells[:-1]
    real["line"] = np.repeat(np.arange(len(mondays), dtype=np.int32), lengths)[days]
    real["before"], real["after"], real["period"], real["day"] = (
        before[days],
        after[days],
        periods[days],
        days,
    )
    return cells
