"""An earlier roster as what each cell wants, and its pins and locks as cells that cannot move."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.filling import EARLIER, FROZEN, Filling, empty_filling, settle_homes
from tasklist_service.engine.grid import NONE
from tasklist_service.model.duties import RESERVE, name_days
from tasklist_service.search.grid.construct import grant_wanted
from tasklist_service.search.setup.layout import Layout
from tasklist_service.search.setup.replan import Seating


class _Lock(NamedTuple):
    """One day of a driver's cycle that must not change, as the cells of their line that hold it."""

    driver: str
    day: int
    work: str
    cells: list[int]
    field: str


def lay_earlier(layout: Layout, seating: Seating, pinned: tuple[str, ...]) -> tuple[Filling, Filling]:
    """A filling whose cells want their earlier work, and one that holds as much of that as can be had."""
    locks = list(_locks(layout, seating, pinned))
    earlier = _wanted(layout, seating, locks)
    granted = earlier.copy()
    grant_wanted(layout, granted)
    unfilled = (layout.shift != NONE) & (granted.activity == len(layout.grid.activities) - 1)
    for lock in locks:
        if unfilled[lock.cells].any():
            raise _refusal(layout, lock, locks)
    settle_homes(layout.grid, granted)
    earlier.home[list(seating.days)] = granted.home[list(seating.days)]
    return earlier, granted


def with_column_pools(layout: Layout, seating: Seating, pinned: tuple[str, ...], allow_open: bool) -> Layout:
    """Give each column a pool for just its drivers.

    Where duties must stay open, the locked ones are worked first, then those worked before, then the longest.
    """
    earlier = _wanted(layout, seating, list(_locks(layout, seating, pinned)))
    paid, reserves, pools = layout.grid.activities["paid"], _reserves(layout), {}
    for (shift, day), pool in layout.pools.items():
        duties = pool[pool != reserves[shift]]
        for column, cells in layout.cells_by_column(layout.shift, shift, day):
            wanted = earlier.wanted[cells]
            locked = wanted[earlier.hold[cells] == FROZEN]
            room = len(cells) - allow_open * np.count_nonzero(locked == reserves[shift])
            order = np.lexsort((-paid[duties], ~np.isin(duties, wanted), ~np.isin(duties, locked)))
            worked = np.sort(duties[order[:room]])
            pools[shift, column] = np.append(worked, np.full(len(cells) - len(worked), reserves[shift]))
    return replace(layout, column_pools=pools)


def _reserves(layout: Layout) -> Ints:
    """By shift, the activity of a day in reserve."""
    activities = layout.grid.activities
    return np.flatnonzero((activities["duty"] == NONE) & (activities["shift"] != NONE)).astype(np.int32)


def _locks(layout: Layout, seating: Seating, pinned: tuple[str, ...]) -> Iterator[_Lock]:
    pins = {name: f"replan.pinned_drivers[{position}]" for position, name in enumerate(pinned)}
    for (line, start), name in seating.names.items():
        if name not in pins and name not in seating.locked:
            continue
        days, (first, length) = seating.days[line], layout.grid.lines[line].tolist()
        cycle, locked = seating.locked.get(name, (len(days), {}))
        if name in pins:
            locked = dict.fromkeys(range(cycle), pins[name]) | dict(locked)
        fault = f"driver {name}'s {len(days) // 7} weeks do not fit the horizon of {length // 7}"
        require(length % len(days) == 0, min(locked.values()), fault)
        for day, field in locked.items():
            on_line, step = day + 7 * (start - layout.seats[line].start), math.gcd(cycle, length)
            cells = list(range(first + on_line % step, first + length, step))
            yield _Lock(name, day, days[on_line % len(days)], cells, field)


def _wanted(layout: Layout, seating: Seating, locks: list[_Lock]) -> Filling:
    """A cell whose duty is gone wants the day off, and so counts as changed whatever it gets."""
    earlier, off, reserves = empty_filling(layout.grid), len(layout.grid.activities) - 1, _reserves(layout)
    found = {
        (shift, day, layout.names[each]): each
        for (shift, day), pool in layout.pools.items()
        for each in (*pool.tolist(), reserves[shift])
    }
    for line, days in seating.days.items():
        first, length = layout.grid.lines[line].tolist()
        shifts = enumerate(layout.shift[first : first + length].tolist())
        wanted = [found.get((shift, day % 7, days[day % len(days)]), off) for day, shift in shifts]
        earlier.wanted[first : first + length] = wanted
        earlier.hold[first : first + length] = EARLIER
    earlier.hold[[cell for lock in locks for cell in lock.cells]] = FROZEN
    return earlier


def _refusal(layout: Layout, lock: _Lock, locks: list[_Lock]) -> InvalidInput:
    def columns(each: _Lock) -> set[int]:
        return {cell % (7 * layout.column_weeks) for cell in each.cells}

    alike = (each for each in locks if each.work == lock.work and each.cells != lock.cells)
    rival = next((each for each in alike if columns(each) & columns(lock)), None)
    cause = "the crew has no such duty on that day"
    if lock.work == RESERVE:
        cause = "the duties of that day leave no driver to spare"
    elif rival and lock.work in layout.names:
        cause = f"driver {rival.driver} is to keep it too, in week {rival.day // 7 + 1}"
    when = f"{name_days((lock.day % 7,))} of week {lock.day // 7 + 1}"
    return InvalidInput(
        lock.field, f"driver {lock.driver} cannot keep {lock.work[:200]!r} on {when}: {cause}"
    )
