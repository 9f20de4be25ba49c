"""What a filling costs. The unit is one change of duty between two days that could have kept it."""

from typing import NamedTuple

from tasklist_service.search.compiled import Floats, Record, kernel, step
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.grid.state import EARLIER, Filling, Sums, misses

# A line's deviation costs its absolute value plus a square, without which nothing would prefer two lines an
# hour over to one line two hours over. At so many minutes a week the slope has trebled, and then stays.
SQUARE_SCALE = 200.0


class Weights(NamedTuple):
    hours: float  # for each minute off a line's target
    rule: float  # for a short rest or a long week
    away: tuple[float, float, float]  # for a day outside the subset, and again outside the depot; by role
    stray: tuple[float, float, float]  # for a cell without its wanted job; by hold, up to EARLIER
    disturb: float  # for each week of a line that has any stray
    prices: Floats  # for each minute that a line works; by its home


@step
def breach(minutes: int, weights: Weights) -> float:
    """It grows with the shortfall, which shows the search the way out."""
    return weights.rule * (int(minutes > 0) + max(minutes, 0) * (1 / 240))


@step
def joint_cost(today: Record, tomorrow: Record, weights: Weights) -> float:
    changes = (today["day_type"] == tomorrow["day_type"]) & (today["duty"] != tomorrow["duty"])
    return int(changes) + breach(today["ready"] - tomorrow["start"], weights)


@step
def away_count(job: Record, home: Record) -> int:
    return int(job["duty"] >= 0) * (int(job["subset"] != home["subset"]) + int(job["depot"] != home["depot"]))


@step
def line_cost(line: Record, paid: int, strays: int, weights: Weights) -> float:
    off = abs(paid - line["target"])
    disturbed = weights.disturb * line["weeks"] if strays else 0.0
    curved = min(off, SQUARE_SCALE * line["weeks"])
    return float(
        weights.hours * (off + curved * (2 * off - curved) / (SQUARE_SCALE * line["weeks"])) + disturbed
    )


@kernel
def total_cost(layout: Layout, filling: Filling, sums: Sums, weights: Weights) -> float:
    """The cost from scratch, given only the lines' and weeks' paid time."""
    cost = 0.0
    for number in range(len(layout.lines)):
        line, home = layout.lines[number], layout.sites[filling.home[number]]
        strays = 0
        for place in range(line["first"], line["stop"]):
            job, missed = layout.jobs[filling.job[place]], misses(filling, place, filling.job[place])
            cost += joint_cost(job, layout.jobs[filling.job[layout.cells[place]["after"]]], weights)
            cost += weights.away[filling.role[number]] * away_count(job, home)
            cost += weights.stray[min(filling.hold[place], EARLIER)] * missed
            strays += missed * (filling.hold[place] == EARLIER)
        cost += line_cost(line, sums.paid[number], strays, weights)
        cost += weights.prices[filling.home[number]] * sums.paid[number]
    if layout.max_week:
        for paid in sums.week_paid:
            cost += breach(paid - layout.max_week, weights)
    return cost
