"""The one move on the grid: two lines swap their jobs over a run of days.

A run is at most six days, so two runs of one rotating line neither overlap nor touch. The joints inside a
run travel with it; only its two ends change cost.
"""

from tasklist_service.search.compiled import Random, below, step
from tasklist_service.search.grid.costs import Weights, away_count, breach, joint_cost, line_cost
from tasklist_service.search.grid.layout import Layout
from tasklist_service.search.grid.state import EARLIER, ENTRY, Filling, Sums, misses

LONGEST_RUN = 6


@step
def _joins(
    layout: Layout, filling: Filling, a: int, b: int, next_a: int, next_b: int, any_duty: bool
) -> bool:
    """Whether a run through cells a and b goes on to their neighbours."""
    jobs, job = layout.jobs, filling.job
    loose = max(filling.hold[next_a], filling.hold[next_b]) < ENTRY
    alike = layout.cells[next_a]["period"] == layout.cells[next_b]["period"]
    keeps_a, keeps_b = (
        jobs[job[a]]["duty"] == jobs[job[next_a]]["duty"],
        jobs[job[b]]["duty"] == jobs[job[next_b]]["duty"],
    )
    return bool(loose & alike & (any_duty | keeps_a | keeps_b))


@step
def draw_run(layout: Layout, filling: Filling, random: Random, a: int, b: int) -> tuple[int, int, int]:
    """The first cells and the length of a run through a and b.

    On each side it stops at once, or where both change duty anyway, or at a day off.
    """
    cells, length = layout.cells, 1
    shape = below(random, 16)
    backward, forward = shape & 3, shape >> 2
    last_a, last_b = a, b
    while backward and length < LONGEST_RUN:
        next_a, next_b = cells[a]["before"], cells[b]["before"]
        if not _joins(layout, filling, a, b, next_a, next_b, backward == 3):
            break
        a, b, length = next_a, next_b, length + 1
    while forward and length < LONGEST_RUN:
        next_a, next_b = cells[last_a]["after"], cells[last_b]["after"]
        if not _joins(layout, filling, last_a, last_b, next_a, next_b, forward == 3):
            break
        last_a, last_b, length = next_a, next_b, length + 1
    return a, b, length


@step
def swap_delta(
    layout: Layout, filling: Filling, sums: Sums, weights: Weights, a: int, b: int, length: int
) -> float:
    """What swapping the runs that start at cells a and b would add to the cost."""
    jobs, cells, job = layout.jobs, layout.cells, filling.job
    line_a, line_b = cells[a]["line"], cells[b]["line"]
    home_a, home_b = layout.sites[filling.home[line_a]], layout.sites[filling.home[line_b]]
    delta = _week_delta(layout, filling, sums, weights, a, b, length) if layout.max_week else 0.0
    delta += _crossing_delta(layout, filling, weights, cells[a]["before"], cells[b]["before"], a, b)
    gain = away_a = away_b = strays_a = strays_b = 0
    last_a, last_b = a, b
    for _ in range(length):
        job_a, job_b = jobs[job[a]], jobs[job[b]]
        gain += job_b["paid"] - job_a["paid"]
        if job_a["site"] != job_b["site"]:
            away_a += away_count(job_b, home_a) - away_count(job_a, home_a)
            away_b += away_count(job_a, home_b) - away_count(job_b, home_b)
        if filling.hold[a] or filling.hold[b]:
            missed_a = misses(filling, a, job[b]) - misses(filling, a, job[a])
            missed_b = misses(filling, b, job[a]) - misses(filling, b, job[b])
            delta += weights.stray[filling.hold[a]] * missed_a + weights.stray[filling.hold[b]] * missed_b
            strays_a += missed_a * (filling.hold[a] == EARLIER)
            strays_b += missed_b * (filling.hold[b] == EARLIER)
        last_a, last_b, a, b = a, b, cells[a]["after"], cells[b]["after"]
    delta += _crossing_delta(layout, filling, weights, last_a, last_b, a, b)
    delta += weights.away[filling.role[line_a]] * away_a + weights.away[filling.role[line_b]] * away_b
    if line_a == line_b:
        return delta + _line_delta(layout, sums, weights, line_a, 0, strays_a + strays_b)
    delta += float(gain * (weights.prices[filling.home[line_a]] - weights.prices[filling.home[line_b]]))
    delta += _line_delta(layout, sums, weights, line_a, gain, strays_a)
    return delta + _line_delta(layout, sums, weights, line_b, -gain, strays_b)


@step
def _crossing_delta(
    layout: Layout, filling: Filling, weights: Weights, a: int, b: int, after_a: int, after_b: int
) -> float:
    """From the joints a-after_a and b-after_b to the joints a-after_b and b-after_a."""
    jobs, job = layout.jobs, filling.job
    one, other, after_one, after_other = jobs[job[a]], jobs[job[b]], jobs[job[after_a]], jobs[job[after_b]]
    crossed = joint_cost(one, after_other, weights) + joint_cost(other, after_one, weights)
    return crossed - joint_cost(one, after_one, weights) - joint_cost(other, after_other, weights)


@step
def _line_delta(layout: Layout, sums: Sums, weights: Weights, number: int, gain: int, strays: int) -> float:
    line, paid, strayed = layout.lines[number], sums.paid[number], sums.strays[number]
    return line_cost(line, paid + gain, strayed + strays, weights) - line_cost(line, paid, strayed, weights)


@step
def _week_delta(
    layout: Layout, filling: Filling, sums: Sums, weights: Weights, a: int, b: int, length: int
) -> float:
    """The runs may lie in the same weeks, so the days are booked one by one and then taken back."""
    delta = 0.0
    for sign in (1, -1):
        one, other = a, b
        for _ in range(length):
            gain = sign * (layout.jobs[filling.job[other]]["paid"] - layout.jobs[filling.job[one]]["paid"])
            for place, change in ((one, gain), (other, -gain)):
                week = layout.cells[place]["day"] // 7
                over = sums.week_paid[week] - layout.max_week
                sums.week_paid[week] += change
                if sign > 0:
                    delta += breach(over + change, weights) - breach(over, weights)
            one, other = layout.cells[one]["after"], layout.cells[other]["after"]
    return delta


@step
def swap(layout: Layout, filling: Filling, sums: Sums, a: int, b: int, length: int) -> None:
    for _ in range(length):
        job_a, job_b = filling.job[a], filling.job[b]
        for place, old, new in ((a, job_a, job_b), (b, job_b, job_a)):
            cell, gain = layout.cells[place], layout.jobs[new]["paid"] - layout.jobs[old]["paid"]
            filling.job[place] = new
            sums.holder[cell["base"] + new] = place
            sums.paid[cell["line"]] += gain
            sums.week_paid[cell["day"] // 7] += gain
            if filling.hold[place] == EARLIER:
                sums.strays[cell["line"]] += misses(filling, place, new) - misses(filling, place, old)
        a, b = layout.cells[a]["after"], layout.cells[b]["after"]
