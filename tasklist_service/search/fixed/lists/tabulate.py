"""From a crew's periods and its objective to the table of the list stage."""

from collections import Counter

import numpy as np

from tasklist_service.engine.compiled import Ints, Records
from tasklist_service.engine.grid import ACTIVITY, NONE
from tasklist_service.engine.objective import Objective
from tasklist_service.model.duties import OFF
from tasklist_service.model.periods import Periods
from tasklist_service.search.fixed.lists.limits import tabulate_limits
from tasklist_service.search.fixed.lists.table import DRIVER, JOINT, PERIOD, SLOT, ListTable
from tasklist_service.search.setup.layout import Layout


def tabulate(periods: Periods, layout: Layout, objective: Objective) -> ListTable:
    """`objective` has only the shapes that the list stage prices."""
    crew = periods.crew
    starts = {start: number for number, start in enumerate(periods.starts)}
    slots, types = _slots(periods, layout)
    limits = tabulate_limits(periods, layout, objective, slots, types)
    drivers = np.zeros(len(layout.seats), DRIVER)
    drivers["subcycle"] = [seat.subcycle for seat in layout.seats]
    drivers["start"] = [starts[seat.subcycle, seat.start] for seat in layout.seats]
    drivers["main"] = periods.main_types[drivers["subcycle"]]
    drivers["permit"] = objective.rules.classes["permit"]
    drivers["limits"] = limits.rows
    drivers["target"] = layout.weekly_targets
    slots["permit"] = objective.rules.values[slots["activity"], -1]
    real = slots[slots["duty"] != NONE]
    offered = np.zeros((real["subset"].max() + 1, len(types)), np.bool_)
    offered[real["subset"], real["period"]] = True
    reach = objective.reach if slots["timed"].any() else 0
    return ListTable(
        slots=slots,
        drivers=drivers,
        periods=types,
        days=periods.worked / crew.rotation.horizon,
        joints=_stacked([_joints(periods, number, reach) for number in range(len(periods.calendars))]),
        limits=_stacked(limits.limits),
        limit_values=limits.values,
        limit_days=_stacked(limits.days),
        allowed_sums=limits.allowed_sums,
        clashes=periods.clashes,
        dates=np.array([_dates(periods, period) for period in range(len(types))]),
        by_paid=np.lexsort((slots["paid"][:-1], slots["period"][:-1])).astype(np.int32),
        offered=offered,
        earlier=np.zeros((0, len(types)), np.int32),
        target=crew.weekly_target,
    )


def period_types(periods: Periods, layout: Layout) -> Ints:
    """Each cell's period type; NONE on a day off, or on one without duties."""
    shifts = periods.crew.rotation.shifts
    types = np.full((len(shifts) + 1, 7), NONE, np.int32)
    for number, period in enumerate(periods.types):
        types[shifts.index(period.shift), period.days] = number
    return np.array(types[layout.shift, np.arange(len(layout.shift)) % 7])


def _slots(periods: Periods, layout: Layout) -> tuple[Records, Records]:
    """The slots, and each period type's range of them."""
    shifts, activities = periods.crew.rotation.shifts, layout.grid.activities
    # The reserves are those of the type's day with the most.
    pools = [
        max((layout.pools[shifts.index(each.shift), day] for day in each.days), key=len)
        for each in periods.types
    ]
    held = np.concatenate([*pools, [len(activities) - 1]])
    slots = np.zeros(len(held), SLOT)
    slots[list(ACTIVITY.names or ())], slots["activity"] = activities[held], held
    slots["period"] = np.repeat([*range(len(pools)), NONE], [*map(len, pools), 1])
    types, first = np.zeros(len(pools), PERIOD), 0
    for number, (pool, period) in enumerate(zip(pools, periods.types, strict=True)):
        paid = activities["paid"][pool]
        quartiles = np.quantile(paid[: len(period.duties)], (0.25, 0.75))
        types[number] = (
            first,
            first + len(period.duties),
            first + len(pool),
            paid.min(),
            paid.max(),
            *quartiles,
        )
        first += len(pool)
    return slots, types


def _joints(periods: Periods, subcycle: int, reach: int) -> Records:
    """The pairs of period types that the subcycle works one after the other, and how often a week."""
    calendar, shifts = periods.calendars[subcycle], periods.crew.rotation.subcycles[subcycle].days
    days = np.flatnonzero(calendar != NONE).tolist()
    found: Counter[tuple[int, int, int, bool]] = Counter()
    for day, later in zip(days, [*days[1:], *(first + len(shifts) for first in days[:1])], strict=True):
        if later - day <= reach:
            over_day_off = any(shifts[between % len(shifts)] == OFF for between in range(day + 1, later))
            found[calendar[day], calendar[later % len(shifts)], later - day, over_day_off] += 1
    return np.array([(*joint, 7 * count / len(shifts)) for joint, count in found.items()], JOINT)


def _dates(periods: Periods, period: int) -> list[int]:
    """For each start, a bit for each of the period type's first 63 dates, which is set if it is worked."""
    weeks = np.arange(min(63, periods.crew.rotation.horizon))
    days = (7 * weeks[:, None] + periods.types[period].days).ravel()[:63]
    worked = (
        periods.calendars[subcycle].take(days + 7 * week, mode="wrap") for subcycle, week in periods.starts
    )
    return [int((types == period) @ (1 << np.arange(len(days)))) for types in worked]


def _stacked(tables: list[Records]) -> Records:
    """Tables of one kind, padded with rows of NONE to one height."""
    stack = np.full((len(tables), max(map(len, tables)), *tables[0].shape[1:]), NONE).astype(tables[0].dtype)
    for layer, table in zip(stack, tables, strict=True):
        layer[: len(table)] = table
    return stack
