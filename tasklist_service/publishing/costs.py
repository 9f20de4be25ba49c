"""What it costs to give each of some drivers each of some cells on one day, all other days being fixed."""

import numpy as np

from tasklist_service.model.duties import DAY
from tasklist_service.publishing.crew import Flags, Ints
from tasklist_service.publishing.schedule import Schedule

Tier = Ints | Flags


def tiers(schedule: Schedule, day: int, drivers: Ints, cells: Ints) -> list[Tier]:
    """Matrices of drivers by cells, the most important first."""
    duties = schedule.duties
    plain = schedule.plain[day, drivers][:, None]
    works = cells >= 0
    broken = broken_rules(schedule, day, drivers[:, None], cells)
    strange_depot = works & ~schedule.crew.knows(drivers, duties.depot[cells])
    other_shift = works & (plain >= 0) & (duties.shift[plain] != duties.shift[cells])
    away = works & (schedule.crew.home[drivers, None] != duties.subset[cells])
    hours = _squared_hours(schedule, day, drivers, cells)
    turns = _squared_holidays(schedule, day, drivers, cells)
    if day in schedule.shared_out:
        # With more cells than drivers some duties stay open, and those should be the shortest.
        open_time = np.broadcast_to(-duties.paid[cells] * (len(cells) > len(drivers)), broken.shape)
        return [broken, open_time, strange_depot, turns, away | other_shift, hours]
    away &= ~schedule.crew.is_relief[drivers, None]
    changed = plain != cells
    own_duty_moved = changed & ~schedule.floats[day, drivers, None]
    # The roster does not say which shift a day in reserve belongs to, so it must not be guessed.
    other_shift |= works & (plain < 0) & (duties.shift.max() > 0)
    return [broken, own_duty_moved, strange_depot | other_shift, turns, away, hours, changed]


def broken_rules(schedule: Schedule, day: int, drivers: Ints, cells: Ints) -> Ints:
    """Each broken rule costs a day plus the minutes by which it is broken. The arrays are broadcast."""
    rules, paid = schedule.rules, schedule.duties.paid
    excesses = []
    for gap in range(1, schedule.reach + 1):
        before = schedule.starts(day, cells) - schedule.ends(day - gap, schedule.held(day - gap, drivers))
        after = schedule.starts(day + gap, schedule.held(day + gap, drivers)) - schedule.ends(day, cells)
        excesses += [rules.min_rest - before, rules.min_rest - after]
    if rules.max_week:
        other_days = schedule.week_paid(day, drivers) - paid[schedule.held(day, drivers)]
        excesses.append(other_days + paid[cells] - rules.max_week)
    cost = np.zeros(np.broadcast_shapes(drivers.shape, cells.shape), dtype=np.int64)
    for excess in excesses:
        cost += (excess > 0) * (DAY + excess)
    return cost


def _squared_hours(schedule: Schedule, day: int, drivers: Ints, cells: Ints) -> Ints:
    """(d + p)² - d² for a driver who is d from the others without this day, and a cell that pays p."""
    without = schedule.paid[drivers] - schedule.duties.paid[schedule.held(day, drivers)]
    paid = schedule.duties.paid[cells]
    cost: Ints = paid * (2 * (without - without.min())[:, None] + paid)
    return cost


def _squared_holidays(schedule: Schedule, day: int, drivers: Ints, cells: Ints) -> Ints:
    """The same for holidays worked, less what is equal for every assignment."""
    without = schedule.holidays_worked[drivers] - (schedule.held(day, drivers) >= 0)
    return np.outer(without - without.min(), (cells >= 0) & (day in schedule.holidays))
