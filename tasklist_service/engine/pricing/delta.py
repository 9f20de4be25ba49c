"""The fast path: what a swap would add to `quick_cost`, without making it.

The joints inside a stretch travel with it, so only those at its ends change. That needs stretches that are
`apart`; the annealer makes any other swap, and prices it before and after.
"""

from tasklist_service.engine.compiled import Floats, Record, Records, step
from tasklist_service.engine.costs import Costs, Sums
from tasklist_service.engine.filling import EARLIER, Filling
from tasklist_service.engine.grid import NONE, Grid
from tasklist_service.engine.pricing.formulas import days_away, total_cost
from tasklist_service.engine.pricing.joints import Neighbour, joint_cost, nearest_duty, shifted
from tasklist_service.engine.pricing.lines import misses, week_of
from tasklist_service.engine.pricing.sides import AFTER, BEFORE, side_of

Ends = tuple[Neighbour, Neighbour]


@step
def apart(grid: Grid, costs: Costs, a: int, b: int, length: int) -> bool:
    """Whether no joint or week meets both stretches, and no joint both ends of one."""
    days_a, days_b = grid.lines[grid.line_of[a]]["days"], grid.lines[grid.line_of[b]]["days"]
    room = length + costs.joints.reach
    if grid.line_of[a] == grid.line_of[b]:
        weeks = 1 if (a + 7 - costs.week_start) % 7 + length <= 7 else 2
        return bool(min(abs(a - b), days_a - abs(a - b)) >= max(7 * weeks, room))
    return bool(min(days_a, days_b) >= room)


@step
def joints_delta(
    grid: Grid, filling: Filling, costs: Costs, sides: Records, a: int, b: int, length: int
) -> float:
    """What the swap adds for the joints at the ends of its two stretches."""
    around_a, within_a, present_a = _ends(grid, filling, costs, sides, a, length)
    around_b, within_b, present_b = _ends(grid, filling, costs, sides, b, length)
    crossed = _fit(grid, costs, around_a, within_b, length) + _fit(grid, costs, around_b, within_a, length)
    return crossed - present_a - present_b


@step
def _ends(
    grid: Grid, filling: Filling, costs: Costs, sides: Records, cell: int, length: int
) -> tuple[Ends, Ends, float]:
    """The duties before and after a stretch; its first and last, seen from outside; those joints' cost."""
    line, activities, held = grid.lines[grid.line_of[cell]], grid.activities, filling.activity
    end = shifted(line, cell, length - 1)
    before = side_of(grid, filling, costs.joints, sides, cell, BEFORE)
    after = side_of(grid, filling, costs.joints, sides, end, AFTER)
    around = _neighbour(before), _neighbour(after)
    if min(activities[held[cell]]["duty"], activities[held[end]]["duty"]) != NONE:
        within = (int(held[cell]), 1, False), (int(held[end]), 1, False)
        return around, within, before["cost"] + after["cost"]
    first = nearest_duty(activities, held, line, before["cell"], 1, length)
    last = nearest_duty(activities, held, line, after["cell"], -1, length)
    return around, (first, last), _fit(grid, costs, around, (first, last), length)


@step
def _neighbour(side: Record) -> Neighbour:
    return int(side["activity"]), int(side["days"]), bool(side["over_day_off"])


@step
def _fit(grid: Grid, costs: Costs, around: Ends, within: Ends, length: int) -> float:
    """The cost of the joints between one stretch's surroundings and another's duties."""
    (before, after), (first, last) = around, within
    if grid.activities[first[0]]["duty"] == NONE:
        return _join(grid, costs, before, (after[0], after[1] + length, after[2] | first[2]))
    return _join(grid, costs, before, first) + _join(grid, costs, last, after)


@step
def _join(grid: Grid, costs: Costs, earlier: Neighbour, later: Neighbour) -> float:
    one, other = grid.activities[earlier[0]], grid.activities[later[0]]
    return joint_cost(costs.joints, one, other, earlier[1] + later[1] - 1, earlier[2] | later[2])


