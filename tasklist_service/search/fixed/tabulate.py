"""From a crew's periods and its objective to the table of the list stage."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from tasklist_service.engine.compiled import Ints, Records
from tasklist_service.engine.grid import ACTIVITY, NONE
from tasklist_service.engine.objective import Objective
from tasklist_service.model.duties import OFF
from tasklist_service.model.periods import Periods
from tasklist_service.rules.shapes import Priority
from tasklist_service.search.fixed.table import DRIVER, JOINT, LIMIT, PERIOD, SLOT, ListTable
from tasklist_service.search.setup.layout import Layout, Seat


def tabulate(periods: Periods, layout: Layout, objective: Objective, seats: list[Seat]) -> ListTable:
    crew = periods.crew
    starts = {start: number for number, start in enumerate(periods.starts)}
    drivers = [
        (s.subcycle, starts[s.subcycle, s.start], periods.main_types[s.subcycle], False, permit, target)
        for s, permit, target in zip(
            seats, objective.rules.classes["permit"], layout.weekly_targets, strict=True
        )
    ]
    slots, types = _slots(periods, layout)
    slots["permit"] = objective.rules.values[slots["activity"], -1]
    real = slots[slots["duty"] != NONE]
    offered = np.zeros((real["subset"].max() + 1, len(types)), np.bool_)
    offered[real["subset"], real["period"]] = True
    reach = objective.reach if slots["timed"].any() else 0
    limits, values, counts = _limits(periods, objective, slots, types)
    return ListTable(
        slots=slots,
        drivers=np.array(drivers, DRIVER),
        periods=types,
        days=periods.worked / crew.rotation.horizon,
        joints=_stacked([_joints(periods, number, reach) for number in range(len(periods.calendars))]),
        limits=limits,
        limit_values=values,
        limit_days=counts,
        clashes=periods.clashes,
        dates=np.array([_dates(periods, period) for period in range(len(types))]),
        by_paid=np.lexsort((slots["paid"][:-1], slots["period"][:-1])).astype(np.int32),
        offered=offered,
        earlier=np.zeros((0, len(types)), np.int32),
        target=crew.weekly_target,
    )


def period_types(periods: Periods, layout: Layout) -> Ints:
    """Each cell's; NONE on a day off, or on one without duties."""
    shifts = periods.crew.rotation.shifts
    types = np.full((len(shifts) + 1, 7), NONE, np.int32)
    for number, period in enumerate(periods.types):
        types[shifts.index(period.shift), period.days] = number
    return np.array(types[layout.shift, np.arange(len(layout.shift)) % 7])


def _slots(periods: Periods, layout: Layout) -> tuple[Records, Records]:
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
    calendar, shifts = periods.calendars[subcycle], periods.crew.rotation.subcycles[subcycle].days
    days = np.flatnonzero(calendar != NONE).tolist()
    found: Counter[tuple[int, int, int, bool]] = Counter()
    for day, later in zip(days, [*days[1:], *(first + len(shifts) for first in days[:1])], strict=True):
        if later - day <= reach:
            over_day_off = any(shifts[between % len(shifts)] == OFF for between in range(day + 1, later))
            found[calendar[day], calendar[later % len(shifts)], later - day, over_day_off] += 1
    return np.array([(*joint, 7 * count / len(shifts)) for joint, count in found.items()], JOINT)


def _hard_sums(objective: Objective) -> Iterator[tuple[Ints, int, int, int, float, float]]:
    """Each hard limit on a sum: its values, days, first day and step, and the least and the most."""

    def allowed(costs: np.ndarray, offset: int) -> tuple[float, float]:
        free = np.flatnonzero(costs == 0) + offset
        if not len(free):
            return -np.inf, np.inf  # No choice of lists can help.
        return free[0] if costs[0] else -np.inf, free[-1] if costs[-1] else np.inf

    yield objective.grid.activities["paid"], 7, objective.week_start, 7, *allowed(objective.rules.week[0], 0)
    for priority, (window,), values, curves in objective.windows:
        if priority is Priority.RULE and window["base"] == 1 and not window["weekends"]:
            first, step = (0, 1) if window["from_day"] == NONE else (window["from_day"], 7)
            yield values, window["length"], first, step, *allowed(curves[0], window["least"])


def _limits(
    periods: Periods, objective: Objective, slots: Records, types: Records
) -> tuple[Records, Ints, Ints]:
    """Only windows that some choice of duties could break are kept, each once."""
    values, limits, counts = [], [], []
    sums = list(_hard_sums(objective))
    for of_activities, *_ in sums:
        of_slots = of_activities[slots["activity"][:-1]]
        extremes = [pick.reduceat(of_slots, types["first"]) for pick in (np.minimum, np.maximum)]
        values.append(np.concatenate([of_slots, *extremes]))
    for calendar in periods.calendars:
        rows, days = [], []
        for number, (_, length, first, step, least, most) in enumerate(sums):
            windows = calendar.take(
                np.arange(first, len(calendar), step)[:, None] + np.arange(length), mode="wrap"
            )
            of_types = np.unique((windows[:, :, None] == np.arange(len(types))).sum(axis=1), axis=0)
            lowest, highest = (
                of_types @ extreme for extreme in values[number][-2 * len(types) :].reshape(2, -1)
            )
            at_risk = of_types[(lowest < least) | (highest > most)]
            rows += [(number, least, most)] * len(at_risk)
            days += at_risk.tolist()
        limits.append(np.array(rows, LIMIT))
        counts.append(np.array(days, np.int32).reshape(-1, len(types)))
    return _stacked(limits), np.array(values, np.int32), _stacked(counts)


def _dates(periods: Periods, period: int) -> list[int]:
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