@step
def lines_delta(
    grid: Grid, filling: Filling, sums: Sums, costs: Costs, a: int, b: int, length: int, gains: Floats
) -> float:
    """What the swap adds for cells, weeks and totals. `gains` is room for line a's gain in each total."""
    one, other = grid.line_of[a], grid.line_of[b]
    line_a, line_b = grid.lines[one], grid.lines[other]
    week_a, week_b = week_of(costs, line_a, a), week_of(costs, line_b, b)
    in_first_week, totals = 7 - (a + 7 - costs.week_start) % 7, len(costs.totals)
    for total in range(totals):
        gains[total] = 0
    delta = 0.0
    gain = first_gain = 0  # line a's paid minutes: in all, and in the stretch's first week
    lost_a = lost_b = 0  # cells that lose their EARLIER activity
    last_a, last_b = a, b
    for day in range(length):
        held_a, held_b = filling.activity[a], filling.activity[b]
        gain += grid.activities[held_b]["paid"] - grid.activities[held_a]["paid"]
        first_gain = gain if day < in_first_week else first_gain
        for total in range(totals):
            gains[total] += costs.values[held_b, total] - costs.values[held_a, total]
        delta += _place_delta(grid, filling, costs, one, other, held_a, held_b)
        if filling.hold[a] | filling.hold[b]:
            missed_a = misses(filling, a, held_b) - misses(filling, a, held_a)
            missed_b = misses(filling, b, held_a) - misses(filling, b, held_b)
            delta += costs.keep[filling.hold[a]] * missed_a + costs.keep[filling.hold[b]] * missed_b
            lost_a += missed_a * (filling.hold[a] == EARLIER)
            lost_b += missed_b * (filling.hold[b] == EARLIER)
        last_a, last_b = a, b
        a, b = shifted(line_a, a, 1), shifted(line_b, b, 1)
    delta += _weeks_delta(sums, costs, one, week_a, week_of(costs, line_a, last_a), first_gain, gain)
    delta += _weeks_delta(sums, costs, other, week_b, week_of(costs, line_b, last_b), -first_gain, -gain)
    if one == other:
        return delta + _disturb_delta(sums, costs, line_a, one, lost_a + lost_b)
    delta += _disturb_delta(sums, costs, line_a, one, lost_a) + _disturb_delta(
        sums, costs, line_b, other, lost_b
    )
    for total in range(totals):
        if gains[total]:
            shape, over_a, over_b = costs.totals[total], sums.excess[one, total], sums.excess[other, total]
            delta += total_cost(shape, over_a + gains[total]) - total_cost(shape, over_a)
            delta += total_cost(shape, over_b - gains[total]) - total_cost(shape, over_b)
    return float(delta + gain * (costs.prices[filling.home[one]] - costs.prices[filling.home[other]]))


@step
def _place_delta(
    grid: Grid, filling: Filling, costs: Costs, one: int, other: int, held_a: int, held_b: int
) -> float:
    """What one day of a swap adds for duties away from home, and for permits."""
    delta, duty_a, duty_b = 0.0, grid.activities[held_a], grid.activities[held_b]
    if duty_a["site"] != duty_b["site"]:
        home_a, home_b = grid.sites[filling.home[one]], grid.sites[filling.home[other]]
        delta += costs.away[filling.role[one]] * (days_away(duty_b, home_a) - days_away(duty_a, home_a))
        delta += costs.away[filling.role[other]] * (days_away(duty_a, home_b) - days_away(duty_b, home_b))
    class_a, class_b = costs.values[held_a, len(costs.totals)], costs.values[held_b, len(costs.totals)]
    if class_a != class_b:
        row_a, row_b = costs.classes[one]["permit"], costs.classes[other]["permit"]
        delta += costs.permits[row_a, class_b] - costs.permits[row_a, class_a]
        delta += costs.permits[row_b, class_a] - costs.permits[row_b, class_b]
    return delta


@step
def _weeks_delta(
    sums: Sums, costs: Costs, line: int, first: int, last: int, first_gain: int, gain: int
) -> float:
    """What a gain in minutes adds for a stretch's `first` and `last` week, which may be the same."""
    profile, paid = costs.classes[line]["profile"], sums.week_paid
    if first == last:
        return float(costs.week[profile, paid[first] + gain] - costs.week[profile, paid[first]])
    delta = costs.week[profile, paid[first] + first_gain] - costs.week[profile, paid[first]]
    return float(
        delta + costs.week[profile, paid[last] + gain - first_gain] - costs.week[profile, paid[last]]
    )


@step
def _disturb_delta(sums: Sums, costs: Costs, line: Record, number: int, lost: int) -> float:
    """What it adds if the line begins, or ceases, to differ from the earlier roster."""
    if not lost:
        return 0.0
    disturbed = int(sums.lost[number] + lost > 0) - int(sums.lost[number] > 0)
    return float(costs.disturb * (line["days"] // 7) * disturbed)
